// Runs the services of docker-compose.yml as plain processes, with that file's commands, variables and health check,
// beside a real PostgreSQL server. For the fault suite and the load benchmark.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { parseEnv } from 'node:util';
import { parse } from 'yaml';
import { PostgresCluster } from '../dist/libs/database/src/embedded/postgres-cluster.js';
import { findFreePort } from './free-port.js';

const ROOT = join(import.meta.dirname, '..');
const compose = parse(readFileSync(join(ROOT, 'docker-compose.yml'), 'utf8'), { merge: true });

/** Returns the variables that a service gets from the files in deploy/defaults. */
function readDefaultVariables(service) {
  const files = compose.services[service].env_file.filter(({ required = true }) => required);
  return Object.assign({}, ...files.map(({ path }) => parseEnv(readFileSync(join(ROOT, path), 'utf8'))));
}

/** `addresses` replace the variables that name other containers. `extra` goes to every service. */
async function startCluster(addresses, extra = {}) {
  const directory = mkdtempSync(join(tmpdir(), 'dragoman-cluster-'));
  const getSecretPath = (name) => join(directory, 'secrets', name);
  execFileSync(process.execPath, [join(ROOT, 'deploy/make-secrets.mjs'), join(directory, 'secrets')]);

  const server = new PostgresCluster(directory);
  const databasePort = await findFreePort();
  const password = readFileSync(getSecretPath('postgres_password'), 'utf8');
  await server.create(password);
  await server.start(databasePort);
  writeFileSync(getSecretPath('database_url'), `postgres://dragoman:${password}@127.0.0.1:${databasePort}/postgres`);

  const mllpPort = await findFreePort();
  const logFile = join(directory, 'services.log');
  const running = new Set();

  function getEnvironment(service) {
    const configured = { ...readDefaultVariables(service), ...compose.services[service].environment };
    const variables = Object.entries(configured).map(([name, value]) => {
      if (name in addresses) return [name, addresses[name]];
      return [name, name.endsWith('_FILE') ? getSecretPath(basename(value)) : value.replace(/^\$\{\w+:-(.*)\}$/, '$1')];
    });
    return { ...Object.fromEntries(variables), DRAGOMAN_DATA_DIR: join(directory, service), ...extra };
  }

  async function start(service, overrides = {}) {
    const httpPort = await findFreePort();
    const ports = { DRAGOMAN_HTTP_PORT: String(httpPort), DRAGOMAN_MLLP_PORT: String(mllpPort) };
    const env = { PATH: process.env.PATH, ...getEnvironment(service), ...ports, ...overrides };
    const { command, healthcheck } = compose.services[service];
    const child = spawn(process.execPath, [join(ROOT, 'bin/dragoman'), ...command], {
      env,
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    child.stderr.on('data', (text) => appendFileSync(logFile, text));
    const exited = once(child, 'close').then(([code]) => (running.delete(copy), code));
    const copy = {
      service,
      pid: child.pid,
      url: `http://127.0.0.1:${httpPort}`,
      /** Resolves with the exit code. */
      stop: (signal = 'SIGTERM') => (child.kill(signal), exited),
      async passesHealthCheck() {
        const [code] = await once(spawn(process.execPath, healthcheck.test.slice(2), { env, stdio: 'ignore' }), 'exit');
        return code === 0;
      },
    };
    running.add(copy);
    while (!(await fetch(`${copy.url}/health/ready`).catch(() => null))?.ok) {
      if (!running.has(copy))
        throw new Error(`${service} did not start:\n${readFileSync(logFile, 'utf8').slice(-2000)}`);
      await setTimeout(100);
    }
    return copy;
  }

  return {
    mllpPort,
    start,
    /** What a command needs to reach this installation. */
    env: getEnvironment('ingest'),
    getInstances: (service) => [...running].filter((copy) => copy.service === service),
    log: () => readFileSync(logFile, 'utf8'),
    postgres: { stop: () => server.stop(), start: () => server.start(databasePort) },
    async remove() {
      await Promise.all([...running].map((copy) => copy.stop('SIGKILL')));
      if ((await server.getRunningPort()) !== null) await server.stop();
      rmSync(directory, { recursive: true, force: true });
    },
  };
}

export { compose, readDefaultVariables, startCluster };
