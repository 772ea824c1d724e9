import { Random, sample, sum } from '#statistics';
import { DAY_LIMITS } from './day-file/day-file.types.js';
import type { ArrivalStream, Booking, PlanningProblem, Visit } from './problem.types.js';
import { floorToGrid, roundDuration } from './rounding.js';

const ROUNDING_TOLERANCE = 1e-12;
const MAX_PERIOD_FRACTION = 1 - 1e-9;
/** Two large gamma factors at once could otherwise draw a scenario that exhausts the memory. */
const MAX_ARRIVALS = 4 * DAY_LIMITS.expectedArrivals;
/** The block solver's network has a node for each possible start, so a finer grid multiplies its run time. */
const OFFLINE_STEP_MINUTES = 5;

/**
 * Draws scenarios on common random numbers. Each booking and each language has its own random stream, and a higher
 * arrival rate keeps the visits already drawn, so two versions of a day differ only where their inputs do.
 */
export function sampleScenarios(problem: PlanningProblem, seed: number, stream: string, count: number): Visit[][] {
  const bookedIds = new Set([...problem.bookings, ...problem.wholeDayVisits].map(({ id }) => id));
  return Array.from({ length: count }, (_, index) =>
    sampleScenario(problem, bookedIds, (label) => new Random(seed, stream, index, label)),
  );
}

/** Rounds the sampled arrivals and durations of `scenarios` to the grid that the offline solvers are tuned for. */
export function coarsenScenarios(problem: PlanningProblem, scenarios: Visit[][]): Visit[][] {
  if (problem.isOnPeriodGrid) return scenarios;
  const fixedBookings = new Set(
    problem.bookings.flatMap(({ index, minutes }) => (typeof minutes === 'number' ? index : [])),
  );
  return scenarios.map((visits) =>
    visits.map((visit) => {
      if (fixedBookings.has(visit.booking)) return visit;
      const step = getOfflineStep(problem, visit.demandClass);
      const at = visit.booking < 0 ? floorToGrid(visit.at, problem.start, step) : visit.at;
      return { ...visit, at, minutes: roundDuration(visit.minutes, step) };
    }),
  );
}

export const getOfflineStep = ({ demandClasses, periodMinutes }: PlanningProblem, demandClass: number): number =>
  Math.max(demandClasses[demandClass].timeStep, Math.min(periodMinutes, OFFLINE_STEP_MINUTES));

/** Draws a factor with mean 1 and the coefficient of variation `variation`. */
export function drawGammaFactor(variation: number, random: Random): number {
  return variation > 1e-6 ? random.gamma(1 / variation ** 2, variation ** 2) : 1;
}

export function createBookedVisit({ expectedMinutes }: PlanningProblem, booking: Booking, minutes: number): Visit {
  const { id, demandClass, index, at } = booking;
  return { id, demandClass, booking: index, at, minutes, expectedMinutes: expectedMinutes?.byBooking[index] };
}

function sampleScenario(problem: PlanningProblem, bookedIds: Set<string>, getRandom: (label: string) => Random) {
  const { demandClasses, busyDayCv, start } = problem;
  const visits: Visit[] = [];
  for (const booking of problem.bookings) {
    const { id, minutes, noShowRate, demandClass } = booking;
    const random = getRandom(`booking ${id}`);
    if (random.next() < noShowRate) continue;
    const { timeStep } = demandClasses[demandClass];
    const duration = typeof minutes === 'number' ? minutes : roundDuration(sample(minutes, random), timeStep);
    visits.push(createBookedVisit(problem, booking, duration));
  }

  const busyDayFactor = busyDayCv > 0 ? drawGammaFactor(busyDayCv, getRandom('busy day')) : 1;
  for (const stream of problem.streams) {
    const { demandClass, minutes } = stream;
    const { class: patientClass, language, timeStep } = demandClasses[demandClass];
    const expectedMinutes = problem.expectedMinutes?.byClass[demandClass];
    const random = getRandom(`${patientClass} ${language}`);
    const factor = drawGammaFactor(stream.rateCv, random) * (patientClass === 'emergency' ? busyDayFactor : 1);
    const expected = Math.min(factor * sum(stream.rates), MAX_ARRIVALS);
    // The points of a unit Poisson process below `expected`: a higher rate adds visits and moves none.
    for (let point = -Math.log(random.next()), count = 1; point < expected; point -= Math.log(random.next()), count++) {
      const at = floorToGrid(computeArrivalQuantile(problem, stream, random.next()), start, timeStep);
      let id = `${patientClass === 'emergency' ? 'ED' : 'same-day'}-${language}-${count}`;
      while (bookedIds.has(id)) id += '+';
      const duration = roundDuration(typeof minutes === 'number' ? minutes : sample(minutes, random), timeStep);
      visits.push({ id, demandClass, booking: -1, at, minutes: duration, expectedMinutes });
    }
  }
  return visits;
}

/** Returns the fractional minute by which `share` of the stream's arrivals are expected. */
export function computeArrivalQuantile(
  { start, periodMinutes }: PlanningProblem,
  { rates }: ArrivalStream,
  share: number,
): number {
  let remaining = share * sum(rates) + ROUNDING_TOLERANCE;
  let period = 1;
  while (period < rates.length - 1 && remaining >= rates[period]) remaining -= rates[period++];
  return start + (period - 1 + Math.min(MAX_PERIOD_FRACTION, remaining / rates[period])) * periodMinutes;
}
