export { scoreWithHestof } from './hestof.js';
export { createMipSolver, exportLp } from './mip-solver.js';
export { MIP_FORMS, type MipForm } from './time-indexed-model.js';
