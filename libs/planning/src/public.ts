// `dragoman/planning`: the names that docs/model.md shows, and their types. The services import `index.ts`.
export { parseDayFile } from './problem/day-file/day-file-parser.js';
export type * from './problem/day-file/day-file.types.js';
export type { Progress, SolveContext, Task, TaskRunner } from './offline/index.js';
export { dispatch } from './dispatch/dispatch.js';
export type * from './dispatch/dispatch.types.js';
export { evaluateDay } from './search/day-evaluator.js';
export { planDay } from './search/day-planner.js';
export { fallbackPlan } from './search/fallback-planner.js';
export type * from './reporting/plan.types.js';
export { playDay, quickPlan } from './search/replay.js';
export type * from './reporting/replay.types.js';
export type * from './reporting/sensitivity.types.js';
export { runSensitivity } from './reporting/sensitivity.js';
