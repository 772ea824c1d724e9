import type { INestApplicationContext, INestMicroservice, LoggerService } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { MicroserviceOptions } from '@nestjs/microservices';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { EventBus } from '#events';
import { type HostingContext, JobScheduler, type Log, type ServiceDefinition, type TableChanges } from '#platform';
import type { Runtime } from './runtime.js';
import { RuntimeModule } from './runtime.module.js';

/** One service's Nest application, with its jobs. */
export class HostedService {
  private readonly log: Log;
  private readonly jobs: JobScheduler;
  private startedApp: INestApplicationContext | null = null;

  constructor(
    private readonly runtime: Runtime,
    readonly hosting: HostingContext,
    private readonly changes: TableChanges,
    maxIntervalMs?: number,
  ) {
    this.log = runtime.log.child({ service: hosting.service });
    this.jobs = new JobScheduler(this.log, {
      maxIntervalMs,
      changes,
      clock: runtime.clock,
      isClockTrusted: () => runtime.clockGuard.isTrusted(),
    });
  }

  get app(): INestApplicationContext {
    if (!this.startedApp) throw new Error(`${this.hosting.service} has not started`);
    return this.startedApp;
  }

  async startMicroservice(definition: ServiceDefinition, bus: EventBus): Promise<void> {
    const strategy = await bus.createTransport(this.hosting.service);
    const app: INestMicroservice = await NestFactory.createMicroservice<MicroserviceOptions>(
      this.createRootModule(definition),
      {
        ...this.createNestOptions(),
        strategy,
      },
    );
    this.startedApp = app;
    await app.listen();
  }

  /** Initializes the application without listening: `ServiceHost` passes requests to it. */
  async startHttpApp(definition: ServiceDefinition): Promise<NestExpressApplication> {
    const options = { ...this.createNestOptions(), bodyParser: false };
    const app = await NestFactory.create<NestExpressApplication>(this.createRootModule(definition), options);
    this.startedApp = app;
    await definition.configureHttp?.(app);
    return app.init();
  }

  startJobs(): void {
    this.jobs.start();
  }

  async stop(): Promise<void> {
    await this.jobs.stop();
    await this.startedApp?.close();
  }

  private createRootModule({ module }: ServiceDefinition) {
    return RuntimeModule.forService(module, this.runtime, this.hosting, this.log, this.jobs, this.changes);
  }

  private createNestOptions() {
    // Nest has one logger for the whole process, so it names no service.
    const { log } = this.runtime;
    const logger: LoggerService = {
      log: () => undefined,
      warn: (message: unknown) => log.debug(String(message)),
      error: (error: unknown) => log.error('unexpected error', { error }),
    };
    return { logger, abortOnError: false };
  }
}
