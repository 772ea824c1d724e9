import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '#input';
import { Log } from '#platform';
import { createTempDirectory } from '#test/scratch';
import { EmbeddedPostgres } from './embedded-postgres.js';

it.each(['16', '18', ''])('rejects a data directory whose PG_VERSION is %j, and writes nothing', async (version) => {
  const scratch = createTempDirectory();
  try {
    const versionFile = join(scratch.path, 'postgres', 'PG_VERSION');
    mkdirSync(join(scratch.path, 'postgres'));
    writeFileSync(versionFile, `${version}\n`);

    const result = EmbeddedPostgres.acquire(scratch.path, Log.create('silent'));
    await expect(result).rejects.toThrow(InputError);
    await expect(result).rejects.toThrow(
      `${versionFile} holds "${version}", but the embedded database is PostgreSQL 17`,
    );
    expect(readdirSync(scratch.path, { recursive: true })).toEqual(['postgres', join('postgres', 'PG_VERSION')]);
    expect(readFileSync(versionFile, 'utf8')).toBe(`${version}\n`);
  } finally {
    scratch.remove();
  }
});
