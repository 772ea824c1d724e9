import { LRUCache } from 'lru-cache';
import { getDistributionMean } from '#statistics';
import type { WorkMeter } from '../offline/work-meter.js';
import {
  buildShifts,
  computeScheduleCost,
  computeVisitCost,
  countExpectedVisits,
  getDecisionKey,
  NOBODY,
  sumFixedCosts,
  type PlanningProblem,
  type Schedule,
  type Shift,
  type StaffingDecision,
  type TimeInterval,
  type Visit,
} from '../problem/index.js';
import { Simulator } from '../simulation/simulator.js';
import type { CandidateClasses } from './candidate-classes.js';
import { raceScenarios, UnmetDemandTally, type Evaluator, type RaceOptions, type UnmetDemand } from './evaluator.js';

const WORK_PER_STEP = 10;
const WORK_PER_VISIT = 600;
/** In a group with more visits, two decisions are compared only around the hours in which they differ. */
export const MAX_WHOLE_DAY_VISITS = 25;
const WINDOW_MARGIN_MINUTES = 45;
const MIN_TALLY_SCENARIOS = 2;
const MAX_TALLY_VISITS = 600;
const MAX_CACHED_TRIALS = 3000;
const MAX_CACHED_WINDOWS = 40;

export interface SimulationEvaluatorOptions {
  classes: CandidateClasses;
  getScenario: (index: number) => Visit[];
  /** The scenarios that a comparison normally uses. */
  scenarioCount: number;
  /** The scenarios that may be used to confirm a narrow gain. */
  maxScenarioCount: number;
  meter: WorkMeter;
  isOutOfTime: () => boolean;
  /** Cuts short a simulation of a large group, whose result is then meaningless. */
  deadline?: number;
  /** Dollars added for each visit that misses its service target. */
  latePenalty?: number;
}

/** The part of a language group's day that lies in a time interval. */
interface DayWindow extends TimeInterval {
  problem: PlanningProblem;
  scenarios: Visit[][];
}

/** The simulated costs of one decision in one window, by scenario. */
interface Trial {
  shifts: Shift[];
  simulator?: Simulator;
  costs: number[];
}

export const computeSimulationWork = (steps: number, visits: number): number =>
  WORK_PER_STEP * steps + WORK_PER_VISIT * (visits + 1);

/** Evaluates decisions by simulation. Each decision is simulated at most once in each window and scenario. */
export class SimulationEvaluator implements Evaluator {
  private readonly windows = new LRUCache<string, DayWindow>({ max: MAX_CACHED_WINDOWS });
  private readonly trials = new LRUCache<string, Trial>({ max: MAX_CACHED_TRIALS });
  private readonly visitCount: number;
  private readonly isLarge: boolean;
  private latestTally?: { key: string; unmetDemand: UnmetDemand[] };

  constructor(
    private readonly problem: PlanningProblem,
    private readonly options: SimulationEvaluatorOptions,
  ) {
    this.visitCount = countExpectedVisits(problem);
    this.isLarge = this.visitCount > MAX_WHOLE_DAY_VISITS;
  }

  compare(base: StaffingDecision, neighbor: StaffingDecision, threshold = Infinity): number {
    return this.race(base, neighbor, threshold, {});
  }

  /** Like `compare` with a threshold of 0, but never on fewer than `scenarioCount` scenarios while there is time. */
  measure(base: StaffingDecision, neighbor: StaffingDecision): number {
    return this.race(base, neighbor, 0, { minCount: this.options.scenarioCount });
  }

  listUnmetDemand(decision: StaffingDecision): UnmetDemand[] {
    const key = getDecisionKey(decision);
    if (this.latestTally?.key === key) return this.latestTally.unmetDemand;
    const { scenarioCount, isOutOfTime } = this.options;
    const affordableCount = Math.max(MIN_TALLY_SCENARIOS, Math.ceil(MAX_TALLY_VISITS / this.visitCount));
    const count = Math.min(scenarioCount, affordableCount);
    const window = this.getWindow(undefined);
    const trial = this.getTrial(window, decision);
    const tally = new UnmetDemandTally();
    for (let scenario = 0; scenario < count && !isOutOfTime(); scenario++) {
      const { interpreter, start } = this.simulate(window, trial, scenario);
      window.scenarios[scenario].forEach((visit, index) => {
        const cost = computeVisitCost(this.problem, visit, interpreter[index], start[index]);
        tally.add(visit, (cost + this.getLatePenalty(visit, interpreter[index], start[index])) / count);
      });
    }
    trial.simulator = undefined;
    this.latestTally = { key, unmetDemand: tally.list() };
    return this.latestTally.unmetDemand;
  }

