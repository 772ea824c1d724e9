export {
  computeCdf,
  type Distribution,
  getDistributionMean,
  computeQuantile,
  sample,
  getDistributionSd,
} from './distribution.js';
export { Random } from './random.js';
export { computeLogGamma, computeNormalCdf, computeNormalQuantile } from './special-functions.js';
export { computeMean, computePercentile, computeStandardError, sum, computeVariance } from './summary.js';
export * from './portable-power.js';
