import { ChartCheck } from './chart-check.js';
import { ChartController } from './chart.controller.js';
import { KeySetController } from './key-set.controller.js';

export const controllers = [ChartController, KeySetController];
export const providers = [ChartCheck];
