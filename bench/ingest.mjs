// MLLP into the whole of `dragoman serve`, and `dragoman import`. They are compared with a receiver that only inserts
// and commits, with HAPI's MLLP server storing through JDBC, and with the checkout in --baseline.
// Usage: node bench/ingest.mjs [--baseline DIR] [--runs N] [--single N] [--parallel N] [--import N] [--no-hapi]
// [--no-kafka] [--profile DIR]. A size of 0 skips that part. --profile writes a CPU profile of each thread.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { parseArgs } from 'node:util';
import { sleep } from '#platform';
import { findMissingKafkaTools, startBroker } from '../scripts/kafka/broker.js';
import { findMissingJarTools } from '../scripts/maven-jars.js';
import { ARRIVAL_UNIT, buildArrival, generateMessages } from './ingest-feed.mjs';
import { computeQuantile, measure, readCpuMs, sendMessages } from './ingest-sender.mjs';
import * as servers from './ingest-servers.mjs';

const CONNECTION_COUNT = 16;
const POLL_INTERVAL_MS = 25;
const TIMEOUT_MS = 120_000;
/** After its start, a server runs every job once, and on Kafka joins its consumer groups. */
const SETTLE_MS = { embedded: 2000, kafka: 5000 };
const REPORT_USAGE = `process.on('exit', () => console.error('usage', JSON.stringify(process.resourceUsage())))`;

const DEFAULT_SIZES = { runs: 3, single: 3000, parallel: 12_000, import: 50_000 };
const { values: flags } = parseArgs({
  allowNegative: true,
  options: {
    ...Object.fromEntries(
      [...Object.keys(DEFAULT_SIZES), 'baseline', 'profile'].map((name) => [name, { type: 'string' }]),
    ),
    hapi: { type: 'boolean', default: true },
    kafka: { type: 'boolean', default: true },
  },
});
const sizes = Object.fromEntries(
  Object.entries(DEFAULT_SIZES).map(([name, size]) => [name, Number(flags[name] ?? size)]),
);
const feeds = {
  single: generateMessages('A', sizes.single),
  parallel: generateMessages('B', sizes.parallel),
  stored: generateMessages('C', sizes.parallel, 'B'),
};

async function sendInParallel(port, messages) {
  const shares = Map.groupBy(messages, (_, index) => index % CONNECTION_COUNT).values();
  return (await Promise.all(shares.map((share) => sendMessages(port, share)))).flat();
}

async function waitForCount({ queryNumber }, sql, expectedCount) {
  const deadline = performance.now() + TIMEOUT_MS;
  while ((await queryNumber(sql)) !== expectedCount) {
    if (performance.now() > deadline) throw new Error(`${sql} did not reach ${expectedCount}`);
    await sleep(POLL_INTERVAL_MS);
  }
}

async function measurePeer(database, { port, pid }, isParallel) {
  const pids = [pid, database.postgresPid];
  const single = await measure(pids, () => sendMessages(port, feeds.single));
  return { single, parallel: isParallel && (await measure(pids, () => sendInParallel(port, feeds.parallel))) };
}

async function measureServe(database, { port, pid }, { hasStoredFeed, settleMs }) {
  const pids = [pid, database.postgresPid];
  const hasBacklog = await database.queryNumber(`SELECT count(*) FROM pg_tables WHERE tablename = 'ingest_backlog'`);
  await sleep(settleMs);
  const single = await measure(pids, () => sendMessages(port, feeds.single));
  const sentAt = performance.now();
  await sendMessages(port, [buildArrival()]);
  await waitForCount(database, `SELECT count(*) FROM dispatch_visit WHERE location LIKE '%${ARRIVAL_UNIT}%'`, 1);
  const results = { single, board: { seconds: (performance.now() - sentAt) / 1000 } };
  let sentCount = sizes.single + 1;
  for (const name of sizes.parallel === 0 ? [] : hasStoredFeed ? ['parallel', 'stored'] : ['parallel']) {
    results[name] = await measure(pids, async () => {
      const latencies = await sendInParallel(port, feeds[name]);
      if (hasBacklog) await waitForCount(database, 'SELECT EXISTS (SELECT FROM ingest_backlog)::int', 0);
      return latencies;
    });
    sentCount += sizes.parallel;
    await waitForCount(database, `SELECT count(*) FROM ingest_journal WHERE status = 'applied'`, sentCount);
  }
  return results;
}

