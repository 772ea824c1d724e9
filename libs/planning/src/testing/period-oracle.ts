import { NOBODY } from '../problem/index.js';
import { computePeriodPay, countPeriodsOnDuty, computePostingCost } from '../offline/period/period-day.js';
import type { PeriodDay, PeriodScenario } from '../offline/period/period-day.types.js';
import type { PeriodSolution } from '../offline/period/period-solution.types.js';

const sumAmounts = (amounts: number[]) => amounts.reduce((sum, amount) => sum + amount, 0);

export function listPartTimers(day: PeriodDay): number[] {
  return [...day.interpreters.keys()].filter((index) => day.interpreters[index].partTime);
}

/** The least cost over every team, matching of whole-day inpatients, and start of every session. */
export function solvePeriodsByBruteForce(
  day: PeriodDay,
  scenarios: PeriodScenario[],
  pinnedIn: number[] = [],
  pinnedOut: number[] = [],
): number {
  const staff = [...day.interpreters.keys()].filter((index) => !pinnedOut.includes(index));
  const routeCosts = scenarios.map((patients) =>
    day.interpreters.map((_, index) => computeCostsBySubset(day, patients, index)),
  );
  let min = Infinity;
  for (const matching of listBestMatchings(day, staff)) {
    const optional = listPartTimers(day).filter(
      (index) => staff.includes(index) && ![...pinnedIn, ...matching].includes(index),
    );
    for (let choice = 0; choice < 1 << optional.length; choice++) {
      const present = staff.filter((index) => !optional.includes(index) || choice & (1 << optional.indexOf(index)));
      const working = present.filter((index) => !matching.includes(index));
      const recourse = scenarios.map((patients, scenario) =>
        computeMinPartitionCost(
          patients,
          working.map((index) => routeCosts[scenario][index]),
        ),
      );
      min = Math.min(min, computeCertainCost(day, present, matching) + sumAmounts(recourse) / scenarios.length);
    }
  }
  return min;
}

/** The cost of a result, from its schedules alone. Throws when they break a rule. */
export function auditSolution(
  day: PeriodDay,
  scenarios: PeriodScenario[],
  { hires, wholeDay, schedules }: PeriodSolution,
): number {
  const assertRule = (holds: boolean, rule: string) => {
    if (!holds) throw new Error(`Broken rule: ${rule}`);
  };
  const canServe = (index: number, demandClass: number) =>
    day.demandClasses[demandClass].eligible.includes(index) &&
    (!day.interpreters[index].partTime || hires.includes(index));
  wholeDay.forEach((index, patient) =>
    assertRule(
      index === NOBODY || (canServe(index, day.wholeDay[patient].demandClass) && wholeDay.indexOf(index) === patient),
      'posting',
    ),
  );
  const costs = scenarios.map((patients, scenario) => {
    const busy = day.interpreters.map(() => new Set<number>());
    const waiting = patients.map(({ demandClass, arrival, length, waitCost, unservedCost }, patient) => {
      const [index, start] = [schedules[scenario].interpreter[patient], schedules[scenario].start[patient]];
      if (index === NOBODY) return unservedCost;
      assertRule(canServe(index, demandClass) && !wholeDay.includes(index), 'eligibility');
      assertRule(start >= arrival && day.interpreters[index].mayStart[start] === true, 'start');
      for (let period = start; period < start + length; period++) {
        assertRule(!busy[index].has(period), 'overlap');
        busy[index].add(period);
      }
      return waitCost * (start - arrival);
    });
    return (
      sumAmounts(waiting) +
      sumAmounts(busy.map((periods, index) => computePeriodPay(day.interpreters[index], periods.size)))
    );
  });
  return computeCertainCost(day, hires, wholeDay) + sumAmounts(costs) / scenarios.length;
}

function computeCertainCost(day: PeriodDay, present: number[], matching: number[]): number {
  const posts = day.wholeDay.map((patient, index) =>
    matching[index] === NOBODY
      ? patient.unservedCost
      : computePostingCost(day, day.interpreters[matching[index]], patient),
  );
  return sumAmounts(posts) + sumAmounts(present.map((index) => day.interpreters[index].fixedCost));
}

/** Those that cover the most inpatients, and of these the ones with the most full-timers. */
function listBestMatchings(day: PeriodDay, staff: number[]): number[][] {
  let matchings: number[][] = [[]];
  for (const { demandClass } of day.wholeDay) {
    const able = day.demandClasses[demandClass].eligible.filter(
      (index) => staff.includes(index) && countPeriodsOnDuty(day.interpreters[index]) > 0,
    );
    matchings = matchings.flatMap((matching) =>
      [NOBODY, ...able.filter((index) => !matching.includes(index))].map((index) => [...matching, index]),
    );
  }
  const rank = (matching: number[]) =>
    sumAmounts(matching.map((index) => (index === NOBODY ? 0 : day.interpreters[index].partTime ? 100 : 101)));
  const best = Math.max(...matchings.map(rank));
  return matchings.filter((matching) => rank(matching) === best);
}

/** What it costs one interpreter to serve each subset of the patients, trying every start. */
function computeCostsBySubset(day: PeriodDay, patients: PeriodScenario, index: number): number[] {
  const interpreter = day.interpreters[index];
  const min = new Array(1 << patients.length).fill(Infinity);
  const seen = new Map<number, number>();
  const visit = (period: number, subset: number, load: number, waiting: number) => {
    min[subset] = Math.min(min[subset], waiting + computePeriodPay(interpreter, load));
    if (period > day.periods || (seen.get(subset * 1000 + period) ?? Infinity) <= waiting) return;
    seen.set(subset * 1000 + period, waiting);
    patients.forEach(({ demandClass, arrival, length, waitCost }, patient) => {
      if (subset & (1 << patient) || arrival > period || !interpreter.mayStart[period]) return;
      if (!day.demandClasses[demandClass].eligible.includes(index)) return;
      visit(period + length, subset | (1 << patient), load + length, waiting + waitCost * (period - arrival));
    });
    visit(period + 1, subset, load, waiting);
  };
  visit(1, 0, 0, 0);
  return min;
}

function computeMinPartitionCost(patients: PeriodScenario, routeCosts: number[][]): number {
  let min = Array.from({ length: 1 << patients.length }, (_, subset) =>
    sumAmounts(patients.map(({ unservedCost }, patient) => (subset & (1 << patient) ? unservedCost : 0))),
  );
  for (const costs of routeCosts) {
    min = min.map((cost, subset, earlier) => {
      for (let part = subset; part > 0; part = (part - 1) & subset)
        cost = Math.min(cost, costs[part] + earlier[subset ^ part]);
      return cost;
    });
  }
  return min[min.length - 1];
}
