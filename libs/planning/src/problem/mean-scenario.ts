import { computeMean, getDistributionMean, sum, type Distribution } from '#statistics';
import type { PlanningProblem, Visit } from './problem.types.js';
import { floorToGrid, roundDuration } from './rounding.js';
import { computeArrivalQuantile, createBookedVisit, getOfflineStep } from './scenario-sampler.js';

/**
 * The scenario of the expected-value problem: every booking is kept, and every duration is its mean. A stream's expected
 * arrivals are rounded to an integer n, and the k-th is at the quantile (k − ½) / n. With `listed`, means and quantiles
 * are those of the listed scenarios.
 */
export function buildMeanScenario(problem: PlanningProblem, listed?: Visit[][]): Visit[] {
  if (listed) return averageScenarios(problem, listed);
  const getMeanDuration = (minutes: Distribution | number, demandClass: number) =>
    typeof minutes === 'number'
      ? minutes
      : roundDuration(getDistributionMean(minutes), getOfflineStep(problem, demandClass));
  return [
    ...problem.bookings.map((booking) =>
      createBookedVisit(problem, booking, getMeanDuration(booking.minutes, booking.demandClass)),
    ),
    ...problem.streams.flatMap((stream, index) => {
      const { demandClass } = stream;
      const [count, step] = [Math.round(sum(stream.rates)), getOfflineStep(problem, demandClass)];
      return Array.from({ length: count }, (_, rank) => ({
        id: `${index}-${rank}`,
        demandClass,
        booking: -1,
        at: floorToGrid(computeArrivalQuantile(problem, stream, (rank + 0.5) / count), problem.start, step),
        minutes: roundDuration(getMeanDuration(stream.minutes, demandClass), step),
        expectedMinutes: problem.expectedMinutes?.byClass[demandClass],
      }));
    }),
  ];
}

function averageScenarios(problem: PlanningProblem, scenarios: Visit[][]): Visit[] {
  const pools = Map.groupBy(scenarios.flat(), ({ booking, demandClass }) => `${booking} ${demandClass}`);
  return [...pools.values()].flatMap((pooled) => {
    const count = Math.round(pooled.length / scenarios.length);
    const step = getOfflineStep(problem, pooled[0].demandClass);
    const minutes = roundDuration(computeMean(pooled.map((visit) => visit.minutes)), step);
    pooled.sort((left, right) => left.at - right.at);
    return Array.from({ length: count }, (_, rank) => ({
      ...pooled[Math.floor(((rank + 0.5) / count) * pooled.length)],
      minutes,
    }));
  });
}
