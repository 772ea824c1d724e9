import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { hostname } from 'node:os';
import type { Abstract, Type } from '@nestjs/common';
import { describeClockAnomaly, HEARTBEAT_INTERVAL_MS, checkStorageWritable, ChangeListener } from '#database';
import { EventBus } from '#events';
import {
  toListenError,
  HostingContext,
  JobScheduler,
  sleep,
  type ServiceDefinition,
  type ServiceName,
  pollUntil,
} from '#platform';
import { HostedService } from './hosted-service.js';
import { applyIngestBacklog } from './ingest-backlog.js';
import { createOperationsMiddleware, type Phase } from './operations-endpoints.js';
import { ReadinessChecker } from './readiness.js';
import type { Runtime } from './runtime.js';

const MAX_HTTP_CONNECTIONS = 1024;
const REQUEST_DRAIN_MS = 5000;
const STORAGE_POLL_INTERVAL_MS = 5000;
// Idle connections outlast a proxy's usual 60 s, so that the proxy is the one to close them.
const HTTP_TIMEOUTS = { headersTimeout: 20_000, requestTimeout: 120_000, keepAliveTimeout: 65_000 };

const DEFINITIONS: Record<ServiceName, () => Promise<{ service: ServiceDefinition }>> = {
  ingest: () => import('#services/ingest'),
  forecasting: () => import('#services/forecasting'),
  optimizer: () => import('#services/optimizer'),
  dispatcher: () => import('#services/dispatcher'),
  notifier: () => import('#services/notifier'),
  console: () => import('#services/console'),
};

export interface HostOptions {
  /** False for a command that hosts services only to get its own work done. See `Hosting`. */
  serving: boolean;
  /** Caps every job's poll interval, for tests. */
  maxJobIntervalMs?: number;
  /** Runs these in place of the services of the same name. */
  definitions?: Partial<Record<ServiceName, ServiceDefinition>>;
}

/** Runs any set of services in this process, each as its own Nest application, behind one HTTP port. */
export class ServiceHost {
  private readonly instance = `${hostname()}:${process.pid}:${randomUUID().slice(0, 4)}`;
  private readonly changes: ChangeListener;
  private readonly bus: EventBus;
  private readonly jobs: JobScheduler;
  private readonly services: HostedService[] = [];
  private phase: Phase = 'starting';
  private http: Server | null = null;
  private consoleListener: RequestListener | null = null;

  private constructor(
    private readonly runtime: Runtime,
    private readonly options: HostOptions,
  ) {
    this.changes = new ChangeListener(runtime.dataSource, runtime.log);
    this.bus = new EventBus({ ...runtime, changes: this.changes });
    this.jobs = new JobScheduler(runtime.log, { maxIntervalMs: options.maxJobIntervalMs });
  }

  static async start(runtime: Runtime, names: readonly ServiceName[], options: HostOptions): Promise<ServiceHost> {
    const host = new ServiceHost(runtime, options);
    try {
      host.changes.start();
      if (options.serving) await host.startServing(names);
      await host.bus.start();
      for (const name of new Set(names)) await host.startService(name);
    } catch (error) {
      await host.stop();
      throw error;
    }
    for (const service of host.services) service.startJobs();
    if (options.serving)
      host.jobs.scheduleUnguarded('heartbeat', HEARTBEAT_INTERVAL_MS, () =>
        runtime.heartbeats.recordHeartbeats([...new Set(names)], host.instance),
      );
    host.phase = 'running';
    return host;
  }

  /** One of a hosted service's providers. */
  get<T>(name: ServiceName, token: Type<T> | Abstract<T>): T {
    const service = this.services.find(({ hosting }) => hosting.service === name);
    if (!service) throw new Error(`service ${name} is not hosted in this process`);
    return service.app.get(token);
  }

  /**
   * Waits until the hosted services have handled every event. Returns false after `timeoutMs`. Jobs may still be
   * running.
   */
  waitUntilIdle(timeoutMs: number): Promise<boolean> {
    const consumers = this.services.map(({ hosting }) => hosting.service).filter((name) => name !== 'console');
    return pollUntil(() => this.runtime.progress.areIdle(consumers), timeoutMs);
  }

