// The entry point of the worker thread that `ApplyExecutor` starts.
import type pg from 'pg';
import { workerData } from 'piscina';
import { ApplyRunner, type ApplyTask, type MessagesTask } from './apply-runner.js';

const runner = new ApplyRunner(workerData as pg.PoolConfig);

export const applyMessages = (task: MessagesTask) => runner.applyMessages(task);
export const applyBacklog = (task: ApplyTask) => runner.applyBacklog(task);
export default applyBacklog;
