import { BillsController } from './bills.controller.js';

export const controllers = [BillsController];
export const providers = [];
