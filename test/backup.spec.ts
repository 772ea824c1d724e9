import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { Client } from 'pg';
import { connectDatabase, EmbeddedPostgres } from '#database';
import { Log, ManualClock, Settings } from '#platform';
import { createTestDatabase } from '#test/database';
import { TEST_START } from '#test/installation';
import { createTempDirectory } from '#test/scratch';
import { readTableContents } from '#test/table-contents';
import { describeWithKafka, KAFKA_BROKERS } from '#test/transports';
import { withRuntime } from '../services/cli/src/host/runtime.js';
import { schema } from '../services/cli/src/host/schema.js';
import { withServices } from '../services/cli/src/host/service-host.js';
import { runCli, runCliJson } from '../services/cli/src/testing/in-process.js';

const scratch = createTempDirectory();
const getTempPath = (name: string) => join(scratch.path, name);
const original = { DRAGOMAN_DATA_DIR: getTempPath('original'), DRAGOMAN_TIMEZONE: 'America/Chicago' };
const backup = getTempPath('nightly.backup');
const databases = [];
let server: EmbeddedPostgres;
let contents: Record<string, string[]>;

async function createExternalDatabase() {
  const database = await createTestDatabase();
  databases.push(database);
  return { DATABASE_URL: database.url, DRAGOMAN_DATA_DIR: getTempPath(`external-${databases.length}`) };
}

const readFirstMessage = async (env) => (await runCli(['journal', 'show', '1', '--raw'], env)).stdout;

beforeAll(async () => {
  server = await EmbeddedPostgres.acquire(original.DRAGOMAN_DATA_DIR, Log.create('silent'));
  // One person, so that the evening has little to solve.
  writeFileSync(
    getTempPath('roster.csv'),
    'name,type,language,fee,included minutes,extra rate,agency,agency email\nAna,agency,Spanish,45,160,21,Voices,orders@example.org',
  );
  await runCliJson(['roster', 'import', getTempPath('roster.csv')], original);
  await runCliJson(['import', 'examples/feed.hl7'], original);
  await runCliJson(['evening', '--date', '2027-01-12'], original);
  // These events are left for whichever installation comes next.
  writeFileSync(
    getTempPath('late.hl7'),
    'MSH|^~\\&|EHR|NORTH|||20270111160000||SIU^S12|LATE|P|2.5.1\rSCH||LATE|||||||30|min|^^^202701131000\rPID|1||77||||||||||||som\r',
  );
  await runCliJson(['import', getTempPath('late.hl7')], original);
  await runCliJson(['backup', backup], original);
  contents = await readTableContents(server.url);
});

afterAll(async () => {
  await server.release();
  for (const database of databases) await database.drop();
  scratch.remove();
});

