import { type DynamicModule, Module, type Type, type ValueProvider } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { ClockGuard, HeartbeatRepository, Keyring, LinkSigner } from '#database';
import { CommandBus, DeadLetterRepository, EventProgress, Outbox } from '#events';
import { Clock, HostingContext, JobScheduler, Log, Metrics, Settings, TableChanges } from '#platform';
import { AgencyRepository, FeedRepository, RosterRepository, SiteRepository } from '#reference';
import type { Runtime } from './runtime.js';

/** The root of one service's Nest application. It makes the process's shared parts injectable by class. */
@Module({})
export class RuntimeModule {
  static forService(
    service: Type,
    runtime: Runtime,
    hosting: HostingContext,
    log: Log,
    jobs: JobScheduler,
    changes: TableChanges,
  ): DynamicModule {
    const outbox = new Outbox(hosting.service, runtime.clock);
    const providers: ValueProvider[] = [
      { provide: HostingContext, useValue: hosting },
      { provide: Log, useValue: log },
      { provide: JobScheduler, useValue: jobs },
      { provide: TableChanges, useValue: changes },
      { provide: Outbox, useValue: outbox },
      { provide: CommandBus, useValue: new CommandBus(runtime.dataSource, outbox) },
      { provide: Settings, useValue: runtime.settings },
      { provide: Clock, useValue: runtime.clock },
      { provide: ClockGuard, useValue: runtime.clockGuard },
      { provide: Metrics, useValue: runtime.metrics },
      { provide: DataSource, useValue: runtime.dataSource },
      { provide: SiteRepository, useValue: runtime.sites },
      { provide: RosterRepository, useValue: runtime.roster },
      { provide: AgencyRepository, useValue: runtime.agencies },
      { provide: FeedRepository, useValue: runtime.feeds },
      { provide: Keyring, useValue: runtime.keyring },
      { provide: LinkSigner, useValue: runtime.links },
      { provide: HeartbeatRepository, useValue: runtime.heartbeats },
      { provide: DeadLetterRepository, useValue: runtime.deadLetters },
      { provide: EventProgress, useValue: runtime.progress },
    ];
    return { module: RuntimeModule, global: true, imports: [service], providers, exports: providers };
  }
}
