import type { DayForecast } from '#planning';
import { DAY_LIMITS } from '#planning/terms';
import { type Distribution, getDistributionMean } from '#statistics';

export interface DurationForecast {
  forecast: Pick<DayForecast, 'outpatientMinutes'>;
  /** How long sessions of each booked length have really taken. */
  outpatientMinutesByBookedLength: Record<string, Distribution>;
}

/**
 * Returns the duration distribution of an outpatient booking: the one learned for `bookedMinutes`, or else a lognormal
 * with that mean and the forecast's coefficient of variation.
 */
export function estimateBookingDuration(bookedMinutes: number, durations: DurationForecast): Distribution {
  const mean = Math.min(bookedMinutes, DAY_LIMITS.sessionMinutes);
  const learned = durations.outpatientMinutesByBookedLength[mean];
  if (learned) return learned;
  const defaultDuration = durations.forecast.outpatientMinutes;
  const sd =
    defaultDuration.distribution === 'uniform'
      ? (defaultDuration.max - defaultDuration.min) / Math.sqrt(12)
      : defaultDuration.sd;
  const spread = Math.min(DAY_LIMITS.sessionMinutes, (mean * sd) / getDistributionMean(defaultDuration));
  return { distribution: 'lognormal', mean, sd: Math.round(spread * 10) / 10 };
}