async function measureImport(subject, database) {
  const file = join(database.dataDirectory, 'feed.hl7');
  writeFileSync(file, generateMessages('D', sizes.import).join(''));
  const nodeOptions = [...(subject.nodeOptions ?? []), '--import', `data:text/javascript,${REPORT_USAGE}`];
  const [startedAt, postgresMsBefore] = [performance.now(), readCpuMs(database.postgresPid)];
  const child = spawn(...servers.buildCommand({ ...subject, nodeOptions }, database, ['import', file, '--json']));
  const [output, log, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
  const rate = (sizes.import * 1000) / (performance.now() - startedAt);
  if (code !== 0 || JSON.parse(output).files[0].applied !== sizes.import)
    throw new Error(`the import failed: ${output}${log}`);
  const usage = JSON.parse([...log.matchAll(/^usage (.*)/gm)].at(-1)[1]);
  return {
    rate,
    serverMs: (usage.userCPUTime + usage.systemCPUTime) / 1000 / sizes.import,
    postgresMs: (readCpuMs(database.postgresPid) - postgresMsBefore) / sizes.import,
    megabytes: (usage.maxRSS * 1024) / 1e6,
  };
}

async function measureCheckout({ withDatabase }, subject, isFull = true) {
  const withInstallation = (work) =>
    withDatabase((database) => (servers.createInstallation(subject, database), work(database)));
  const settleMs = subject.env?.KAFKA_BROKERS ? SETTLE_MS.kafka : SETTLE_MS.embedded;
  const serve = (database) =>
    servers.withServe(subject, database, (server) =>
      measureServe(database, server, { hasStoredFeed: isFull, settleMs }),
    );
  return {
    ...(sizes.single > 0 && (await withInstallation(serve))),
    import: isFull && sizes.import > 0 && (await withInstallation((database) => measureImport(subject, database))),
  };
}

function isAvailable(name, missingTools) {
  if (missingTools) console.error(`Skipping ${name}: ${missingTools}`);
  return !missingTools;
}

const current = {
  checkout: join(import.meta.dirname, '..'),
  nodeOptions: flags.profile ? ['--cpu-prof', `--cpu-prof-dir=${flags.profile}`] : [],
};
const hasHapi =
  flags.hapi && sizes.single > 0 && isAvailable('HAPI', findMissingJarTools('hapi-mllp', servers.HAPI_POM));
const hasKafka = flags.kafka && sizes.single > 0 && isAvailable('Kafka', findMissingKafkaTools());
const runs = Array.from({ length: sizes.runs }, () => ({}));
const postgres = await servers.startPostgres();
try {
  const runPeer = (withPeer, isParallel) =>
    postgres.withDatabase((database) => withPeer(database, (server) => measurePeer(database, server, isParallel)));
  // The first pass compiles the sender, which would otherwise slow only the first server.
  if (sizes.single > 0) await runPeer(servers.withBareReceiver, false);
  for (const run of runs) {
    if (sizes.single > 0) run.bare = await runPeer(servers.withBareReceiver, false);
    run.current = await measureCheckout(postgres, current);
    if (flags.baseline) run.baseline = await measureCheckout(postgres, { checkout: resolve(flags.baseline) });
    if (hasHapi) run.hapi = await runPeer(servers.withHapi, sizes.parallel > 0);
  }
  // These come last, so that the broker takes no processor time from the others.
  const broker = hasKafka && (await startBroker());
  for (const [index, run] of broker ? runs.entries() : []) {
    const env = { KAFKA_BROKERS: broker.address, KAFKA_PREFIX: `bench-${index}` };
    run.kafka = await measureCheckout(postgres, { ...current, env }, false);
  }
  if (broker) await broker.remove();
} finally {
  await postgres.stop();
}

const SUBJECTS = {
  current: 'Dragoman',
  kafka: 'Through Kafka',
  baseline: 'Baseline',
  hapi: 'HAPI',
  bare: 'Bare receiver',
};
const PARTS = {
  single: `One connection, first ${sizes.single.toLocaleString('en-US')}`,
  board: 'An ED arrival after them is on the board',
  parallel: 'Sixteen connections, applied',
  stored: 'The same, nine in ten patients stored',
  import: '`import`',
};
const formatNumber = (number) => number.toLocaleString('en-US', { maximumSignificantDigits: 3 });
const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);

/** Returns an empty string if `pick` gives no number. */
function formatMedian(pick, unit = '', hasRange = false) {
  const numbers = runs.map(pick);
  if (!numbers.every(Number.isFinite)) return '';
  const range = ` (${formatNumber(Math.min(...numbers))} to ${formatNumber(Math.max(...numbers))})`;
  return `${formatNumber(computeQuantile(numbers, 0.5))}${unit}${hasRange ? range : ''}`;
}

console.log(
  `Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0].model}. Median and range of ${sizes.runs} runs.\n`,
);
const header = ['Work', 'Server', 'Result', "× bare receiver's one", '× baseline', '× HAPI', '99th percentile'];
header.push('CPU a message, server', 'CPU a message, PostgreSQL', 'Peak memory');
printRow(header);
printRow(header.map(() => '---'));
for (const [part, work] of Object.entries(PARTS)) {
  for (const [subject, server] of Object.entries(SUBJECTS).filter(([name]) => runs[0][name]?.[part])) {
    const formatField = (field, ...options) => formatMedian((run) => run[subject][part][field], ...options);
    const formatRatio = (other, otherPart = part) =>
      other === subject ? '' : formatMedian((run) => run[subject][part].rate / run[other]?.[otherPart]?.rate);
    printRow([
      ...[work, server, formatField('rate', ' a second', true) || formatField('seconds', ' s', true)],
      ...[formatRatio('bare', 'single'), formatRatio('baseline'), formatRatio('hapi')],
      ...['p99Ms', 'serverMs', 'postgresMs'].map((field) => formatField(field, ' ms')),
      formatField('megabytes', ' MB'),
    ]);
  }
}
