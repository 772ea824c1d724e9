import { AdviceRunner } from './advice-runner.js';
import { AdviceController } from './advice.controller.js';
import { AdviceInputReader } from './advice-input.reader.js';

export const controllers = [AdviceController];
export const providers = [AdviceRunner, AdviceInputReader];
