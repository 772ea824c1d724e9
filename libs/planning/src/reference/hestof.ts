import {
  buildShifts,
  computeOffSiteCost,
  computeUnservedCost,
  computeWholeDayCost,
  matchWholeDayVisits,
  NEVER,
  RouteState,
  sumFixedCosts,
} from '../problem/index.js';
import type { PlanningProblem, StaffingDecision, Visit } from '../problem/index.js';

/** Returns the cost of `decision` in each scenario under the paper's HESTOF heuristic, fixed costs included. */
export function scoreWithHestof(problem: PlanningProblem, decision: StaffingDecision, scenarios: Visit[][]): number[] {
  const matching = problem.wholeDayInterpreters ?? matchWholeDayVisits(problem, decision);
  const fixedCost = sumFixedCosts(problem, decision) + computeWholeDayCost(problem, decision, matching);
  // The paper's array order: full-timers, then part-timers, single languages first.
  const candidates = problem.candidates
    .filter(({ interpreter }) => !matching.includes(interpreter))
    .sort(
      (left, right) =>
        Number(left.isPartTime) - Number(right.isPartTime) || left.languages.length - right.languages.length,
    );
  const states = buildShifts({ ...problem, candidates }, decision).map((shift) => new RouteState(problem, shift));
  const eligibility: boolean[][] = [];
  const getEligibility = (demandClass: number) =>
    (eligibility[demandClass] ??= states.map(({ shift }) =>
      problem.demandClasses[demandClass].eligible.includes(shift.interpreter),
    ));
  return scenarios.map((visits) => fixedCost + scoreScenario(problem, states, getEligibility, visits));
}

/** Each free interpreter in turn takes the visit whose waiting penalty would be highest a period later. */
function scoreScenario(
  problem: PlanningProblem,
  states: RouteState[],
  getEligibility: (demandClass: number) => boolean[],
  visits: Visit[],
): number {
  const { demandClasses, periodMinutes } = problem;
  const arrivals = visits.toSorted((left, right) => right.at - left.at);
  const queue: Visit[] = [];
  let cost = 0;
  for (const state of states) state.reset();
  for (let now = arrivals.at(-1)?.at ?? NEVER; now < NEVER;) {
    while (arrivals.at(-1)?.at === now) queue.push(arrivals.pop() as Visit);
    for (let index = 0; index < states.length && queue.length > 0; index++) {
      const state = states[index];
      if (state.free > now) continue;
      let chosen = -1;
      for (let position = 0, maxPenalty = -1; position < queue.length; position++) {
        const visit = queue[position];
        const penalty = demandClasses[visit.demandClass].waitRate * (now + periodMinutes - visit.at);
        if (penalty <= maxPenalty || !getEligibility(visit.demandClass)[index] || state.findBestStart(visit) > now)
          continue;
        maxPenalty = penalty;
        chosen = position;
      }
      if (chosen < 0) continue;
      const [visit] = queue.splice(chosen, 1);
      cost += demandClasses[visit.demandClass].waitRate * (now - visit.at);
      state.serve(visit, now);
    }
    let nextEvent = arrivals.at(-1)?.at ?? NEVER;
    for (let position = queue.length - 1; position >= 0; position--) {
      const visit = queue[position];
      const { waitRate, remoteRate } = demandClasses[visit.demandClass];
      const isEligible = getEligibility(visit.demandClass);
      let start = NEVER;
      for (let index = 0; index < states.length; index++)
        if (isEligible[index] && states[index].free < start)
          start = Math.min(start, states[index].findBestStart(visit));
      // The paper has no phone or video. As an estimate of hindsight, this choice may use the true durations.
      if (start < NEVER && !(remoteRate * visit.minutes < waitRate * (start - now))) {
        nextEvent = Math.min(nextEvent, Math.max(start, now + 1));
        continue;
      }
      cost += Math.min(
        computeUnservedCost(problem, visit),
        waitRate * (now - visit.at) + computeOffSiteCost(problem, visit),
      );
      queue.splice(position, 1);
    }
    now = nextEvent;
  }
  return states.reduce((total, { dutyPay, callPay }) => total + dutyPay + callPay, cost);
}
