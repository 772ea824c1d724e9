// The pay and credential rules that the staffing and billing libraries share, without the cost of loading the solvers.
export { calculateBlockPay, calculatePremiumPay } from './problem/block-pay.js';
export {
  createRequirements,
  findMissingCredentials,
  hasCredential,
  listRequiredCredentials,
  satisfiesRequirements,
} from './problem/credentials.js';
export { DAY_LIMITS } from './problem/day-file/day-file.types.js';
export { getBilledExtraMinutes, toBlockRates, toMinuteInterval } from './problem/pay-terms.js';
