import type { Type } from '@nestjs/common';
import type { NestExpressApplication } from '@nestjs/platform-express';

export const SERVICE_NAMES = ['ingest', 'forecasting', 'optimizer', 'dispatcher', 'notifier', 'console'] as const;
export type ServiceName = (typeof SERVICE_NAMES)[number];

/** What a service gives the process that hosts it. */
export interface ServiceDefinition {
  module: Type;
  /** For the service that answers HTTP: sets up middleware and body parsing before the app listens. */
  configureHttp?(app: NestExpressApplication): void | Promise<void>;
}

/**
 * How this process runs a service. With `serving` false, as in a one-off command, the service handles events but opens
 * no port, polls no feed and starts no evening run.
 */
export class HostingContext {
  constructor(
    readonly service: ServiceName,
    readonly serving: boolean,
  ) {}
}
