import { DAYS_PER_WEEK, createFilledArray, HOURS_PER_DAY } from '../calendar.js';
import { type ExcessVariance, createExcessVariance } from './dispersion.js';
import { type AutocorrelationSums, createAutocorrelationSums } from './autocorrelation.js';
import { DAY_KIND_COUNT } from './holidays.js';
import { createDecayedSums, createInitialWeights, type DecayedSums } from './level-ensemble.js';
import { createTally, type PatternTally } from './shrinkage.js';

/** Small, so that a rise in one language is not taken for a rise in all until they show it too. */
const INITIAL_SHARE_WEIGHT = 0.1;

export interface LanguageSeries {
  language: string;
  /** Arrivals per day. */
  rate: DecayedSums;
  /** Share of the site's arrivals, which lets a rare language follow the site's level. */
  share: DecayedSums;
  /** Ensemble weights of the `rate` candidates, then of the `share` ones. */
  trust: number[];
  weekdays: number[];
  hours: number[];
  swing: ExcessVariance;
}

/** The state of one arrival process, stored as JSON. `trust` holds ensemble weights, and `swing` overdispersion. */
export interface ArrivalModel {
  lastDate: string | null;
  /** Observed days, with partial days as fractions. */
  observedDays: number;
  level: DecayedSums;
  trust: number[];
  swing: ExcessVariance;
  weekdays: PatternTally;
  holidays: PatternTally;
  /** Arrivals and observed hours, indexed by weekday and then hour. */
  hours: PatternTally[];
  sharedSwing: ExcessVariance;
  /** Ensemble weights pooled over languages, for those with too few arrivals to estimate their own. */
  commonTrust: number[];
  /** Autocorrelation statistics, for rare and for frequent languages. */
  echoes: [AutocorrelationSums, AutocorrelationSums];
  languages: LanguageSeries[];
}

export function createArrivalModel(): ArrivalModel {
  return {
    lastDate: null,
    observedDays: 0,
    level: createDecayedSums(),
    trust: createInitialWeights(1),
    swing: createExcessVariance(),
    weekdays: createTally(DAYS_PER_WEEK),
    holidays: createTally(DAY_KIND_COUNT),
    hours: Array.from({ length: DAYS_PER_WEEK }, () => createTally(HOURS_PER_DAY)),
    sharedSwing: createExcessVariance(),
    commonTrust: createInitialWeights(1 - INITIAL_SHARE_WEIGHT, INITIAL_SHARE_WEIGHT),
    echoes: [createAutocorrelationSums(), createAutocorrelationSums()],
    languages: [],
  };
}

/** A language seen for the first time had no arrivals on all the days before. */
export function createLanguageSeries(model: ArrivalModel, language: string): LanguageSeries {
  return {
    language,
    rate: { ...createDecayedSums(), exposures: [...model.level.exposures] },
    share: { ...createDecayedSums(), exposures: [...model.level.counts] },
    trust: [...model.commonTrust],
    weekdays: createFilledArray(DAYS_PER_WEEK, 0),
    hours: createFilledArray(HOURS_PER_DAY, 0),
    swing: createExcessVariance(),
  };
}
