import { AccessRecordController } from './access-record.controller.js';

export const controllers = [AccessRecordController];
export const providers = [];
