import {
  buildOffSiteSchedule,
  computeOffSiteCost,
  computeScheduleCost,
  NEVER,
  RouteState,
} from '../../problem/index.js';
import type { PlanningProblem, Schedule, Shift, Visit } from '../../problem/index.js';

/** Gives each visit, in order of arrival, to whoever can start first, if waiting costs less than phone or video. */
export function buildGreedySchedule(
  problem: PlanningProblem,
  shifts: Shift[],
  visits: Visit[],
): { schedule: Schedule; cost: number } {
  const states = new Map(shifts.map((shift) => [shift.interpreter, new RouteState(problem, shift)]));
  const statesByClass: RouteState[][] = [];
  const schedule = buildOffSiteSchedule(problem, visits);
  for (const index of [...visits.keys()].sort((left, right) => visits[left].at - visits[right].at)) {
    const visit = visits[index];
    const { eligible, waitRate } = problem.demandClasses[visit.demandClass];
    let earliest = Math.min(NEVER, waitRate > 0 ? visit.at + computeOffSiteCost(problem, visit) / waitRate : NEVER);
    let chosen: RouteState | undefined;
    for (const state of (statesByClass[visit.demandClass] ??= eligible.flatMap(
      (interpreter) => states.get(interpreter) ?? [],
    ))) {
      const start = state.free < earliest ? state.findBestStart(visit) : NEVER;
      if (start >= earliest) continue;
      [earliest, chosen] = [start, state];
      if (start === visit.at) break;
    }
    if (!chosen) continue;
    chosen.serve(visit, earliest);
    schedule.interpreter[index] = chosen.shift.interpreter;
    schedule.start[index] = earliest;
  }
  return { schedule, cost: computeScheduleCost(problem, shifts, visits, schedule) };
}
