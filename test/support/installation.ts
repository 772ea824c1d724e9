import { randomBytes } from 'node:crypto';
import type { EventInput, EventEnvelope, EventType } from '#events';
import { type Clock, ManualClock, type ServiceName, Settings } from '#platform';
import { openRuntime } from '../../services/cli/src/host/runtime.js';
import { type HostOptions, ServiceHost } from '../../services/cli/src/host/service-host.js';
import { createTestDatabase } from './database.js';
import { createTempDirectory } from './scratch.js';

/** Monday, 09:00 in Chicago. */
export const TEST_START = '2027-01-11T15:00:00Z';

export interface InstallationOptions<C extends Clock> {
  services?: ServiceName[];
  env?: Record<string, string>;
  clock?: C;
  definitions?: HostOptions['definitions'];
}

/** Starts real services in this process, with their own database and data directory, and a manual clock. */
export async function startInstallation<C extends Clock = ManualClock>(options: InstallationOptions<C> = {}) {
  const database = await createTestDatabase();
  const scratch = createTempDirectory();
  const clock = options.clock ?? (new ManualClock(TEST_START) as Clock as C);
  const env = {
    DATABASE_URL: database.url,
    DRAGOMAN_DATA_DIR: scratch.path,
    DRAGOMAN_TIMEZONE: 'America/Chicago',
    DRAGOMAN_HTTP_PORT: '0',
    DRAGOMAN_MLLP_PORT: '0',
    DRAGOMAN_SOLVER_THREADS: '1',
    KAFKA_PREFIX: `test-${randomBytes(4).toString('hex')}`,
    ...options.env,
  };
  const logLines: string[] = [];
  const write = (line: string) => (logLines.push(line), process.env.TEST_LOG && process.stderr.write(line));
  const open = (extra = {}) =>
    openRuntime({ settings: new Settings({ ...env, ...extra }), clock, logLevel: 'info', logTo: { write } });
  const hostOptions: HostOptions = { serving: true, maxJobIntervalMs: 1000, definitions: options.definitions };
  const runtime = await open();
  const copies = new Set<{ stop(): Promise<void> }>();

  const installation = {
    ...runtime,
    runtime,
    clock,
    env,
    database,
    logLines,
    dataDir: scratch.path,
    host: await ServiceHost.start(runtime, options.services ?? [], hostOptions),

    get url() {
      return `http://127.0.0.1:${runtime.settings.httpPort}`;
    },

    /** Publishes as another service would. */
    publish<Type extends EventType>(type: Type, data: EventInput<Type>, siteId = 'main') {
      return runtime.outbox.publish(runtime.dataSource.manager, type, siteId, data);
    },

    /** Every event of a type so far, oldest first. */
    async getPublishedEvents<Type extends EventType>(type: Type): Promise<EventEnvelope<Type>[]> {
      const rows = await runtime.dataSource.query(
        'SELECT envelope FROM event_outbox WHERE type = $1 ORDER BY sequence',
        [type],
      );
      return rows.map((row: { envelope: string }) => JSON.parse(row.envelope));
    },

    /** Waits until every event is handled, and throws if there is a dead letter. */
    async waitUntilIdle() {
      if (!(await installation.host.waitUntilIdle(90_000))) throw new Error('events were still waiting after 90 s');
      const [deadLetter] = await runtime.deadLetters.list();
      if (deadLetter) throw new Error(`${deadLetter.consumer} parked ${deadLetter.type}: ${deadLetter.reason}`);
    },

    async restart(services = options.services ?? []) {
      await installation.host.stop();
      installation.host = await ServiceHost.start(runtime, services, hostOptions);
    },

    /** More services on the same database, sharing nothing in memory, as another process would run them. */
    async startCopy(services: ServiceName[], extraEnv: Record<string, string> = {}) {
      const copyRuntime = await open(extraEnv);
      const host = await ServiceHost.start(copyRuntime, services, hostOptions);
      const copy = {
        host,
        runtime: copyRuntime,
        async stop() {
          copies.delete(copy);
          await host.stop();
          await copyRuntime.close();
        },
      };
      copies.add(copy);
      return copy;
    },

    async stop() {
      await Promise.all([installation.host.stop(), ...[...copies].map((copy) => copy.stop())]);
      await runtime.close();
      await database.drop();
      scratch.remove();
    },
  };
  return installation;
}

export type Installation = Awaited<ReturnType<typeof startInstallation<ManualClock>>>;
