// Twenty sites on separate processes, Kafka and PostgreSQL: a large feed, the backlog that it leaves, and the evening.
// Usage: node bench/load.mjs [MESSAGES]
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { SMTPServer } from 'smtp-server';
import { Settings, pollUntil } from '#platform';
import { addDays, toInstant, toLocalDate } from '#time';
import {
  RetryingMllpSender,
  SYNTHETIC_AGENCY,
  SYNTHETIC_SETTINGS,
  generateSyntheticFeed,
  generatePaperRoster,
  findZoneWithLocalHour,
} from '#synthetic';
import { openRuntime } from '../dist/services/cli/src/host/runtime.js';
import { startCluster } from '../scripts/cluster.js';
import { startBroker } from '../scripts/kafka/broker.js';

const MESSAGES = Number(process.argv[2] ?? 1_000_000);
const SITES = Array.from({ length: 20 }, (_, index) => `site${index + 1}`);
const CONNECTIONS_PER_SITE = 10;
const MIN_MESSAGES_PER_DAY = 85;
const TIMEOUT_MS = 3_600_000;
const timeZone = findZoneWithLocalHour(10);
const today = toLocalDate(new Date(), timeZone);

const formatInteger = (number) => Math.round(number).toLocaleString('en-US');
const report = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const readMegabytes = ({ pid }, field) =>
  Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;

async function measureSecondsUntil(isDone) {
  const started = performance.now();
  if (!(await pollUntil(isDone, TIMEOUT_MS))) throw new Error('gave up after an hour');
  return (performance.now() - started) / 1000;
}

async function saveSites({ sites }, cutOff) {
  for (const id of SITES) await sites.save({ id, name: id, timeZone, settings: { ...SYNTHETIC_SETTINGS, cutOff } });
}

async function setUp(runtime) {
  await saveSites(runtime, '23:30');
  // A site that was set up minutes ago holds back its first order.
  await runtime.dataSource.query('UPDATE site SET created_at = $1', [toInstant(today, '00:00', timeZone)]);
  for (const id of SITES) {
    await runtime.agencies.save(id, [SYNTHETIC_AGENCY]);
    await runtime.roster.save(id, generatePaperRoster(1));
    await runtime.feeds.save(id, [{ id: 'adt', name: 'ADT', kind: 'hl7', route: { senders: [{ facility: id }] } }]);
  }
}

/** Every site sends the same synthetic history under its own name, over its own connections. */
async function benchFeed(cluster, ingest) {
  const messagesPerSite = MESSAGES / SITES.length;
  const first = addDays(today, -Math.ceil(messagesPerSite / MIN_MESSAGES_PER_DAY));
  const history = generateSyntheticFeed({ seed: 1, timeZone, facility: 'FACILITY' }, first, addDays(today, 1));
  const messages = history.filter(({ at }) => at <= new Date()).slice(-messagesPerSite);
  const senders = Array.from(
    { length: SITES.length * CONNECTIONS_PER_SITE },
    () => new RetryingMllpSender(cluster.mllpPort),
  );
  report('Tenth of the feed', 'Messages a second', 'Ingest, MB resident');
  report('--:', '--:', '--:');
  for (let tenth = 0; tenth < 10; tenth++) {
    const part = messages.slice((tenth * messagesPerSite) / 10, ((tenth + 1) * messagesPerSite) / 10);
    const getSenderMessages = (sender) =>
      part
        .filter((_, index) => index % CONNECTIONS_PER_SITE === sender % CONNECTIONS_PER_SITE)
        .map(({ controlId, text }) => ({
          controlId,
          text: text.replaceAll('FACILITY', SITES[Math.floor(sender / CONNECTIONS_PER_SITE)]),
        }));
    const started = performance.now();
    await Promise.all(senders.map((sender, index) => sender.send(getSenderMessages(index))));
    report(
      tenth + 1,
      formatInteger((part.length * SITES.length * 1000) / (performance.now() - started)),
      formatInteger(readMegabytes(ingest, 'VmRSS')),
    );
  }
  for (const sender of senders) sender.close();
}

