export { parseDayFile } from './problem/day-file/day-file-parser.js';
export * from './problem/day-file/day-file.types.js';
export {
  getHighsMemoryBytes,
  inlineRunner,
  type Progress,
  type SolveContext,
  type Task,
  type TaskRunner,
} from './offline/index.js';
export { assignWholeDay, dispatch } from './dispatch/dispatch.js';
export type * from './dispatch/dispatch.types.js';
export { MIP_FORMS, type MipForm } from './reference/index.js';
export {
  calculateBlockPay,
  calculatePremiumPay,
  type MinutePremium,
  toBlockRates,
  toMinuteInterval,
  getBilledExtraMinutes,
  isEligible,
  getPayTerms,
} from './problem/index.js';
export { evaluateDay } from './search/day-evaluator.js';
export { exportDayLp, planDay } from './search/day-planner.js';
export { fallbackPlan } from './search/fallback-planner.js';
export * from './reporting/plan.types.js';
export * from './reporting/sensitivity.types.js';
export { runSensitivity } from './reporting/sensitivity.js';
export { PLANNING_TASKS } from './tasks.js';
export { playDay, playDayTask, quickPlan, quickPlanTask } from './search/replay.js';
export type * from './reporting/replay.types.js';
export {
  createRequirements,
  findMissingCredentials,
  hasCredential,
  listRequiredCredentials,
  satisfiesRequirements,
} from './problem/index.js';
