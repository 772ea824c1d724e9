import type { ServiceDefinition } from '#platform';
import { OptimizerModule } from './optimizer.module.js';

export { buildDayFile } from './day/day-file-builder.js';
export { EveningScheduler } from './evening.scheduler.js';
export { createOrderLine, createAgencyOrder } from './orders/order-line.js';

export const service: ServiceDefinition = { module: OptimizerModule };
