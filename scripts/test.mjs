// Runs jest beside a real PostgreSQL server and Kafka broker. Arguments go to jest.
// `--tier=unit`, `integration` or `system` runs one tier, and starts only what that tier needs.
// With DRAGOMAN_TEST_SKIP_NOTHING set, a skipped test fails the run.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, statfsSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { EmbeddedPostgres } from '#database';
import { Log } from '#platform';
import { findMissingKafkaTools, startBroker } from './kafka/broker.js';
import { root } from './sources.mjs';

const IN_MEMORY = '/dev/shm';
const MAX_WORKERS = 4;
const MIN_FREE_BYTES = 8e9;

const tierArgument = process.argv.find((argument) => argument.startsWith('--tier='));
const tier = tierArgument?.slice('--tier='.length) ?? '';
const scratch = mkdtempSync(join(findFastestDirectory(), 'dragoman-tests-'));
const reportFile = join(scratch, 'report.json');
const env = { ...process.env, DRAGOMAN_TEST_TIER: tier, DRAGOMAN_TEST_POSTGRES_DIR: join(scratch, 'data') };
// The terminal passes Ctrl-C to jest too, and this process stays to clean up.
process.on('SIGINT', () => undefined);

const postgres =
  tier === 'unit' ? null : await EmbeddedPostgres.acquire(env.DRAGOMAN_TEST_POSTGRES_DIR, Log.create('silent'));
let broker = null;
try {
  let noKafka = findMissingKafkaTools();
  if (tier !== 'unit' && !env.KAFKA_BROKERS && !noKafka) {
    broker = await startBroker().catch((error) => void (noKafka = error.message));
    env.KAFKA_BROKERS = broker?.address ?? '';
  }
  // Some tests stop or reconfigure a broker, so they start their own.
  env.DRAGOMAN_TEST_OWN_BROKERS = noKafka ? '' : 'true';

  const selection = process.argv.slice(2).filter((argument) => argument !== tierArgument);
  // Integration and system tests often wait for another process, so there are more workers than cores.
  const workerCount = Math.min(MAX_WORKERS, availableParallelism() + (tier === 'unit' ? 0 : 1));
  const options = [`--maxWorkers=${workerCount}`, '--json', `--outputFile=${reportFile}`];
  const jest = spawn(process.execPath, [join(root, 'node_modules/jest/bin/jest.js'), ...selection, ...options], {
    cwd: root,
    env,
    stdio: 'inherit',
  });
  const [status] = await once(jest, 'exit');
  const skipped = status === null ? 0 : summarize(noKafka);
  process.exitCode = status !== 0 || (process.env.DRAGOMAN_TEST_SKIP_NOTHING && skipped > 0) ? 1 : 0;
} finally {
  await broker?.remove();
  await postgres?.release();
  rmSync(scratch, { recursive: true, force: true });
}

/** Flushes cost nothing in memory. Tests that stop a server to see what survives start their own, on disk. */
function findFastestDirectory() {
  const mounts = existsSync('/proc/mounts') ? readFileSync('/proc/mounts', 'utf8').split('\n') : [];
  const mount = mounts.findLast((line) => line.includes(` ${IN_MEMORY} `));
  // The server's programs may be copied beside its data.
  if (!mount || mount.includes('noexec')) return tmpdir();
  const { bavail, bsize } = statfsSync(IN_MEMORY);
  return bavail * bsize >= MIN_FREE_BYTES ? IN_MEMORY : tmpdir();
}

function summarize(noKafka) {
  const report = JSON.parse(readFileSync(reportFile, 'utf8'));
  const skipped = report.testResults
    .flatMap((file) => file.assertionResults)
    .filter(({ status }) => status !== 'passed' && status !== 'failed');
  if (skipped.length > 0) {
    console.log('\nThese tests were SKIPPED:');
    for (const title of new Set(skipped.map((test) => test.ancestorTitles[0] ?? test.title))) console.log(`  ${title}`);
    if (noKafka) console.log(`Kafka tests need a broker, and ${noKafka}.`);
    console.log('Browser tests need Chromium on the PATH, and the MLLP peer tests need python-hl7.');
  }
  const failed = report.numFailedTests + report.numRuntimeErrorTestSuites;
  console.log(`${report.numPassedTests} passed, ${failed} failed, ${skipped.length} skipped`);
  return skipped.length;
}
