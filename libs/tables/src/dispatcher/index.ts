import { Assignment } from './assignment.entity.js';
import { DispatchDayRow } from './dispatch-day.entity.js';
import { DispatchRequest } from './dispatch-request.entity.js';
import { DispatchReview, DispatchTrigger } from './dispatch-review.entity.js';
import { DispatchVisit } from './dispatch-visit.entity.js';
import { Shift } from './shift.entity.js';

export * from './action-limits.js';
export * from './assignment.entity.js';
export * from './dispatch-day.entity.js';
export * from './dispatch-request.entity.js';
export * from './dispatch-review.entity.js';
export * from './dispatch-visit.entity.js';
export * from './evidence.js';
export * from './shift.entity.js';
export * from './visit-states.js';
export * from './queries/index.js';

export const dispatcherEntities = [
  Assignment,
  DispatchDayRow,
  DispatchRequest,
  DispatchReview,
  DispatchTrigger,
  DispatchVisit,
  Shift,
];
