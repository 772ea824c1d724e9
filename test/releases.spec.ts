import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { createTestDatabase } from '#test/database';
import { createTempDirectory } from '#test/scratch';
import { readTableContents } from '#test/table-contents';
import { runCli, runCliJson } from '../services/cli/src/testing/in-process.js';

// Each is a backup of the synthetic examples, ordered for 2027-01-12, as that release stored them. Never remake one.
// From 1.1.0 on, the campus examples are a second site. 2.0.0 adds 2027-01-13, a dated shift, a bill and a closed month.
const directory = join(import.meta.dirname, 'fixtures/releases');
const releases = readdirSync(directory).filter((name) => name.endsWith('.backup'));

function countRowsByTable(backup: string) {
  const [manifest, ...lines] = gunzipSync(readFileSync(backup)).toString().split('\n');
  return JSON.parse(manifest).tables.map(({ name }) => [name, lines.splice(0, lines.indexOf('\\.') + 1).length - 1]);
}

it.each(releases)('opens %s whole', async (name) => {
  const [database, scratch] = [await createTestDatabase(), createTempDirectory()];
  const env = { DATABASE_URL: database.url, DRAGOMAN_DATA_DIR: scratch.path };
  try {
    await runCliJson(['restore', join(directory, name)], env);
    const contents = await readTableContents(database.url);
    // Each restore adds a row to `restoration`. `ingest_production_feed` was merged into `ingest_feed_status`.
    // `ingest_revision` held only lock rows.
    const exemptTables = ['restoration', 'ingest_production_feed', 'ingest_revision'];
    for (const [table, rows] of countRowsByTable(join(directory, name)).filter(
      ([table]) => !exemptTables.includes(table),
    ))
      expect([table, contents[table].length]).toEqual([table, rows]);

    expect(await runCliJson(['roster', 'list'], env)).toHaveLength(7);
    expect(await runCliJson(['settings', 'show'], env)).toMatchObject({
      name: 'Example Hospital',
      settings: { cutOff: '16:30' },
    });
    expect((await runCli(['journal', 'show', '1', '--raw'], env)).stdout).toContain('PID|');
    // Repeats are known by a keyed hash, so this also shows that the keys came through.
    const [imported] = (await runCliJson(['import', 'examples/feed.hl7'], env)).files;
    expect(imported.repeated).toBe(imported.messages);

    const evening = await runCliJson(['evening', '--date', '2027-01-12'], env);
    expect(evening).toMatchObject({ outcome: 'unchanged', confirmations: [{ status: 'sent' }] });
    if (name !== '1.0.0.backup') {
      expect(await runCliJson(['evening', '--date', '2027-01-12', '--site', 'campus'], env)).toMatchObject({
        outcome: 'unchanged',
        lines: [{ block: { from: '09:00', to: '11:00' }, fee: 84 }],
      });
    }
    if (name >= '2.0.0') {
      const month = ['--month', '2026-12', '--site', 'campus'];
      expect((await runCli(['month', 'status', ...month], env)).stdout).toMatch(/December 2026 was closed[^]*\$55\.00/);
      expect((await runCli(['roster', 'shifts', '--from', '2027-01-13', '--to', '2027-01-13'], env)).stdout).toMatch(
        /07:00.*15:30/,
      );
      expect(await runCliJson(['evening', '--date', '2027-01-13'], env)).toMatchObject({ outcome: 'unchanged' });
    }
    const dayFile = join(scratch.path, 'day.json');
    await runCliJson(['export-day', '--date', '2027-01-12', '--out', dayFile], env);
    expect((await runCliJson(['evaluate', dayFile, '--hire', evening.hires.join()], env)).objective).toBeGreaterThan(0);
  } finally {
    await database.drop();
    scratch.remove();
  }
});
