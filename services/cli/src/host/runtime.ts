import type { DataSource } from 'typeorm';
import { ClockGuard, type Database, HeartbeatRepository, Keyring, LinkSigner } from '#database';
import { CommandBus, DeadLetterRepository, EventProgress, Outbox } from '#events';
import { type Clock, Log, type LogDestination, Metrics, Settings, SystemClock } from '#platform';
import { AgencyRepository, FeedRepository, RosterRepository, SiteRepository } from '#reference';
import { type DatabaseAccess, openDatabaseWithAccess } from './database-access.js';

export interface RuntimeOptions {
  /** Defaults to `create`. */
  access?: DatabaseAccess;
  settings?: Settings;
  clock?: Clock;
  /** Used when `DRAGOMAN_LOG_LEVEL` is not set. */
  logLevel?: string;
  logTo?: LogDestination;
}

/** What the services and commands of one process share. */
export interface Runtime {
  settings: Settings;
  clock: Clock;
  clockGuard: ClockGuard;
  log: Log;
  metrics: Metrics;
  dataSource: DataSource;
  temporaryDatabase: Database['temporary'];
  sites: SiteRepository;
  roster: RosterRepository;
  agencies: AgencyRepository;
  feeds: FeedRepository;
  keyring: Keyring;
  links: LinkSigner;
  heartbeats: HeartbeatRepository;
  outbox: Outbox;
  commands: CommandBus;
  deadLetters: DeadLetterRepository;
  progress: EventProgress;
  close(): Promise<void>;
}

export async function openRuntime(options: RuntimeOptions = {}): Promise<Runtime> {
  const { settings = new Settings(), clock: machineClock = new SystemClock(), logLevel = 'warn' } = options;
  const log = Log.create(settings.env.DRAGOMAN_LOG_LEVEL ?? logLevel, options.logTo);
  const { access = 'create' } = options;
  const database = await openDatabaseWithAccess(access, settings, log);
  const { dataSource } = database;
  const clockGuard = new ClockGuard(dataSource, machineClock);
  const clock = machineClock.isSimulated ? machineClock : clockGuard;
  const sites = new SiteRepository(dataSource, clock);
  try {
    await clockGuard.detectLocalAnomaly();
    if (access === 'create' || database.temporary === 'empty')
      await sites.ensureDefault(settings.env.DRAGOMAN_TIMEZONE);
  } catch (error) {
    await database.close();
    throw error;
  }
  const outbox = new Outbox('cli', clock);
  return {
    settings,
    clock,
    clockGuard,
    log,
    metrics: new Metrics(),
    dataSource,
    temporaryDatabase: database.temporary,
    sites,
    roster: new RosterRepository(dataSource),
    agencies: new AgencyRepository(dataSource),
    feeds: new FeedRepository(dataSource),
    keyring: new Keyring(dataSource, settings),
    links: new LinkSigner(dataSource, settings, clock),
    heartbeats: new HeartbeatRepository(dataSource),
    outbox,
    commands: new CommandBus(dataSource, outbox),
    deadLetters: new DeadLetterRepository(dataSource),
    progress: new EventProgress(dataSource, settings.env.KAFKA_BROKERS !== undefined),
    close: () => database.close(),
  };
}

/** Opens the database for the length of one command. */
export async function withRuntime<T>(work: (runtime: Runtime) => Promise<T>, options?: RuntimeOptions): Promise<T> {
  const runtime = await openRuntime(options);
  try {
    return await work(runtime);
  } finally {
    await runtime.close();
  }
}
