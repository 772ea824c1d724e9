import { sum } from '#statistics';
import { buildShift, computeFixedCost, findHire, listHireOptions } from './candidates.js';
import { NOBODY } from './problem.types.js';
import type { Hire, HireCandidate, PlanningProblem, Shift, StaffingDecision, TimeInterval } from './problem.types.js';
import { computeLoadPay, computeOffSiteCost } from './shift-rules.js';

export const countDutyMinutes = ({ windows }: Shift): number => sum(windows.map(({ from, to }) => to - from));

/**
 * Returns a maximum matching of `problem.wholeDayVisits` to the staff and the hires of `decision`, as an interpreter or
 * `NOBODY` for each visit. It prefers full-timers, then longer shifts, then interpreters whom other demand needs least.
 * Without `decision`, every candidate is available for their longest hire.
 */
export function matchWholeDayVisits(problem: PlanningProblem, decision?: StaffingDecision): number[] {
  const { wholeDayVisits, demandClasses } = problem;
  const matched = wholeDayVisits.map(() => NOBODY);
  if (matched.length === 0) return matched;
  const visitsByInterpreter: (number[] | undefined)[] = [];
  wholeDayVisits.forEach(({ demandClass }, visit) => {
    for (const interpreter of demandClasses[demandClass].eligible)
      (visitsByInterpreter[interpreter] ??= []).push(visit);
  });
  const augmentMatching = (interpreter: number, tried: Set<number>): boolean => {
    const visits = visitsByInterpreter[interpreter] ?? [];
    const chosen =
      visits.find((visit) => matched[visit] === NOBODY) ??
      visits.find((visit) => !tried.has(visit) && augmentMatching(matched[visit], tried.add(visit)));
    if (chosen !== undefined) matched[chosen] = interpreter;
    return chosen !== undefined;
  };
  const onDuty = problem.candidates.flatMap((candidate) => {
    const hire = decision ? findHire(decision, candidate) : findLongestHire(problem, candidate);
    const shift = buildShift(problem, candidate, hire);
    const minutes = countDutyMinutes(shift);
    const pay = candidate.blocks ? candidate.blocks.rate * minutes : computeLoadPay(shift, minutes);
    return minutes > 0 ? { ...candidate, minutes, pay } : [];
  });
  const scarcity = computeScarcity(problem, onDuty);
  onDuty.sort(
    (left, right) =>
      Number(left.isPartTime) - Number(right.isPartTime) ||
      right.minutes - left.minutes ||
      scarcity[left.interpreter] - scarcity[right.interpreter] ||
      left.languages.length - right.languages.length ||
      left.pay - right.pay,
  );
  // Matched interpreters stay matched, so augmenting in order of preference gives the most preferred set.
  for (const { interpreter } of onDuty) if (matched.includes(NOBODY)) augmentMatching(interpreter, new Set());
  return matched;
}

/** Fixes the matching. Its interpreters take no session, and a part-timer among them is required for the longest hire. */
export function withWholeDayInterpreters<Problem extends PlanningProblem>(
  problem: Problem,
  wholeDayInterpreters: number[],
): Problem {
  const candidates = problem.candidates.map((candidate): HireCandidate => {
    if (!wholeDayInterpreters.includes(candidate.interpreter)) return candidate;
    if (candidate.status === 'staff') return { ...candidate, posted: true };
    const hire = findLongestHire(problem, candidate);
    const blocks = candidate.blocks && { ...candidate.blocks, pinned: hire ? { from: hire.from, to: hire.to } : null };
    return { ...candidate, posted: true, status: 'required', blocks };
  });
  return { ...problem, candidates, wholeDayInterpreters };
}

/** The cost of the whole-day visits beyond fixed costs: pay for the shift, and waiting for the minutes outside it. */
export function computeWholeDayCost(
  problem: PlanningProblem,
  decision: StaffingDecision,
  wholeDayInterpreters: number[],
): number {
  const costs = problem.wholeDayVisits.map((visit, index) => {
    const candidate = problem.candidates.find(({ interpreter }) => interpreter === wholeDayInterpreters[index]);
    if (!candidate) return computeOffSiteCost(problem, visit);
    const shift = buildShift(problem, candidate, findHire(decision, candidate));
    const dutyMinutes = countDutyMinutes(shift);
    const { waitRate } = problem.demandClasses[visit.demandClass];
    return computeLoadPay(shift, dutyMinutes) + waitRate * (visit.minutes - dutyMinutes);
  });
  return sum(costs);
}

function findLongestHire(problem: PlanningProblem, candidate: HireCandidate): Hire | undefined {
  const countMinutes = ({ from, to }: TimeInterval) => Math.min(to, problem.end) - Math.max(from, problem.start);
  return listHireOptions(problem, candidate).sort(
    (left, right) =>
      countMinutes(right) - countMinutes(left) ||
      computeFixedCost(candidate, left) - computeFixedCost(candidate, right),
  )[0];
}

/** By interpreter: the expected visits that they may serve, each divided by the squared count of eligible interpreters. */
function computeScarcity({ demandClasses, bookings, streams }: PlanningProblem, onDuty: HireCandidate[]): number[] {
  const scarcity: number[] = [];
  for (const { interpreter } of onDuty) scarcity[interpreter] = 0;
  const demands = [
    ...bookings.map(({ demandClass }) => ({ demandClass, visitCount: 1 })),
    ...streams.map(({ demandClass, rates }) => ({ demandClass, visitCount: sum(rates) })),
  ];
  for (const { demandClass, visitCount } of demands) {
    const eligible = demandClasses[demandClass].eligible.filter((interpreter) => interpreter in scarcity);
    for (const interpreter of eligible) scarcity[interpreter] += visitCount / eligible.length ** 2;
  }
  return scarcity;
}
