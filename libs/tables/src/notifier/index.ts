import { Alert } from './alert.entity.js';
import { ScheduleNotification } from './schedule-notification.entity.js';
import { Delivery } from './delivery.entity.js';

export * from './alert.entity.js';
export * from './schedule-notification.entity.js';
export * from './delivery.entity.js';
export * from './queries/index.js';

export const notifierEntities = [Delivery, Alert, ScheduleNotification];
