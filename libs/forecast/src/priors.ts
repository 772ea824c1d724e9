import type { Distribution } from '#statistics';

/** What is assumed until a site has history. */
export interface Priors {
  emergencyArrivalsPerHour: Record<string, number>;
  outpatientMinutes: Distribution;
  emergencyMinutes: Distribution;
  noShowRate: number;
}

/** Used when there are no site settings, as when forecasting from a file. */
export const DEFAULT_PRIORS: Priors = {
  emergencyArrivalsPerHour: {},
  outpatientMinutes: { distribution: 'lognormal', mean: 60, sd: 30 },
  emergencyMinutes: { distribution: 'lognormal', mean: 75, sd: 45 },
  noShowRate: 0,
};

const PRIOR_STRENGTH_DAYS = 14;
const PRIOR_EXPIRY_DAYS = 56;

/** The prior's share in an arrival rate. It reaches 0, so that a wrong guess does not linger. */
export function computePriorWeight(observedDays: number): number {
  return (
    (PRIOR_STRENGTH_DAYS / (PRIOR_STRENGTH_DAYS + observedDays)) * Math.max(0, 1 - observedDays / PRIOR_EXPIRY_DAYS)
  );
}
