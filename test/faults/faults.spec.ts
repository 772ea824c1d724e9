import { randomUUID } from 'node:crypto';
import { Partitioners } from 'kafkajs';
import { SERVICE_NAMES, Settings, SystemClock } from '#platform';
import { FeedImporter } from '#services/ingest';
import { Random } from '#statistics';
import { RetryingMllpSender } from '#synthetic';
import { waitUntil } from '#test/wait-until';
import { FhirServer } from '#test/fhir-server';
import { startInstallation } from '#test/installation';
import { startMailServer } from '#test/mail-server';
import { describeWithOwnBroker } from '#test/transports';
import { createKafka } from '../../libs/events/src/kafka/kafka.client.js';
import { startCluster } from '../../scripts/cluster.js';
import { startBroker } from '../../scripts/kafka/broker.js';
import { openRuntime } from '../../services/cli/src/host/runtime.js';
import {
  readFeedDrivenState,
  buildFhirBooking,
  laterDate,
  generateScenarioFeed,
  setCutOff,
  setUpSites,
  SITES,
  timeZone,
  tomorrow,
} from './fault-scenario.js';

const ROUNDS = Number(process.env.FAULT_ROUNDS ?? 1);
const SEED = Number(process.env.FAULT_SEED ?? 1);
const DAYS_PER_ROUND = 16;
const TEST_TIMEOUT_MS = 600_000 * ROUNDS;
const WAIT_TIMEOUT_MS = 180_000;
const CONSUMERS = SERVICE_NAMES.filter((name) => name !== 'console');
const ORDERS = SITES.flatMap((site) => [
  { site_id: site, date: tomorrow, agency_id: 'agency', revision: 0 },
  { site_id: site, date: tomorrow, agency_id: 'signs', revision: 0 },
  { site_id: site, date: laterDate, agency_id: 'signs', revision: 0 },
]);