  private race(base: StaffingDecision, neighbor: StaffingDecision, threshold: number, race: RaceOptions): number {
    const { classes, scenarioCount, maxScenarioCount, isOutOfTime } = this.options;
    const window = this.getWindow(this.isLarge ? classes.findChangedInterval(base, neighbor) : undefined);
    const [before, after] = [this.getTrial(window, base), this.getTrial(window, neighbor)];
    const fixedChange = sumFixedCosts(this.problem, neighbor) - sumFixedCosts(this.problem, base);
    const getCost = (trial: Trial, scenario: number) => {
      if (scenario >= trial.costs.length) this.simulate(window, trial, scenario);
      return trial.costs[scenario];
    };
    const costChange = raceScenarios(
      scenarioCount,
      threshold,
      (scenario) => fixedChange + getCost(after, scenario) - getCost(before, scenario),
      { ...race, maxCount: maxScenarioCount, canAcceptEarly: fixedChange > 0, shouldStop: isOutOfTime },
    );
    before.simulator = after.simulator = undefined;
    return costChange;
  }

  private simulate(window: DayWindow, trial: Trial, scenario: number): Schedule {
    const { getScenario, meter, latePenalty } = this.options;
    const deadline = this.isLarge ? this.options.deadline : undefined;
    const visits = (window.scenarios[scenario] ??= getScenario(scenario).filter((visit) => isWithin(window, visit)));
    const simulator = (trial.simulator ??= new Simulator(window.problem, trial.shifts, 'fast', { deadline }));
    const workBefore = simulator.work;
    const schedule = simulator.simulate(visits);
    meter.add(computeSimulationWork(simulator.work - workBefore, visits.length));
    let cost = computeScheduleCost(window.problem, trial.shifts, visits, schedule);
    for (let index = 0; latePenalty && index < visits.length; index++) {
      cost += this.getLatePenalty(visits[index], schedule.interpreter[index], schedule.start[index]);
    }
    trial.costs[scenario] = cost;
    return schedule;
  }

  private getLatePenalty({ demandClass, at }: Visit, assignee: number, start: number): number {
    const { targetWait } = this.problem.demandClasses[demandClass];
    const isLate = targetWait < Infinity && (assignee === NOBODY || start - at > targetWait);
    return isLate ? (this.options.latePenalty ?? 0) : 0;
  }

  private getTrial({ from, to }: DayWindow, decision: StaffingDecision): Trial {
    const hires = decision.filter((hire) => hire.from < to + WINDOW_MARGIN_MINUTES && hire.to > from);
    // In a large group, the members' different overtime rates matter less than the noise of a second simulation.
    const key = `${from} ${to} ${this.isLarge ? this.options.classes.getAnonymousKey(hires) : getDecisionKey(hires)}`;
    const trial = this.trials.get(key) ?? { shifts: buildShifts(this.problem, hires), costs: [] };
    this.trials.set(key, trial);
    return trial;
  }

  /** Returns whole hours around `changed`, from the start of any booking that is expected to run into it. */
  private getWindow(changed: TimeInterval | undefined): DayWindow {
    const { problem } = this;
    let [from, to] = [-Infinity, Infinity];
    if (changed) {
      const starts = problem.bookings
        .filter(
          ({ at, minutes }) =>
            at + (typeof minutes === 'number' ? minutes : getDistributionMean(minutes)) > changed.from,
        )
        .map(({ at }) => at);
      from = 60 * Math.floor(Math.min(changed.from - WINDOW_MARGIN_MINUTES, ...starts) / 60);
      to = 60 * Math.ceil((changed.to + WINDOW_MARGIN_MINUTES) / 60);
    }
    const key = `${from} ${to}`;
    const window = this.windows.get(key) ?? {
      from,
      to,
      problem: { ...problem, bookings: problem.bookings.filter((booking) => isWithin({ from, to }, booking)) },
      scenarios: [],
    };
    this.windows.set(key, window);
    return window;
  }
}

const isWithin = ({ from, to }: TimeInterval, { at }: { at: number }) => from <= at && at < to;
