import { computeMean, computePercentile, computeStandardError, sum } from '#statistics';
import { PATIENT_CLASSES, type PatientClass } from '../problem/day-file/day-file.types.js';
import type { PlanningProblem } from '../problem/index.js';
import type { CostParts, DispatchMode, MoneySplit, Outcome, ServiceLevel, TargetResult } from './plan.types.js';
import type { PlayedDay, PlayedVisit } from './replay.types.js';

/** The itemized outcome of a decision in each scenario. */
export interface SimulationRun {
  dispatch: DispatchMode;
  /** In each, the scenario's patients come first and in its order, and then the whole-day inpatients. */
  days: PlayedDay[];
  scenarios: { demandClass: number; booking: number }[][];
  /** For each whole-day inpatient: an interpreter, or `NOBODY`. */
  wholeDay: number[];
}

type DayCosts = CostParts & Pick<MoneySplit, 'paidToVendors' | 'remotePenalty'>;

export function summarizeRun(
  problem: PlanningProblem,
  { dispatch, days }: SimulationRun,
): { outcome: Outcome; targets: TargetResult[] } {
  const dayCosts = days.map(computeDayCosts);
  const costs = dayCosts.map(sumParts);
  const computeMeanPart = (name: keyof DayCosts) => computeMean(dayCosts.map((dayCost) => dayCost[name]));
  const [fixed, waiting, overtime, extraTime] = [
    computeMeanPart('fixed'),
    computeMeanPart('waiting'),
    computeMeanPart('overtime'),
    computeMeanPart('extraTime'),
  ];
  const [paidToVendors, remotePenalty] = [computeMeanPart('paidToVendors'), computeMeanPart('remotePenalty')];
  const visits = days.flatMap((played) => played.visits);
  const [byClass, byLanguage] = [groupBy(visits, 'class'), groupBy(visits, 'language')];
  const computeLevels = (groups: Map<string, PlayedVisit[]>, order: readonly string[]) =>
    Object.fromEntries(
      order
        .filter((key) => groups.has(key))
        .map((key) => [key, computeServiceLevel(groups.get(key) ?? [], days.length)]),
    );
  const outcome = {
    dispatch,
    scenarios: days.length,
    cost: computeMean(costs),
    costSd: computeStandardError(costs),
    p90Cost: computePercentile(costs, 0.9),
    parts: { fixed, waiting, overtime, extraTime, remote: computeMeanPart('remote') },
    money: { paid: fixed + overtime + extraTime + paidToVendors, paidToVendors, waiting, remotePenalty },
    overall: computeServiceLevel(visits, days.length),
    byClass: computeLevels(byClass, PATIENT_CLASSES),
    byLanguage: computeLevels(byLanguage, [...byLanguage.keys()].sort()),
  };
  return { outcome, targets: PATIENT_CLASSES.flatMap((name) => checkTarget(problem, name, byClass.get(name) ?? [])) };
}

/** What each scenario cost in all. */
export const listDailyCosts = ({ days }: Pick<SimulationRun, 'days'>): number[] =>
  days.map((played) => sumParts(computeDayCosts(played)));

const sumParts = ({ fixed, waiting, overtime, extraTime, remote }: CostParts) =>
  fixed + waiting + overtime + extraTime + remote;

function computeDayCosts({ visits, shifts }: PlayedDay): DayCosts {
  const paidToVendors = sum(visits.map((visit) => visit.paidToVendor));
  const remotePenalty = sum(visits.map((visit) => visit.remotePenalty));
  return {
    fixed: sum(shifts.map((shift) => shift.fixed)),
    waiting: sum(visits.map((visit) => visit.waitingCost)),
    overtime: sum(shifts.map((shift) => shift.overtime)),
    extraTime: sum(shifts.map((shift) => shift.extraTime)),
    remote: paidToVendors + remotePenalty,
    paidToVendors,
    remotePenalty,
  };
}

function groupBy(visits: PlayedVisit[], key: 'class' | 'language'): Map<string, PlayedVisit[]> {
  const groups = new Map<string, PlayedVisit[]>();
  for (const visit of visits) if (!groups.get(visit[key])?.push(visit)) groups.set(visit[key], [visit]);
  return groups;
}

const listWaits = (visits: PlayedVisit[]) =>
  visits.filter(({ mode }) => mode !== 'none').map(({ waitMinutes }) => waitMinutes);

function computeServiceLevel(visits: PlayedVisit[], days: number): ServiceLevel {
  const patients = visits.length;
  const waits = listWaits(visits);
  return {
    patients: patients / days,
    served: patients === 0 ? 1 : waits.length / patients,
    remote: patients === 0 ? 0 : visits.filter(({ mode }) => mode === 'remote').length / patients,
    meanWaitMinutes: computeMean(waits),
    p90WaitMinutes: computePercentile(waits, 0.9),
  };
}

function checkTarget(problem: PlanningProblem, patientClass: PatientClass, visits: PlayedVisit[]): TargetResult[] {
  const target = problem.targets[patientClass];
  if (!target) return [];
  const onTime = listWaits(visits).filter((wait) => wait <= target.withinMinutes).length;
  const achieved = visits.length === 0 ? 1 : onTime / visits.length;
  return [{ class: patientClass, ...target, achieved, met: achieved >= target.share }];
}
