export { SolverPool } from './solver-pool.js';
export { ThreadRunner } from './thread-runner.js';
