import { NOBODY, REMOTE } from './problem.types.js';
import type { PlanningProblem, Schedule, Shift, Visit } from './problem.types.js';
import { RouteState, computeUnservedCost } from './shift-rules.js';

/** Returns each interpreter's state after their sessions in the schedule. */
export function replayRoutes(
  problem: PlanningProblem,
  shifts: Shift[],
  visits: Visit[],
  { interpreter, start }: Schedule,
): RouteState[] {
  const routes: (number[] | undefined)[] = [];
  for (let visit = 0; visit < visits.length; visit++)
    if (interpreter[visit] >= 0) (routes[interpreter[visit]] ??= []).push(visit);
  return shifts.map((shift) => {
    const state = new RouteState(problem, shift);
    const route = routes[shift.interpreter] ?? [];
    if (route.length > 1) route.sort((left, right) => start[left] - start[right]);
    for (const visit of route) state.serve(visits[visit], start[visit]);
    return state;
  });
}

/** The cost of a visit's wait and of its phone or video. `assignee` is the interpreter, `REMOTE` or `NOBODY`. */
export function computeVisitCost(problem: PlanningProblem, visit: Visit, assignee: number, start: number): number {
  if (assignee === NOBODY) return computeUnservedCost(problem, visit);
  const { waitRate, remoteRate } = problem.demandClasses[visit.demandClass];
  return waitRate * (start - visit.at) + (assignee === REMOTE ? remoteRate * visit.minutes : 0);
}

/** The second-stage cost of `schedule`: waiting, phone and video, overtime and call-outs. */
export function computeScheduleCost(
  problem: PlanningProblem,
  shifts: Shift[],
  visits: Visit[],
  schedule: Schedule,
): number {
  let cost = 0;
  visits.forEach(
    (visit, index) => (cost += computeVisitCost(problem, visit, schedule.interpreter[index], schedule.start[index])),
  );
  for (const { dutyPay, callPay } of replayRoutes(problem, shifts, visits, schedule)) cost += dutyPay + callPay;
  return cost;
}

/** Nobody on site: each visit has phone or video from its arrival, or nothing if that costs less. */
export function buildOffSiteSchedule(problem: PlanningProblem, visits: Visit[]): Schedule {
  const isRemote = (visit: Visit) =>
    problem.demandClasses[visit.demandClass].remoteRate * visit.minutes <= computeUnservedCost(problem, visit);
  return { interpreter: visits.map((visit) => (isRemote(visit) ? REMOTE : NOBODY)), start: visits.map(({ at }) => at) };
}
