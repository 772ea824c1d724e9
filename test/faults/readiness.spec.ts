import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { checkDiskLow } from '#database';
import { Settings } from '#platform';
import { runCli } from '#test/cli';
import { waitUntil } from '#test/wait-until';
import { startInstallation } from '#test/installation';

let installation;
beforeAll(async () => {
  installation = await startInstallation({ services: ['ingest', 'console'] });
  await installation.keyring.getKeys();
});
afterAll(() => installation.stop());

async function fetchReadiness(runtime = installation.runtime) {
  const response = await fetch(`http://127.0.0.1:${runtime.settings.httpPort}/health/ready`);
  return { code: response.status, ...(await response.json()) };
}

it('is not ready without its key, says so, and tells IT; a service that needs no key stays ready', async () => {
  const notifier = await installation.startCopy(['notifier']);
  const file = join(installation.dataDir, 'keys', 'master.keys');
  renameSync(file, `${file}.lost`);
  expect(await fetchReadiness()).toMatchObject({
    code: 503,
    problems: { key: expect.stringContaining('master.keys') },
  });
  expect(await (await fetch(`${installation.url}/metrics`)).text()).toContain('dragoman_problems{kind="key"} 1');
  expect((await fetchReadiness(notifier.runtime)).code).toBe(200);
  await waitUntil(async () =>
    expect(await installation.dataSource.query(`SELECT state FROM alert WHERE key = 'key-lost'`)).toEqual([
      { state: 'firing' },
    ]),
  );
  renameSync(`${file}.lost`, file);
  expect(await fetchReadiness()).toEqual({ code: 200, status: 'ok', phase: 'running', database: 'up' });
  await notifier.stop();
});

it('fails readiness, doctor and evening, with the cause, when the database answers but has no room', async () => {
  await installation.dataSource.query(`
    CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS
      $$ BEGIN RAISE disk_full USING MESSAGE = 'could not extend file: No space left on device'; END $$;
    CREATE TRIGGER no_room BEFORE INSERT ON storage_probe EXECUTE FUNCTION no_room()`);
  const cause = expect.stringContaining('No space left on device');
  const [doctor, evening] = await Promise.all(
    [['doctor', '--json'], ['evening']].map((args) => runCli(args, installation.env)),
  );
  expect(JSON.parse(doctor.stdout).findings).toContainEqual({ check: 'Storage', status: 'failed', detail: cause });
  expect(evening).toMatchObject({ code: 1, stderr: cause });
  await waitUntil(async () =>
    expect(await fetchReadiness()).toMatchObject({ code: 503, database: 'up', problems: { storage: cause } }),
  );
});

it("warns of the embedded database's disk before it is full", async () => {
  const getDiskWarning = (megabytes: number) =>
    checkDiskLow(
      new Settings({ DRAGOMAN_DATA_DIR: installation.dataDir, DRAGOMAN_DISK_WARNING_MB: String(megabytes) }),
    );
  expect([await getDiskWarning(1), await getDiskWarning(1e9)]).toEqual([
    null,
    expect.stringMatching(/has \d+ MB free/),
  ]);
});
