// Runs a real, single-node Apache Kafka broker on loopback for tests and benchmarks.
// As a command: `node scripts/kafka/broker.js [PORT]` runs one until it is interrupted.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findFreePort } from '../free-port.js';
import { fetchJars, JAVA_OPTIONS, findMissingJarTools, run } from '../maven-jars.js';

const POM = join(import.meta.dirname, 'pom.xml');

/** Why no broker can run on this machine, or null. */
function findMissingKafkaTools() {
  return findMissingJarTools('kafka', POM);
}

/**
 * `properties` add to or replace the broker's settings, and may be a function of its two ports.
 * `formatOptions` go to the storage tool, as for `--add-scram`.
 */
async function startBroker({ port, properties = {}, formatOptions = [], javaOptions = [] } = {}) {
  const java = [...JAVA_OPTIONS, ...javaOptions, '-cp', join(fetchJars('kafka', POM), '*')];
  const directory = mkdtempSync(join(tmpdir(), 'dragoman-kafka-'));
  const ports = { port: port ?? (await findFreePort()), controllerPort: await findFreePort() };
  const config = join(directory, 'server.properties');
  const settings = {
    ...buildBaseProperties(directory, ports),
    ...(typeof properties === 'function' ? properties(ports) : properties),
  };
  writeFileSync(
    config,
    Object.entries(settings)
      .map(([name, value]) => `${name}=${value}\n`)
      .join(''),
  );
  const clusterId = `A${randomBytes(16).toString('base64url').slice(1)}`;
  run('java', [...java, 'kafka.tools.StorageTool', 'format', '-t', clusterId, '-c', config, ...formatOptions]);

  let child = null;
  const killOnExit = () => child?.kill('SIGKILL');
  const broker = {
    address: `127.0.0.1:${ports.port}`,
    async start() {
      child = spawn('java', [...java, 'kafka.Kafka', config], { stdio: ['ignore', 'ignore', 'pipe'] });
      await waitUntilStarted(child);
    },
    /** Kills the broker and keeps its log, as a crash would. */
    async kill() {
      if (child?.exitCode === null && child.kill('SIGKILL')) await once(child, 'exit');
      child = null;
    },
    async remove() {
      await broker.kill();
      process.off('exit', killOnExit);
      rmSync(directory, { recursive: true, force: true });
    },
  };
  process.on('exit', killOnExit);
  await broker.start();
  return broker;
}

function buildBaseProperties(directory, { port, controllerPort }) {
  return {
    'process.roles': 'broker,controller',
    'node.id': 1,
    'controller.quorum.voters': `1@127.0.0.1:${controllerPort}`,
    'controller.listener.names': 'CONTROLLER',
    listeners: `CLIENT://127.0.0.1:${port},CONTROLLER://127.0.0.1:${controllerPort}`,
    'inter.broker.listener.name': 'CLIENT',
    'listener.security.protocol.map': 'CLIENT:PLAINTEXT,CONTROLLER:PLAINTEXT',
    'log.dirs': join(directory, 'log').replaceAll('\\', '/'),
    'auto.create.topics.enable': false,
    'offsets.topic.replication.factor': 1,
    'offsets.topic.num.partitions': 1,
    'group.initial.rebalance.delay.ms': 0,
    'log.index.size.max.bytes': 65_536,
    'log.cleaner.dedupe.buffer.size': 4_194_304,
  };
}

function waitUntilStarted(child) {
  return new Promise((resolve, reject) => {
    let recent = '';
    child.stderr.on('data', (chunk) => {
      recent = recent.slice(-4000) + chunk;
      if (recent.includes('Kafka Server started')) resolve();
    });
    child.on('error', reject).on('exit', () => reject(new Error(`the broker stopped:\n${recent}`)));
  });
}

export { findMissingKafkaTools, startBroker };

if (import.meta.main) {
  startBroker({ port: Number(process.argv[2] ?? 9092) }).then((broker) => {
    console.log(`KAFKA_BROKERS=${broker.address}`);
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => broker.remove());
  });
}