/** One copy of the optimizer takes the first half of its backlog, and two take the second. */
async function drain(cluster, { dataSource, progress }) {
  const queryNumber = async (sql) => Number(Object.values((await dataSource.query(sql))[0])[0]);
  await progress.waitUntilCaughtUp([], Infinity);
  const head = await queryNumber('SELECT number_events()');
  const countHandled = () => queryNumber(`SELECT count(*) FROM event_handled WHERE consumer = 'optimizer'`);
  const getCursor = (consumer) => queryNumber(`SELECT position FROM event_cursor WHERE consumer = '${consumer}'`);
  await measureSecondsUntil(async () => (await getCursor('kafka-relay')) >= head);
  report(
    'Messages in the journal; events',
    `${formatInteger(await queryNumber('SELECT count(*) FROM ingest_journal'))}; ${formatInteger(head)}`,
  );
  for (const copies of [1, 2]) {
    await cluster.start('optimizer');
    const before = await countHandled();
    const seconds = await measureSecondsUntil(async () => (await getCursor('optimizer')) >= (head * copies) / 2);
    const events = (await countHandled()) - before;
    report(
      `Backlog, ${copies === 1 ? 'one consumer' : 'two consumers'}`,
      `${formatInteger(events)} events in ${formatInteger(seconds)} s: ${formatInteger(events / seconds)} a second`,
    );
  }
  await cluster.getInstances('optimizer')[1].stop();
  await Promise.all(['forecasting', 'dispatcher', 'notifier'].map((service) => cluster.start(service)));
  const seconds = await measureSecondsUntil(() =>
    progress.areIdle(['forecasting', 'optimizer', 'dispatcher', 'notifier']),
  );
  report('The whole backlog, forecasting and dispatcher at once', `${formatInteger(seconds)} s`);
  const counting = await measureSecondsUntil(
    async () =>
      (await queryNumber(
        'SELECT count(*) FROM (SELECT FROM forecast_fact WHERE pending IS NOT NULL LIMIT 1) some_fact',
      )) === 0,
  );
  report('Then until the forecaster has counted it all', `${formatInteger(counting)} s`);
}

async function benchEvening(cluster, runtime) {
  const { dataSource } = runtime;
  await saveSites(runtime, '09:00');
  const countSent = async () =>
    (await dataSource.query(`SELECT FROM delivery WHERE kind = 'order' AND status = 'sent'`)).length;
  const seconds = await measureSecondsUntil(async () => (await countSent()) === SITES.length);
  const plans = await dataSource.query('SELECT result FROM plan WHERE approved_at IS NOT NULL');
  const cutShort = plans.filter(({ result }) => result.timedOut || result.method !== 'auto').length;
  report(
    `Cut-off to the last of ${SITES.length} orders sent (target 300 s)`,
    `${formatInteger(seconds)} s; ${cutShort} plans cut short`,
  );
  const peaks = ['ingest', 'forecasting', 'optimizer', 'dispatcher', 'notifier'].map(
    (service) => `${service} ${formatInteger(readMegabytes(cluster.getInstances(service)[0], 'VmHWM'))}`,
  );
  report('Peak MB resident', peaks.join(', '));
  const [{ bytes }] = await dataSource.query('SELECT pg_database_size(current_database()) AS bytes');
  report('Database; dead letters', `${formatInteger(bytes / 2 ** 20)} MB; ${await runtime.deadLetters.count()}`);
}

const smtp = new SMTPServer({ authOptional: true, disableReverseLookup: true, disabledCommands: ['STARTTLS'] }).on(
  'error',
  () => undefined,
);
await once(smtp.listen(0, '127.0.0.1'), 'listening');
const broker = await startBroker();
const cluster = await startCluster(
  { KAFKA_BROKERS: broker.address, SMTP_URL: `smtp://127.0.0.1:${smtp.server.address().port}` },
  { KAFKA_BYPASS_SECONDS: '86400' },
);
const runtime = await openRuntime({ settings: new Settings(cluster.env) });
try {
  await setUp(runtime);
  await benchFeed(cluster, await cluster.start('ingest'));
  console.log('\n| Measure | Result |\n| --- | --- |');
  await drain(cluster, runtime);
  await benchEvening(cluster, runtime);
} finally {
  await runtime.close();
  await Promise.all([cluster.remove(), broker.remove()]);
  smtp.close();
}
