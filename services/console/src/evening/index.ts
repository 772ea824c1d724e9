import { CoverageCheck } from './coverage-check.js';
import { EveningReader } from './evening.reader.js';
import { ForecastsController } from './forecasts.controller.js';
import { OfferReader } from './offer.reader.js';
import { OrderReader } from './order.reader.js';
import { OrdersController } from './orders.controller.js';
import { OutlookReader } from './outlook.reader.js';
import { PlansController } from './plans.controller.js';

export const controllers = [ForecastsController, OrdersController, PlansController];
export const providers = [CoverageCheck, EveningReader, OfferReader, OrderReader, OutlookReader];
