import { LRUCache } from 'lru-cache';
import { computeQuantile, type Distribution } from '#statistics';
import { toPeriodCount } from './rounding.js';

const POINT_COUNT = 64;
const MIN_OVERRUN_MINUTES = 20;
const MAX_CACHE_ENTRIES = 2000;
const cacheByValue = new LRUCache<string, DurationDistribution>({ max: MAX_CACHE_ENTRIES });
/** Most bookings share one `Distribution` object, and this spares serializing it for each. */
const cacheByIdentity = new WeakMap<Distribution, DurationDistribution>();

/** A session's duration in whole minutes, as equally likely points, with lookup tables of its conditional moments. */
export class DurationDistribution {
  readonly mean: number;
  /** Indexed by elapsed minutes: the mean of max(0, duration − elapsed), and the moments given duration > elapsed. */
  private readonly expectedExcesses: Float64Array;
  private readonly conditionalMeans: Float64Array;
  private readonly conditionalVariances: Float64Array;

  /** Durations are rounded to multiples of `stepMinutes`. A number is a known duration. */
  static from(minutes: Distribution | number, stepMinutes = 1): DurationDistribution {
    const cached = typeof minutes === 'number' ? undefined : cacheByIdentity.get(minutes);
    if (cached?.stepMinutes === stepMinutes) return cached;
    const key = JSON.stringify([minutes, stepMinutes]);
    const distribution = cacheByValue.get(key) ?? new DurationDistribution(minutes, stepMinutes);
    cacheByValue.set(key, distribution);
    if (typeof minutes !== 'number') cacheByIdentity.set(minutes, distribution);
    return distribution;
  }

  private constructor(
    minutes: Distribution | number,
    private readonly stepMinutes: number,
  ) {
    const points = Array.from({ length: POINT_COUNT }, (_, index) => {
      const quantile = typeof minutes === 'number' ? minutes : computeQuantile(minutes, (index + 0.5) / POINT_COUNT);
      return stepMinutes * toPeriodCount(quantile, stepMinutes);
    });
    const maxMinutes = points[POINT_COUNT - 1];
    this.expectedExcesses = new Float64Array(maxMinutes);
    this.conditionalMeans = new Float64Array(maxMinutes);
    this.conditionalVariances = new Float64Array(maxMinutes);
    for (let elapsed = maxMinutes - 1, count = 0, total = 0, squares = 0; elapsed >= 0; elapsed--) {
      for (; count < POINT_COUNT && points[POINT_COUNT - 1 - count] > elapsed; count++) {
        total += points[POINT_COUNT - 1 - count];
        squares += points[POINT_COUNT - 1 - count] ** 2;
      }
      this.expectedExcesses[elapsed] = (total - count * elapsed) / POINT_COUNT;
      this.conditionalMeans[elapsed] = total / count;
      this.conditionalVariances[elapsed] = Math.max(0, squares / count - (total / count) ** 2);
    }
    this.mean = this.conditionalMeans[0];
  }

  /** Returns the mean of max(0, duration − `minutes`). */
  getExpectedExcess(minutes: number): number {
    if (minutes <= 0) return this.mean;
    return minutes < this.expectedExcesses.length ? this.expectedExcesses[minutes | 0] : 0;
  }

  /** Returns the mean duration of a session that is still in progress after `elapsed` whole minutes. */
  getConditionalMean(elapsed: number): number {
    return elapsed < this.conditionalMeans.length ? this.conditionalMeans[elapsed] : elapsed + this.getOverrun(elapsed);
  }

  /** Returns the variance of that duration. */
  getConditionalVariance(elapsed: number): number {
    return elapsed < this.conditionalVariances.length
      ? this.conditionalVariances[elapsed]
      : this.getOverrun(elapsed) ** 2;
  }

  /** A session that has outlasted every point is expected to take a quarter as long again. */
  private getOverrun(elapsed: number): number {
    return Math.max(this.stepMinutes * toPeriodCount(MIN_OVERRUN_MINUTES, this.stepMinutes), elapsed >> 2);
  }
}
