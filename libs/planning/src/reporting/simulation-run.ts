import {
  buildShift,
  buildShifts,
  computeFixedCost,
  computeLoadPay,
  computeUnservedCost,
  countDutyMinutes,
  findHire,
  NOBODY,
  REMOTE,
  replayRoutes,
  type PlanningProblem,
  type Schedule,
  type StaffingDecision,
  type Visit,
} from '../problem/index.js';
import type { SimulationRun } from './outcome-summary.js';
import type { DispatchMode } from './plan.types.js';
import type { PlayedDay, PlayedShift, PlayedVisit } from './replay.types.js';

interface ScheduledDecision {
  decision: StaffingDecision;
  /** By scenario. */
  schedules: Schedule[];
  /** Defaults to the problem's matching. */
  wholeDayInterpreters?: number[];
}

/** Itemizes the cost of each schedule by visit and by interpreter. `problem` is the whole day. */
export function createRun(
  problem: PlanningProblem,
  scenarios: Visit[][],
  { decision, schedules, wholeDayInterpreters = problem.wholeDayInterpreters ?? [] }: ScheduledDecision,
  dispatch: DispatchMode,
): SimulationRun {
  const { candidates } = problem;
  const shifts = buildShifts(problem, decision);
  const wholeDay = itemizeWholeDay(problem, decision, wholeDayInterpreters);
  const fixedCosts = candidates.map((candidate) => computeFixedCost(candidate, findHire(decision, candidate)));
  const days = scenarios.map((visits, scenario): PlayedDay => {
    const { interpreter, start } = schedules[scenario];
    const routes = replayRoutes(problem, shifts, visits, schedules[scenario]);
    const routeByInterpreter = new Map(routes.map((route) => [route.shift.interpreter, route]));
    const busyMinutes = candidates.map(() => 0);
    for (const [index, { minutes }] of visits.entries())
      if (interpreter[index] >= 0) busyMinutes[interpreter[index]] += minutes;
    const playedShifts = candidates.flatMap(({ id, isPartTime }, index): PlayedShift | [] => {
      const posting = wholeDay.postings.get(index);
      if (!posting && fixedCosts[index] === 0 && busyMinutes[index] === 0) return [];
      const { dutyPay = 0, callPay = 0 } = posting ?? routeByInterpreter.get(index) ?? {};
      return {
        interpreter: id,
        fixed: fixedCosts[index],
        overtime: isPartTime ? 0 : dutyPay,
        extraTime: isPartTime ? dutyPay + callPay : callPay,
        busyMinutes: posting?.minutes ?? busyMinutes[index],
      };
    });
    const playedVisits = visits.map((visit, index) =>
      createPlayedVisit(problem, visit, interpreter[index], start[index]),
    );
    return { visits: playedVisits.concat(wholeDay.visits), shifts: playedShifts };
  });
  return { dispatch, days, scenarios, wholeDay: wholeDayInterpreters };
}

/** As in the paper, a whole-day inpatient counts as waiting while their interpreter is off duty. */
function itemizeWholeDay(problem: PlanningProblem, decision: StaffingDecision, interpreters: number[]) {
  const postings = new Map<number, { dutyPay: number; callPay: number; minutes: number }>();
  const visits = problem.wholeDayVisits.map((visit, index) => {
    const interpreter = interpreters[index];
    if (interpreter === NOBODY) {
      const isRemote =
        problem.demandClasses[visit.demandClass].remoteRate * visit.minutes <= computeUnservedCost(problem, visit);
      return createPlayedVisit(problem, visit, isRemote ? REMOTE : NOBODY, visit.at);
    }
    const candidate = problem.candidates[interpreter];
    const shift = buildShift(problem, candidate, findHire(decision, candidate));
    const minutes = countDutyMinutes(shift);
    postings.set(interpreter, { dutyPay: computeLoadPay(shift, minutes), callPay: 0, minutes });
    return createPlayedVisit(problem, { ...visit, minutes }, interpreter, problem.end - minutes);
  });
  return { visits, postings };
}

/** `assignee` is an interpreter, `REMOTE` or `NOBODY`. */
function createPlayedVisit(problem: PlanningProblem, visit: Visit, assignee: number, start: number): PlayedVisit {
  const { id, at, minutes } = visit;
  const { class: patientClass, language, waitRate, vendor } = problem.demandClasses[visit.demandClass];
  const usedVendor = assignee === REMOTE ? vendor : null;
  const played: PlayedVisit = {
    patient: id,
    class: patientClass,
    language,
    mode: assignee === NOBODY ? 'none' : assignee === REMOTE ? 'remote' : 'on-site',
    interpreter: assignee < 0 ? null : problem.candidates[assignee].id,
    start: assignee === NOBODY ? null : start,
    waitMinutes: assignee === NOBODY ? 0 : start - at,
    minutes,
    paidToVendor: usedVendor ? usedVendor.price * minutes : 0,
    waitingCost: assignee === NOBODY ? computeUnservedCost(problem, visit) : waitRate * (start - at),
    remotePenalty: usedVendor ? usedVendor.penalty * minutes : 0,
  };
  if (usedVendor?.id !== undefined) played.vendor = usedVendor.id;
  return played;
}