describe('backup and restore', () => {
  it('gives back every row in a new data folder, with messages that still decrypt and no second order', async () => {
    const env = { ...original, DRAGOMAN_DATA_DIR: getTempPath('restored') };
    const restored = await EmbeddedPostgres.acquire(env.DRAGOMAN_DATA_DIR, Log.create('silent'));
    try {
      await runCliJson(['restore', backup], env);
      expect(contents.order_line.length).toBeGreaterThan(0);
      expect(await readTableContents(restored.url)).toEqual(contents);
      expect(await readFirstMessage(env)).toContain('PID|');
      expect(gunzipSync(readFileSync(backup)).includes('PID|')).toBe(false);
      expect(await runCliJson(['evening', '--date', '2027-01-12'], env)).toMatchObject({ outcome: 'unchanged' });
    } finally {
      await restored.release();
    }
  });

  it('changes nothing without --replace, from a damaged file, or without the key', async () => {
    const env = await createExternalDatabase();
    await runCliJson(['roster', 'import', getTempPath('roster.csv')], env);
    const before = await readTableContents(env.DATABASE_URL);
    writeFileSync(getTempPath('cut'), readFileSync(backup).subarray(0, -20));
    copyFileSync(backup, getTempPath('keyless'));
    const refusals = [
      [[backup], 'add --replace'],
      [[getTempPath('cut'), '--replace'], 'damaged'],
      [[getTempPath('keyless'), '--replace'], 'key file with --key'],
    ] as const;
    for (const [args, cause] of refusals) {
      expect(await runCli(['restore', ...args], env)).toMatchObject({
        code: 2,
        stderr: expect.stringContaining(cause),
      });
    }
    expect(await readTableContents(env.DATABASE_URL)).toEqual(before);
    await runCliJson(['restore', backup, '--replace'], env);
    expect(await readTableContents(env.DATABASE_URL)).toEqual(contents);
  });

  it.each([
    ['wrong', () => ({ DRAGOMAN_ENCRYPTION_KEYS: Buffer.alloc(32, 1).toString('base64') })],
    ['missing', () => ({ DATABASE_URL: server.url, DRAGOMAN_DATA_DIR: getTempPath('keyless-folder') })],
  ])('fails a backup whose key is %s, and keeps the one before', async (_case, env) => {
    const before = [backup, `${backup}.key`].map((file) => readFileSync(file));
    expect(await runCli(['backup', backup], { ...original, ...env() })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('could not be restored'),
    });
    expect([backup, `${backup}.key`].map((file) => readFileSync(file))).toEqual(before);
    expect(readdirSync(scratch.path).filter((name) => name.includes('partial'))).toEqual([]);
  });

  it("replaces its own backup, but neither another installation's nor an unrelated file", async () => {
    const other = await createExternalDatabase();
    await runCliJson(['roster', 'import', getTempPath('roster.csv')], other);
    for (const [path, cause] of [
      [backup, 'backup of another installation'],
      [getTempPath('roster.csv'), 'not a Dragoman backup'],
    ]) {
      const before = readFileSync(path);
      expect(await runCli(['backup', path], other)).toMatchObject({ code: 2, stderr: expect.stringContaining(cause) });
      expect(readFileSync(path)).toEqual(before);
    }
    copyFileSync(backup, getTempPath('own'));
    await runCliJson(['backup', getTempPath('own')], original);
    expect(readFileSync(getTempPath('own'))).not.toEqual(readFileSync(backup));
  });

  it('verifies a backup by itself, and finds damage and a missing key', async () => {
    const rows = Object.values(contents).flat().length;
    expect(await runCliJson(['verify', backup], original)).toMatchObject({ rows });
    writeFileSync(getTempPath('short'), readFileSync(backup).subarray(0, -4));
    copyFileSync(backup, getTempPath('alone'));
    expect((await runCli(['verify', getTempPath('short')], original)).stderr).toContain('damaged');
    expect(await runCli(['verify', getTempPath('alone')], original)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('key is wrong or missing'),
    });
  });

  it('notes the time that it knows nothing of', async () => {
    const env = await createExternalDatabase();
    const { createdAt } = await runCliJson(['restore', backup], env);
    const client = new Client(env.DATABASE_URL);
    await client.connect();
    const { rows } = await client
      .query('SELECT backed_up_at, restored_at > backed_up_at AS is_later FROM restoration')
      .finally(() => client.end());
    expect(rows).toEqual([{ backed_up_at: new Date(createdAt), is_later: true }]);
  });
});

