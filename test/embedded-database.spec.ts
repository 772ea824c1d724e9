import { chownSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from 'pg';
import { EmbeddedPostgres } from '#database';
import { Log } from '#platform';
import { createCertificates } from '#test/certificates';
import { runCli, runCliJson, startCli } from '#test/cli';
import { waitUntil } from '#test/wait-until';
import { createTempDirectory, findFreePort } from '#test/scratch';

describe('the embedded database', () => {
  // mkdtemp makes a private folder, which is the hard case for root.
  const scratch = createTempDirectory();
  const dataDir = join(scratch.path, 'with a space');
  const env = { DRAGOMAN_DATA_DIR: dataDir };
  const pidFile = join(dataDir, 'postgres', 'postmaster.pid');
  const readServerPid = () => Number(readFileSync(pidFile, 'utf8').split('\n')[0]);
  const countInterpreters = async () => (await runCliJson(['roster', 'list'], env)).length;

  async function serve() {
    const port = await findFreePort();
    const process = startCli(['serve', 'forecasting'], { ...env, DRAGOMAN_HTTP_PORT: String(port) });
    const checkReady = () =>
      waitUntil(async () => expect((await fetch(`http://127.0.0.1:${port}/health/ready`)).status).toBe(200));
    await checkReady();
    return { ...process, port, ready: checkReady };
  }

  afterAll(() => scratch.remove());

  it('is created once by commands that start together, and stopped by the last', async () => {
    const results = await Promise.all([
      runCli(['roster', 'import', 'examples/roster.csv'], env),
      runCli(['token', 'create', 'monitor', '--role', 'it'], env),
    ]);
    expect(results).toMatchObject([
      { code: 0, stderr: '' },
      { code: 0, stderr: '' },
    ]);
    expect(existsSync(pidFile)).toBe(false);
  });

  it('wants its password, serves commands beside `serve`, and is restarted when it is killed', async () => {
    const service = await serve();
    const port = Number(readFileSync(join(dataDir, 'postgres.port'), 'utf8'));
    const stranger = new Client({ host: '127.0.0.1', port, user: 'dragoman', password: 'guess', database: 'postgres' });
    await expect(stranger.connect()).rejects.toThrow('password authentication failed');

    const second = await runCli(['serve', 'forecasting'], { ...env, DRAGOMAN_HTTP_PORT: String(service.port) });
    expect(second).toMatchObject({
      code: 2,
      stderr: `dragoman: port ${service.port} on 127.0.0.1 is in use; set DRAGOMAN_HTTP_PORT to a free one\n`,
    });

    const killed = readServerPid();
    process.kill(killed, 'SIGKILL');
    await waitUntil(() => expect(readServerPid()).not.toBe(killed));
    await service.ready();
    expect(await countInterpreters()).toBe(7);

    service.child.kill('SIGTERM');
    expect((await service.finished).code).toBe(0);
    expect(existsSync(pidFile)).toBe(false);
  });

  it('is taken over after `kill -9` of Dragoman', async () => {
    const service = await serve();
    service.child.kill('SIGKILL');
    await service.finished;
    expect(existsSync(pidFile)).toBe(true);
    expect(await countInterpreters()).toBe(7);
    expect(existsSync(pidFile)).toBe(false);
  });

  it('is reached over TLS through DATABASE_URL, and only with the right authority', async () => {
    const { authority, cert, key } = createCertificates(scratch.path);
    const directory = join(dataDir, 'postgres');
    const { uid, gid } = statSync(directory);
    for (const [source, name] of [
      [cert, 'server.crt'],
      [key, 'server.key'],
    ]) {
      writeFileSync(join(directory, name), readFileSync(source), { mode: 0o600 });
      chownSync(join(directory, name), uid, gid);
    }
    writeFileSync(join(directory, 'postgresql.auto.conf'), 'ssl = on\n');
    const server = await EmbeddedPostgres.acquire(dataDir, Log.create('silent'));
    try {
      const external = { DRAGOMAN_DATA_DIR: scratch.path, DATABASE_URL: `${server.url}?sslmode=verify-full` };
      expect(await runCliJson(['roster', 'list'], { ...external, DATABASE_TLS_CA_FILE: authority })).toHaveLength(7);
      expect(await runCli(['roster', 'list'], external)).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/DATABASE_URL: .*certificate/),
      });
    } finally {
      await server.release();
    }
  });

  it('starts although its pid file names another live process, as after a reboot', async () => {
    writeFileSync(pidFile, `${process.pid}\n${dataDir}\n1\n5432\n`);
    expect(await countInterpreters()).toBe(7);
  });
});
