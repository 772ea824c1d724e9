// Derives the period solver's input from a `PlanningProblem`, and converts its result back.
import { DAY_LIMITS } from '../../problem/day-file/day-file.types.js';
import {
  buildOffSiteSchedule,
  computeGcd,
  computeLoadPay,
  computeOffSiteCost,
  findNextStart,
  followsSessionRules,
  NOBODY,
  type PlanningProblem,
  type Visit,
} from '../../problem/index.js';
import { buildOfflineSolution } from '../offline-solution.js';
import type { OfflineSolution } from '../offline-solver.types.js';
import type { PeriodDay, PeriodInterpreter, PeriodScenario, PeriodVisit } from './period-day.types.js';
import type { PeriodSolution, Pins } from './period-solution.types.js';

/** Returns the longest period on which `problem` and `scenarios` can be restated exactly, if there is one. */
export function findPeriodMinutes(problem: PlanningProblem, scenarios: Visit[][]): number | undefined {
  const { start, end, candidates } = problem;
  let step = problem.periodMinutes;
  if (problem.isOnPeriodGrid) return step;
  if (!followsSessionRules(problem)) return undefined;
  for (const { from, to } of candidates.flatMap(({ shift }) => shift.windows))
    step = computeGcd(computeGcd(from - start, step), to - start);
  for (const visits of scenarios) {
    for (const { at, minutes } of visits) {
      if (!Number.isInteger(minutes) || minutes === 0) return undefined;
      step = computeGcd(computeGcd(at - start, step), minutes);
    }
  }
  return (end - start) / step <= DAY_LIMITS.periods ? step : undefined;
}

/** A problem that follows the paper's rules, restated in periods of `step` minutes. */
export class PeriodModel {
  readonly day: PeriodDay;
  readonly pins: Required<Pins>;
  private readonly step: number;

  /** `scenarios` must include all that are converted later. */
  constructor(
    private readonly problem: PlanningProblem,
    scenarios: Visit[][],
  ) {
    const step = findPeriodMinutes(problem, scenarios);
    if (step === undefined) throw new RangeError('`problem` cannot be restated in periods');
    this.step = step;
    const { start, end, candidates } = problem;
    const periods = (end - start) / step;
    const indices = new Map(
      candidates.flatMap(({ interpreter, posted }, index) => (posted ? [] : [[interpreter, index]])),
    );
    this.day = {
      periods,
      interpreters: candidates.map(({ id, status, fee, shift }) => ({
        id,
        partTime: status !== 'staff',
        fixedCost: fee,
        mayStart: Array.from({ length: periods + 1 }, (_, period) => {
          const minute = start + (period - 1) * step;
          return findNextStart(shift.windows, minute) === minute;
        }),
        covered: shift.covered / step,
        rate: shift.loadRate * step,
        increment: shift.increment / step,
      })),
      demandClasses: problem.demandClasses.map(({ eligible }) => ({
        eligible: eligible.flatMap((interpreter) => indices.get(interpreter) ?? []),
      })),
      wholeDay: problem.wholeDayInterpreters ? [] : this.toScenario(problem.wholeDayVisits),
    };
    const listByStatus = (status: string) =>
      [...candidates.keys()].filter((index) => candidates[index].status === status);
    this.pins = { pinnedIn: listByStatus('required'), pinnedOut: listByStatus('barred') };
  }

  toScenario(visits: Visit[]): PeriodScenario {
    const { problem, step } = this;
    return visits.map((visit) => ({
      demandClass: visit.demandClass,
      arrival: (visit.at - problem.start) / step + 1,
      length: visit.minutes / step,
      waitCost: problem.demandClasses[visit.demandClass].waitRate * step,
      unservedCost: computeOffSiteCost(problem, visit),
    }));
  }

  toOfflineSolution(scenarios: Visit[][], solution: PeriodSolution): OfflineSolution {
    const { problem, step } = this;
    const toInterpreter = (index: number) => (index === NOBODY ? NOBODY : problem.candidates[index].interpreter);
    const schedules = solution.schedules.map(({ interpreter, start }, scenario) => {
      const schedule = buildOffSiteSchedule(problem, scenarios[scenario]);
      interpreter.forEach((index, visit) => {
        if (index === NOBODY) return;
        schedule.interpreter[visit] = toInterpreter(index);
        schedule.start[visit] = problem.start + (start[visit] - 1) * step;
      });
      return schedule;
    });
    return buildOfflineSolution(problem, scenarios, {
      decision: solution.hires.map((index) => ({
        interpreter: toInterpreter(index),
        from: problem.start,
        to: problem.end,
      })),
      wholeDayInterpreters: problem.wholeDayInterpreters ?? solution.wholeDay.map(toInterpreter),
      schedules,
      gap: solution.objective - solution.lowerBound,
      timedOut: solution.timedOut,
    });
  }
}

/** Overtime or extra-time pay for `load` periods of sessions. It is 0 for no load, and non-decreasing. */
export const computePeriodPay = ({ covered, rate, increment }: PeriodInterpreter, load: number): number =>
  computeLoadPay({ covered, loadRate: rate, increment }, load);

export const countPeriodsOnDuty = ({ mayStart }: PeriodInterpreter): number => mayStart.filter(Boolean).length;

/** `computeWholeDayCost` for one visit and interpreter, in periods. */
export function computePostingCost(day: PeriodDay, interpreter: PeriodInterpreter, { waitCost }: PeriodVisit): number {
  const onDuty = countPeriodsOnDuty(interpreter);
  return computePeriodPay(interpreter, onDuty) + waitCost * (day.periods - onDuty);
}