describe('commands that only read', () => {
  const commands = [
    ['backup', getTempPath('read-only.backup')],
    ['roster', 'list'],
    ['user', 'list'],
    ['token', 'list'],
    ['journal', 'show', '1'],
    ['patients', 'merges'],
    ['export-day', '--date', '2027-01-12', '--out', getTempPath('day.json')],
  ];
  const dryRun = ['roster', 'import', 'examples/roster.csv', '--dry-run'];

  it('create no database', async () => {
    const [embedded, external] = [{ DRAGOMAN_DATA_DIR: getTempPath('missing') }, await createExternalDatabase()];
    for (const env of [embedded, external])
      for (const args of commands)
        expect(await runCli(args, env)).toMatchObject({
          code: 2,
          stderr: expect.stringContaining('there is no Dragoman database'),
        });
    await runCliJson(dryRun, embedded);
    expect(existsSync(embedded.DRAGOMAN_DATA_DIR)).toBe(false);
    expect(await readTableContents(external.DATABASE_URL)).toEqual({});
  });

  it('change no row, whatever DRAGOMAN_TIMEZONE says', async () => {
    const before = await readTableContents(server.url);
    for (const args of [...commands, dryRun, ['settings', 'show'], ['doctor']])
      expect((await runCli(args, { ...original, DRAGOMAN_TIMEZONE: 'Asia/Tokyo' })).code).not.toBe(2);
    expect(await readTableContents(server.url)).toEqual(before);
  });

  it('read an outdated schema without migrating it', async () => {
    const env = await createExternalDatabase();
    await runCliJson(['restore', backup], env);
    const database = await connectDatabase(new Settings(env), schema, Log.create('silent'));
    await database.dataSource.undoLastMigration().finally(() => database.close());
    const before = await readTableContents(env.DATABASE_URL);
    expect(await runCliJson(['roster', 'list'], env)).toMatchObject([{ name: 'Ana' }]);
    await runCliJson(['backup', getTempPath('outdated.backup')], env);
    expect(await readTableContents(env.DATABASE_URL)).toEqual(before);
  });
});

describeWithKafka('moving to external PostgreSQL and Kafka', () => {
  it('applies the events that were waiting, and none twice', async () => {
    const env = {
      ...(await createExternalDatabase()),
      KAFKA_BROKERS,
      KAFKA_PREFIX: `move-${process.pid}`,
      KAFKA_PARTITIONS: '1',
      KAFKA_BYPASS_SECONDS: '3600',
    };
    await runCliJson(['restore', backup], env);
    const options = { settings: new Settings(env), clock: new ManualClock(TEST_START), logLevel: 'error' };
    await withRuntime(async (runtime) => {
      // Sending everything again is the worst that a move could do.
      await runtime.dataSource.query('UPDATE event_cursor SET position = 0');
      await withServices(runtime, ['forecasting', 'optimizer', 'dispatcher', 'notifier'], async (host) => {
        expect(await host.waitUntilIdle(120_000)).toBe(true);
      });
      const handled = await runtime.metrics.getCounter('events_total', '', []).get();
      const requests = handled.values.filter(({ labels }) => labels.type === 'request.changed');
      expect(requests.map(({ labels, value }) => `${labels.consumer} ${value}`).sort()).toEqual([
        'dispatcher 1',
        'forecasting 1',
        'optimizer 1',
      ]);
    }, options);
    const after = await readTableContents(env.DATABASE_URL);
    expect(after.planning_request).toHaveLength(contents.planning_request.length + 1);
    expect(after.order_line).toEqual(contents.order_line);
    expect(after.delivery.filter((row) => row.includes(',order,'))).toEqual(
      contents.delivery.filter((row) => row.includes(',order,')),
    );
  });
});

describe('keys rotate', () => {
  it('encrypts every message again under a new master key', async () => {
    const before = await readFirstMessage(original);
    const { messages, keyFile } = await runCliJson(['keys', 'rotate'], original);
    expect(messages).toBe(contents.ingest_journal.length);
    expect(await readFirstMessage(original)).toBe(before);
    expect(readFileSync(keyFile, 'utf8')).not.toContain(readFileSync(`${backup}.key`, 'utf8').trim());
    const withOldKey = await runCli(['journal', 'show', '1', '--raw'], {
      ...original,
      DRAGOMAN_ENCRYPTION_KEYS_FILE: `${backup}.key`,
    });
    expect(withOldKey).toMatchObject({ code: 2, stderr: expect.stringContaining('another key') });
  });
});
