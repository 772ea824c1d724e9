import { OFFLINE_TASKS, type Task } from './offline/index.js';
import { sweepTask } from './reporting/sensitivity.js';
import { simulationTask } from './search/day-simulator.js';
import { searchGroupTask } from './search/group-search.js';
import { playDayTask, quickPlanTask } from './search/replay.js';

/** Everything that a `TaskRunner` may be asked to run, for a worker thread to look up by name. */
export const PLANNING_TASKS: Task<never, unknown>[] = [
  ...OFFLINE_TASKS,
  searchGroupTask,
  simulationTask,
  sweepTask,
  quickPlanTask,
  playDayTask,
];
