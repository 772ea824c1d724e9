/**
 * Returns `base` to the power of `exponent`, for a positive `base`. V8 passes `**` to the C library, whose last bit
 * differs between systems and Node versions, and a seeded search amplifies that into another result. V8 computes `exp`
 * and `log` itself.
 */
export function raiseToPower(base: number, exponent: number): number {
  return Math.exp(exponent * Math.log(base));
}
