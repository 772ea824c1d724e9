export * from './advice.types.js';
export { computeAdviceInWorker } from './advice-thread.js';
export { computeAdvice } from './adviser.js';
export { DEFAULT_ADVICE_PRICES } from './assumptions.js';
export { replayLog } from './log-replay.js';
export { renderAdvice } from './report/advice-page.js';
export * from './report/advice-summary.js';
export type { AdviceTable } from './report/report-format.js';
