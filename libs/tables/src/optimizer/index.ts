import { AgencyOrder } from './agency-order.entity.js';
import { Evening } from './evening.entity.js';
import { OrderLine } from './order-line.entity.js';
import { PlanSweep } from './plan-sweep.entity.js';
import { Plan } from './plan.entity.js';
import { PlanningAbsence, PlanningFeed, PlanningForecast, PlanningRequest } from './planning-input-entities.js';

export * from './agency-order.entity.js';
export * from './evening-states.js';
export * from './evening.entity.js';
export * from './order-book.js';
export * from './order-line.entity.js';
export * from './plan-sweep.entity.js';
export * from './plan.entity.js';
export * from './planning-input-entities.js';
export * from './queries/index.js';

export const optimizerEntities = [
  Evening,
  Plan,
  PlanSweep,
  AgencyOrder,
  OrderLine,
  PlanningRequest,
  PlanningAbsence,
  PlanningFeed,
  PlanningForecast,
];