describeWithOwnBroker('separate processes on Kafka, under faults', () => {
  const random = new Random(SEED, 'faults');
  const feed = generateScenarioFeed(SEED, DAYS_PER_ROUND * ROUNDS);
  let broker, mail, fhir, cluster, runtime, sender: RetryingMllpSender;
  let fhirBookings = 0;
  let interruptOrder = null;

  const waitForCheck = (check) => waitUntil(check, WAIT_TIMEOUT_MS);
  const countRows = async (from: string) => (await runtime.dataSource.query(`SELECT FROM ${from}`)).length;
  const killAll = (service) => Promise.all(cluster.getInstances(service).map((copy) => copy.stop('SIGKILL')));
  const waitForAcks = (ackCount: number) => {
    const before = sender.acknowledged;
    return waitForCheck(() => expect(sender.acknowledged).toBeGreaterThanOrEqual(before + ackCount));
  };

  const faults = {
    ...Object.fromEntries(
      SERVICE_NAMES.map((service) => [
        `kill -9 ${service}`,
        async () => {
          await waitForAcks(1 + random.int(40));
          await killAll(service);
          await cluster.start(service);
        },
      ]),
    ),
    async 'kill the broker'() {
      await broker.kill();
      await waitForAcks(50);
      await waitForCheck(async () => {
        const metrics = await (await fetch(`${cluster.getInstances('console')[0].url}/metrics`)).text();
        expect(Number(/^dragoman_outbox_backlog (\d+)$/m.exec(metrics)[1])).toBeGreaterThan(0);
      });
      await broker.start();
    },
    async 'stop PostgreSQL'() {
      await waitForAcks(20);
      await cluster.postgres.stop();
      const { resends } = sender;
      await waitForCheck(() => expect(sender.resends).toBeGreaterThan(resends + 3));
      expect(await cluster.getInstances('ingest')[0].passesHealthCheck()).toBe(false);
      await cluster.postgres.start();
    },
    async 'stop the FHIR server'() {
      await fhir.stop();
      await fhir.put(...buildFhirBooking(++fhirBookings));
      await waitForCheck(async () => expect(await countRows('ingest_fhir_cursor WHERE error IS NOT NULL')).toBe(1));
      await fhir.listen();
    },
    async 'add and remove consumers under a backlog'() {
      expect(await cluster.getInstances('forecasting')[0].stop()).toBe(0);
      await waitForAcks(100);
      const copies = await Promise.all([
        cluster.start('forecasting'),
        cluster.start('forecasting'),
        cluster.start('dispatcher'),
      ]);
      expect(await Promise.all([copies[0].stop(), cluster.getInstances('dispatcher')[0].stop()])).toEqual([0, 0]);
    },
  };

  beforeAll(async () => {
    [broker, fhir] = await Promise.all([startBroker(), FhirServer.start()]);
    mail = await startMailServer({}, (message) => (/^agency-/.test(message.to[0]) ? interruptOrder?.() : undefined));
    cluster = await startCluster(
      { KAFKA_BROKERS: broker.address, SMTP_URL: mail.url, DRAGOMAN_TIMEZONE: timeZone },
      // With the outbox bypass disabled, a consumer that fails to recover fails the run.
      {
        KAFKA_PARTITIONS: '2',
        KAFKA_SESSION_SECONDS: '6',
        KAFKA_BYPASS_SECONDS: '86400',
        DRAGOMAN_SOLVER_THREADS: '1',
      },
    );
    // All six migrate the empty database at once.
    await Promise.all(SERVICE_NAMES.map((service) => cluster.start(service)));
    runtime = await openRuntime({ settings: new Settings(cluster.env), logLevel: 'silent' });
    await fhir.put(...buildFhirBooking(++fhirBookings));
    await setUpSites(runtime, SEED, fhir.baseUrl);
    await waitForCheck(async () => expect(await countRows('ingest_fhir_cursor WHERE cursor IS NOT NULL')).toBe(1));
    sender = new RetryingMllpSender(cluster.mllpPort);
  }, TEST_TIMEOUT_MS);

  afterAll(async () => {
    if (process.env.TEST_LOG) process.stderr.write(cluster.log());
    sender?.close();
    await runtime?.close();
    await Promise.all([cluster?.remove(), broker?.remove(), mail?.stop(), fhir?.stop()]);
  });

  it(
    'keeps every acknowledged message while services and servers die',
    async () => {
      const schedule = Array.from({ length: ROUNDS }, () => random.shuffle(Object.keys(faults))).flat();
      const messagesPerFault = Math.ceil(feed.length / schedule.length);
      for (const [index, fault] of schedule.entries()) {
        await Promise.all([
          sender.send(feed.slice(index * messagesPerFault, (index + 1) * messagesPerFault), 2),
          faults[fault](),
        ]);
      }
      expect(sender.acknowledged).toBe(feed.length);
      expect(feed.length).toBeGreaterThan(3000);
      expect(await runtime.progress.waitUntilCaughtUp([], WAIT_TIMEOUT_MS)).toBe(true);
      const journal = await runtime.dataSource.query(
        `SELECT site_id, control_id FROM ingest_journal WHERE format = 'hl7'`,
      );
      expect(journal.map((row) => `${row.site_id} ${row.control_id}`).sort()).toEqual(
        feed.map(({ site, controlId }) => `${site} ${controlId}`).sort(),
      );
    },
    TEST_TIMEOUT_MS,
  );

  it(
    'parks a malformed event and an unknown version, and nothing else',
    async () => {
      const [{ envelope }] = await runtime.dataSource.query(
        `SELECT envelope FROM event_outbox WHERE type = 'request.changed' LIMIT 1`,
      );
      const values = [
        '{"not": "an event"',
        JSON.stringify({ ...JSON.parse(envelope), id: randomUUID(), dataversion: 99 }),
      ];
      const producer = createKafka(runtime.settings.env, runtime.log).producer({
        createPartitioner: Partitioners.DefaultPartitioner,
      });
      await waitForCheck(async () => {
        await producer.connect();
        await producer.send({ topic: 'dragoman.request.changed', messages: values.map((value) => ({ value })) });
      });
      await producer.disconnect();
      await waitForCheck(async () => expect(await runtime.progress.areIdle(CONSUMERS)).toBe(true));
      await waitForCheck(async () => {
        const deadLetters = (await runtime.deadLetters.list()).map(
          ({ consumer, reason }) => `${consumer}: ${reason.slice(0, 18)}`,
        );
        const expected = ['dispatcher', 'forecasting', 'optimizer'].flatMap((name) => [
          `${name}: event: not valid J`,
          `${name}: unknown version 99`,
        ]);
        expect(deadLetters.sort()).toEqual(expected);
      });
    },
    TEST_TIMEOUT_MS,
  );

  it(
    'orders once for each site, date and agency, though the optimizer dies mid-solve, mail is down and the notifier dies mid-send',
    async () => {
      await mail.stop();
      await setCutOff(runtime, '09:00');
      await waitForCheck(async () =>
        expect(await countRows(`plan WHERE status = 'queued' AND attempts > 0`)).toBeGreaterThan(0),
      );
      await killAll('optimizer');
      expect(await countRows('agency_order')).toBeLessThan(ORDERS.length);
      await Promise.all([cluster.start('optimizer'), cluster.start('optimizer')]);
      await waitForCheck(async () =>
        expect(await countRows(`delivery WHERE kind = 'order' AND attempt_count > 0`)).toBeGreaterThan(0),
      );

      // The mail server stores the order, and the notifier is killed before it receives the reply.
      const killed = new Promise((resolve) => (interruptOrder = () => killAll('notifier').then(resolve)));
      await mail.start();
      await killed;
      interruptOrder = null;
      await cluster.start('notifier');

      await waitForCheck(async () =>
        expect(await countRows(`delivery WHERE kind = 'order' AND status = 'sent'`)).toBe(ORDERS.length),
      );
      // A look ahead that is repeated after a crash must not book again.
      await killAll('optimizer');
      await cluster.start('optimizer');
      await waitForCheck(async () => expect(await countRows(`plan WHERE status = 'queued'`)).toBe(0));
      const query = (sql: string) => runtime.dataSource.query(sql);
      expect(await query('SELECT site_id, date, agency_id, revision FROM agency_order ORDER BY 1, 2, 3')).toEqual(
        ORDERS,
      );
      const blocks = await query(
        `SELECT early, shifts FROM order_line WHERE agency_id = 'signs' ORDER BY site_id, date`,
      );
      const getHours = ({ from, to }) => (Date.parse(to) - Date.parse(from)) / 3_600_000;
      expect(blocks.map(({ early, shifts }) => [early, shifts.map(getHours)])).toEqual(
        SITES.flatMap(() => [
          [false, [2]],
          [true, [2]],
        ]),
      );
      expect(await countRows(`delivery WHERE kind = 'schedule' AND reference = '${laterDate}'`)).toBe(0);

      const copies = mail.received.filter(({ to }) => /^agency-/.test(to[0]));
      expect(copies.length).toBeGreaterThan(ORDERS.length);
      expect(new Set(copies.map(({ messageId, subject, to }) => messageId + subject + to)).size).toBe(ORDERS.length);
    },
    TEST_TIMEOUT_MS,
  );

  it(
    'double-books nobody',
    async () => {
      const live = `assignment WHERE interpreter_id IS NOT NULL AND status NOT IN ('declined', 'cancelled')`;
      await waitForCheck(async () => expect(await countRows(live)).toBeGreaterThan(20));
      const overlaps = `(SELECT * FROM ${live}) one JOIN (SELECT * FROM ${live}) other USING (site_id, interpreter_id)
      WHERE one.id < other.id AND one.starts_at < other.ends_at AND other.starts_at < one.ends_at`;
      expect(await countRows(overlaps)).toBe(0);
    },
    TEST_TIMEOUT_MS,
  );

  it(
    'ends in the state of an undisturbed run',
    async () => {
      const baseline = await startInstallation({ clock: new SystemClock(), env: { DRAGOMAN_TIMEZONE: timeZone } });
      try {
        await setUpSites(baseline.runtime, SEED, fhir.baseUrl);
        await baseline.restart(['ingest', 'forecasting', 'optimizer', 'dispatcher']);
        await baseline.host.get('ingest', FeedImporter).importHl7(feed.map(({ text }) => text));
        await baseline.waitUntilIdle();
        await waitForCheck(async () => {
          const expected = await readFeedDrivenState(baseline.runtime);
          for (const rows of Object.values(expected)) expect(rows.length).toBeGreaterThan(100);
          expect(await readFeedDrivenState(runtime)).toEqual(expected);
        });
      } finally {
        await baseline.stop();
      }
    },
    TEST_TIMEOUT_MS,
  );

  it(
    'has every service healthy with no operator, and each drains on SIGTERM',
    async () => {
      const copies = SERVICE_NAMES.flatMap((service) => cluster.getInstances(service));
      expect(new Set(copies.map(({ service }) => service)).size).toBe(SERVICE_NAMES.length);
      for (const copy of copies) expect(await copy.passesHealthCheck()).toBe(true);
      expect(await Promise.all(copies.map((copy) => copy.stop()))).toEqual(copies.map(() => 0));
      expect(cluster.log()).not.toMatch(/SYN20\d+N\d/);
    },
    TEST_TIMEOUT_MS,
  );
});
