import { sum } from '#statistics';
import { DAY_LIMITS } from '../problem/day-file/day-file.types.js';
import { countExpectedVisits, type LanguageGroup, type PlanningProblem } from '../problem/index.js';

/** The default scenario counts of a day. */
export interface SampleSizes {
  /** S and M of `--method saa`. */
  saa: { samples: number; replications: number };
  /** S and M of the solves that give a search its starts and its bound. */
  starts: { samples: number; replications: number };
  /** S of each point of a sensitivity sweep. */
  sweep: number;
  /** S′ for the live cost. */
  live: number;
  /** S′ for the hindsight cost. These scenarios are the first of the live ones. */
  hindsight: number;
}

const MAX_VALIDATION = 300;
const MAX_SAMPLED_SCENARIOS = 20_000;
const MAX_SAMPLED_VISITS = 2 * DAY_LIMITS.listedPatients;
/** Up to these sizes the offline solvers prove an optimum: visits of a group on the period grid, else of the day. */
const MAX_EXACT_GROUP_VISITS = 40;
const MAX_EXACT_DAY_VISITS = 60;
const HEAVY_TAIL_FACTOR = 4;

const clamp = (value: number, min: number, max: number) => Math.max(min, Math.min(max, Math.round(value)));

/**
 * Returns the factor by which the problem needs more scenarios than one in which every visit can have phone or video.
 * Without that fallback a rare busy day costs many times the mean.
 */
export function getTailFactor(problem: PlanningProblem): number {
  const hasNoVendor = ({ demandClass }: { demandClass: number }) => !problem.demandClasses[demandClass].vendor;
  const exposedCount =
    problem.bookings.filter(hasNoVendor).length +
    sum(problem.streams.filter(hasNoVendor).map(({ rates }) => sum(rates)));
  return 1 + ((HEAVY_TAIL_FACTOR - 1) * exposedCount) / Math.max(countExpectedVisits(problem), Number.MIN_VALUE);
}

/** The cost of a large day varies less in proportion and takes longer to compute, so it gets fewer scenarios. */
export function getSampleSizes(problem: PlanningProblem, groups: LanguageGroup[]): SampleSizes {
  const { isOnPeriodGrid } = problem;
  const visitCount = Math.max(1, countExpectedVisits(problem));
  const tailFactor = getTailFactor(problem);
  const isLarge = isOnPeriodGrid
    ? groups.some((group) => countExpectedVisits(group) > MAX_EXACT_GROUP_VISITS)
    : visitCount > MAX_EXACT_DAY_VISITS;
  const saa = isLarge ? { samples: 10, replications: 2 } : { samples: 30, replications: 5 };
  const live = clamp(tailFactor * Math.min(560 / Math.sqrt(visitCount), 12_000 / visitCount), 6, MAX_VALIDATION);
  if (isOnPeriodGrid && !isLarge) {
    return {
      saa,
      starts: { samples: 30, replications: 4 },
      sweep: 60,
      live: MAX_VALIDATION,
      hindsight: MAX_VALIDATION,
    };
  }
  return {
    saa,
    starts: { samples: clamp(50 / Math.sqrt(visitCount), 1, 20), replications: 2 },
    sweep: clamp(80 / Math.sqrt(visitCount), 2, 30),
    live,
    hindsight: clamp((120 * tailFactor) / Math.sqrt(visitCount), 3, live),
  };
}

/** The limit on the scenarios of one sample, which keeps it within memory. */
export const getMaxScenarios = (problem: PlanningProblem): number =>
  Math.min(MAX_SAMPLED_SCENARIOS, Math.floor(MAX_SAMPLED_VISITS / Math.max(1, countExpectedVisits(problem))));
