import { AccessTotalsController } from './access-totals.controller.js';
import { AdjustmentsController } from './adjustments.controller.js';
import { ReportReader } from './report.reader.js';
import { ReportsController } from './reports.controller.js';

export const controllers = [AccessTotalsController, AdjustmentsController, ReportsController];
export const providers = [ReportReader];