  /** Stops accepting work and finishes the work in progress. The runtime stays open. */
  async stop(): Promise<void> {
    if (this.phase === 'draining') return;
    this.phase = 'draining';
    await this.stopListening();
    const stopped = await Promise.allSettled(this.services.map((service) => service.stop()));
    for (const result of stopped) {
      if (result.status === 'rejected')
        this.runtime.log.error('a service did not stop cleanly', { error: result.reason });
    }
    await Promise.all([this.bus.stop(), this.jobs.stop(), this.changes.stop()]);
    if (this.options.serving) await this.runtime.heartbeats.stop(this.instance).catch(() => undefined);
  }

  private async startService(name: ServiceName): Promise<void> {
    const definition = this.options.definitions?.[name] ?? (await DEFINITIONS[name]()).service;
    const service = new HostedService(
      this.runtime,
      new HostingContext(name, this.options.serving),
      this.changes,
      this.options.maxJobIntervalMs,
    );
    this.services.push(service);
    if (name === 'console')
      this.consoleListener = (await service.startHttpApp(definition)).getHttpAdapter().getInstance();
    else await service.startMicroservice(definition, this.bus);
  }

  private async startServing(names: readonly ServiceName[]): Promise<void> {
    await this.listen(new ReadinessChecker(this.runtime, names));
    this.jobs.scheduleUnguarded('keep the record of the clock', HEARTBEAT_INTERVAL_MS, () =>
      this.runtime.clockGuard.checkAndRecord(),
    );
    this.jobs.start();
  }

  private async listen(readiness: ReadinessChecker): Promise<void> {
    const { settings } = this.runtime;
    const { DRAGOMAN_HTTP_HOST: host, DRAGOMAN_HTTP_PORT: port } = settings.env;
    const operations = createOperationsMiddleware(this.runtime, readiness, () => this.phase);
    const http = createServer(HTTP_TIMEOUTS, (request, response) =>
      operations(request, response, () => {
        if (this.consoleListener) this.consoleListener(request, response);
        else if (this.phase === 'starting')
          response.writeHead(503, { 'retry-after': '1' }).end('Dragoman is starting.\n');
        else response.writeHead(404).end('This process does not run the console.\n');
      }),
    );
    http.maxConnections = MAX_HTTP_CONNECTIONS;
    await once(http.listen(port, host), 'listening').catch((error: unknown) => {
      throw toListenError(error, 'HTTP', host, port);
    });
    settings.httpPort = (http.address() as AddressInfo).port;
    this.http = http;
  }

  private async stopListening(): Promise<void> {
    const { http } = this;
    if (!http) return;
    // A browser keeps its connection open after each answer.
    const closeIdleTimer = setInterval(() => http.closeIdleConnections(), 50);
    const closeAllTimer = setTimeout(() => http.closeAllConnections(), REQUEST_DRAIN_MS);
    await new Promise((resolve) => http.close(resolve));
    clearInterval(closeIdleTimer);
    clearTimeout(closeAllTimer);
  }
}

/** Hosts services for the length of one command. */
export async function withServices<T>(
  runtime: Runtime,
  names: ServiceName[],
  work: (host: ServiceHost) => Promise<T>,
): Promise<T> {
  const clockJump = await runtime.clockGuard.detectLocalAnomaly();
  if (clockJump) throw new Error(describeClockAnomaly(clockJump));
  await requireStorage(runtime);
  if (names.length > 0) await applyIngestBacklog(runtime);
  const host = await ServiceHost.start(runtime, names, { serving: false });
  const done = new AbortController();
  try {
    return await Promise.race([work(host), watchStorage(runtime, done.signal)]);
  } finally {
    done.abort();
    await host.stop();
  }
}

/** Rejects on a storage fault. Services retry indefinitely, but a one-off command must fail with the cause. */
async function watchStorage(runtime: Runtime, signal: AbortSignal): Promise<never> {
  for (;;) {
    await sleep(STORAGE_POLL_INTERVAL_MS, signal);
    signal.throwIfAborted();
    await requireStorage(runtime);
  }
}

async function requireStorage({ dataSource, settings }: Runtime): Promise<void> {
  const fault = await checkStorageWritable(dataSource, settings);
  if (fault) throw new Error(fault);
}
