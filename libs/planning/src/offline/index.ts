import { BLOCK_TASKS } from './block/block-solver.js';
import { PERIOD_TASKS } from './period/period-tasks.js';

export { getHighsMemoryBytes } from './highs-loader.js';
export { offlineSolver } from './offline-solver.js';
export * from './offline-solver.types.js';
export * from './task-runner.js';
export { getPartialDeadline, staggerDeadlines } from './work-meter.js';

export const OFFLINE_TASKS = [...PERIOD_TASKS, ...BLOCK_TASKS];
