// Starts the servers that the ingest benchmark compares, each on a new database of one PostgreSQL server.
import { execFileSync, fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import pg from 'pg';
import { pollUntil } from '#platform';
import { PostgresCluster } from '../dist/libs/database/src/embedded/postgres-cluster.js';
import { findFreePort } from '../scripts/free-port.js';
import { fetchJars } from '../scripts/maven-jars.js';
import { TIME_ZONE } from './ingest-feed.mjs';

const HAPI_DIRECTORY = join(import.meta.dirname, '../scripts/hapi-mllp');
export const HAPI_POM = join(HAPI_DIRECTORY, 'pom.xml');
const SERVICE_COUNT = 6;

/** Returns `withDatabase`, which runs its argument on a new database, and `stop`. */
export async function startPostgres() {
  const directory = mkdtempSync(join(tmpdir(), 'dragoman-bench-'));
  const [cluster, port, password] = [new PostgresCluster(directory), await findFreePort(), crypto.randomUUID()];
  await cluster.create(password);
  await cluster.start(port);
  const getUrl = (name) => `postgres://dragoman:${password}@127.0.0.1:${port}/${name}`;
  const postgresPid = parseInt(readFileSync(join(cluster.directory, 'postmaster.pid'), 'utf8'));
  const admin = new pg.Pool({ connectionString: getUrl('postgres') });
  let databaseCount = 0;
  return {
    async withDatabase(work) {
      const name = `bench_${++databaseCount}`;
      await admin.query(`CREATE DATABASE ${name}`);
      const client = new pg.Client(getUrl(name));
      await client.connect();
      try {
        return await work({
          url: getUrl(name),
          jdbcUrl: `jdbc:postgresql://127.0.0.1:${port}/${name}?user=dragoman&password=${password}`,
          dataDirectory: mkdtempSync(join(directory, 'data-')),
          postgresPid,
          queryNumber: async (sql) => Number(Object.values((await client.query(sql)).rows[0])[0]),
        });
      } finally {
        await client.end();
        await admin.query(`DROP DATABASE ${name} WITH (FORCE)`);
      }
    },
    async stop() {
      await admin.end();
      await cluster.stop();
      rmSync(directory, { recursive: true, force: true });
    },
  };
}

/** Runs `work` with the port that `readPort` gives, and then stops `child`. */
async function withServer(child, readPort, work) {
  const exited = once(child, 'exit');
  try {
    const failed = exited.then(() => Promise.reject(new Error(`${child.spawnargs.join(' ')} exited`)));
    return await Promise.race([readPort().then((port) => work({ port, pid: child.pid })), failed]);
  } finally {
    child.kill();
    await exited;
  }
}

export function withBareReceiver({ url }, work) {
  const child = fork(new URL('ingest-receiver.mjs', import.meta.url));
  child.send({ connectionString: url });
  return withServer(child, async () => (await once(child, 'message'))[0], work);
}

export function withHapi({ jdbcUrl }, work) {
  const classPath = join(fetchJars('hapi-mllp', HAPI_POM), '*');
  const child = spawn('java', ['-Xmx512m', '-cp', classPath, join(HAPI_DIRECTORY, 'Server.java')], {
    env: { ...process.env, JDBC_URL: jdbcUrl },
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  return withServer(child, async () => Number((await once(child.stdout, 'data'))[0]), work);
}

/** Returns the arguments of `spawn` for a command of `subject`: `{ checkout, env, nodeOptions }`. */
export function buildCommand({ checkout, env, nodeOptions = [] }, { url, dataDirectory }, args) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(DRAGOMAN|DATABASE|KAFKA|SMTP)_/.test(name));
  const variables = {
    ...Object.fromEntries(inherited),
    DATABASE_URL: url,
    DRAGOMAN_DATA_DIR: dataDirectory,
    DRAGOMAN_HTTP_PORT: '0',
    DRAGOMAN_MLLP_PORT: '0',
    DRAGOMAN_TIMEZONE: TIME_ZONE,
    ...env,
  };
  return [process.execPath, [...nodeOptions, join(checkout, 'bin/dragoman'), ...args], { env: variables }];
}

/** Creates the schema, and imports the checkout's example roster. */
export function createInstallation({ checkout }, database) {
  const args = ['roster', 'import', join(checkout, 'examples/roster.csv')];
  const [file, allArgs, options] = buildCommand({ checkout }, database, args);
  execFileSync(file, allArgs, { ...options, stdio: 'pipe' });
}

/** Runs all six services in one process. */
export function withServe(subject, database, work) {
  const child = spawn(...buildCommand(subject, database, ['serve']));
  const readPort = async () => {
    const port = await new Promise((resolve) =>
      createInterface(child.stderr).on('line', (line) => {
        if (line.includes('listening for HL7')) resolve(JSON.parse(line).port);
        else if (line.includes('"level":"error"')) console.error(line);
      }),
    );
    const countServices = () => database.queryNumber('SELECT count(DISTINCT service) FROM heartbeat');
    await pollUntil(async () => (await countServices()) >= SERVICE_COUNT, 120_000);
    return port;
  };
  return withServer(child, readPort, work);
}
