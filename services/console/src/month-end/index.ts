import { MonthEndService } from './month-end-service.js';
import { MonthEndController } from './month-end.controller.js';

export const controllers = [MonthEndController];
export const providers = [MonthEndService];
