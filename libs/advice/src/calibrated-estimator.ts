import { sum } from '#statistics';
import type { AnnualEstimate } from './advice.types.js';
import { annualize, computeSamplingError, createEstimate } from './annual-estimate.js';

/** Languages with fewer sampled sessions share one stratum, since a ratio of small counts is unstable. */
const MIN_STRATUM_SESSIONS = 10;

/**
 * A ratio estimator. It weights each language's replayed amounts by the ratio of its size in the whole log to its size
 * in the sample, so a language that the sample underrepresents is not underestimated.
 */
export class CalibratedEstimator<LogDay extends { date: string }, SampleDay extends LogDay> {
  private readonly strata: { languages: string[]; weight: number; sizes: number[] }[];

  /** `getSize` returns the auxiliary variable, which is known for every day of the log. */
  constructor(
    private readonly sampleDays: SampleDay[],
    private readonly logDays: LogDay[],
    languages: string[],
    getSessionCount: (day: LogDay, language: string) => number,
    getSize = getSessionCount,
  ) {
    const isCommon = (language: string) =>
      sum(sampleDays.map((day) => getSessionCount(day, language))) >= MIN_STRATUM_SESSIONS;
    const groups = Map.groupBy(languages, (language) => (isCommon(language) ? language : null));
    this.strata = [...groups.values()].map((members) => {
      const getStratumSize = (day: LogDay) => sum(members.map((language) => getSize(day, language)));
      const sizes = sampleDays.map(getStratumSize);
      const sampleSize = annualize(sampleDays, sizes);
      const weight = sampleSize > 0 ? annualize(logDays, logDays.map(getStratumSize)) / sampleSize : 1;
      return { languages: members, weight, sizes };
    });
  }

  getWeight(language: string): number {
    return this.strata.find(({ languages }) => languages.includes(language))?.weight ?? 1;
  }

  /** Estimates the annual total of `getAmount` over all languages. */
  estimateTotal(getAmount: (day: SampleDay, language: string) => number): AnnualEstimate {
    const { sampleDays: days } = this;
    const [amounts, residuals] = [days.map(() => 0), days.map(() => 0)];
    for (const { languages, weight, sizes } of this.strata) {
      const values = days.map((day) => weight * sum(languages.map((language) => getAmount(day, language))));
      const ratio = annualize(days, values) / (annualize(days, sizes) || Infinity);
      values.forEach((value, index) => {
        amounts[index] += value;
        residuals[index] += value - ratio * sizes[index];
      });
    }
    // The two-phase sampling variance: the log is a sample of all days, and `sampleDays` is a sample of the log.
    const fraction = days.length / this.logDays.length;
    const [amountError, residualError] = [amounts, residuals].map((values) => computeSamplingError(days, values));
    return createEstimate(annualize(days, amounts), {
      variance: fraction * amountError.variance + (1 - fraction) * residualError.variance,
      degreesOfFreedom: amountError.degreesOfFreedom,
    });
  }
}
