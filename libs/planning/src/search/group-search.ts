// The search in one language group, in a form that can run in a worker thread.
import type { Task } from '../offline/task-runner.js';
import { WorkMeter } from '../offline/work-meter.js';
import {
  buildShifts,
  countExpectedVisits,
  sampleScenarios,
  type LanguageGroup,
  type StaffingDecision,
  type Visit,
} from '../problem/index.js';
import { Simulator } from '../simulation/simulator.js';
import type { EvaluatedAlternative } from './alternatives.js';
import { LocalDescent } from './local-descent.js';
import { Neighborhood } from './neighborhood.js';
import { getTailFactor } from './sample-sizes.js';
import { computeSimulationWork, MAX_WHOLE_DAY_VISITS, SimulationEvaluator } from './simulation-evaluator.js';
import { runTabuSearch, type TabuSearchOptions } from './tabu-search.js';

/** The search's budget at an effort of 1. Most small groups converge long before they have spent it. */
const WORK_PER_VISIT = 4e5;
const BASE_VISITS = 25;
/** The scenarios are as many as let the budget simulate this many decisions on all of them. */
const FULL_EVALUATIONS = 14;
const MIN_SCENARIOS = 4;
const MAX_SCENARIOS = 150;
/** A narrow gain is confirmed on up to this multiple of the scenarios. */
const CONFIRMATION_FACTOR = 3;
const SCENARIOS_PER_BATCH = 4;
const SEARCH_TIME_SHARE = 0.6;
/** A task may spend this much work after its deadline, which gives a small group rough reasons. */
const GRACE_WORK = 3e5;
/** The work beyond the budget at which the descent ends, and then the optional reasons, in default budgets. */
const DESCENT_WORK_FACTOR = 1;
const EXPLAINING_WORK_FACTOR = 2.5;
/** Added to both, so that a small group finishes them at any effort. */
const MIN_FINISHING_WORK = 5e6;

export interface GroupSearchJob extends Pick<
  TabuSearchOptions,
  'starts' | 'iterations' | 'maxIterationsWithoutImprovement' | 'maxNeighbors' | 'tabuLength'
> {
  group: LanguageGroup;
  seed: number;
  /** The scenarios to search on. By default they are sampled, as many as the budget affords. */
  scenarios?: Visit[][];
  scenarioCount?: number;
  /** Scales the budget, and with it the scenario count. */
  effort: number;
  /** Scales the budget alone, for a search that needs more moves. */
  budgetFactor?: number;
  deadline: number;
  /** Dollars added for each visit that misses its service target. */
  latePenalty?: number;
  /** False keeps the first start unchanged. */
  shouldSearch: boolean;
  /** Whether to evaluate the result's alternatives. */
  shouldExplain: boolean;
}

export interface GroupSearchResult {
  decision: StaffingDecision;
  /** Incomplete if time ran out. */
  alternatives: EvaluatedAlternative[];
  timedOut: boolean;
}

export const searchGroupTask: Task<GroupSearchJob, GroupSearchResult> = { name: 'search.group', run: searchGroup };

/** Runs the tabu search against the fast policy, and then a descent over the alternatives that the reasons state. */
export function searchGroup(job: GroupSearchJob): GroupSearchResult {
  const { group, starts, effort, shouldSearch, shouldExplain, latePenalty } = job;
  const hasChoice = group.candidates.some(({ status }) => status === 'open' || status === 'required');
  if (!hasChoice || !(shouldSearch || shouldExplain)) return { decision: starts[0], alternatives: [], timedOut: false };
  const tailFactor = getTailFactor(group);
  const work = WORK_PER_VISIT * effort * tailFactor * (countExpectedVisits(group) + BASE_VISITS);
  const clock = new WorkMeter(Infinity, job.deadline);
  const budget = work * (job.budgetFactor ?? 1);
  const meter = clock.createChild(budget, SEARCH_TIME_SHARE);
  const graceWork = GRACE_WORK * tailFactor;
  const isOutOfTime = () => clock.spent >= graceWork && clock.isExhausted();
  if (countExpectedVisits(group) > MAX_WHOLE_DAY_VISITS && clock.isExhausted())
    return { decision: starts[0], alternatives: [], timedOut: true };

  const getScenario = createScenarioSource(job);
  const affordableCount = clock.isExhausted() ? 0 : work / FULL_EVALUATIONS / measureWork(job, getScenario(0));
  const scenarioCount =
    job.scenarios?.length ??
    job.scenarioCount ??
    Math.round(Math.max(MIN_SCENARIOS, Math.min(MAX_SCENARIOS * tailFactor * Math.min(1, effort), affordableCount)));
  const neighborhood = new Neighborhood(group);
  const evaluator = new SimulationEvaluator(group, {
    classes: neighborhood.classes,
    getScenario,
    scenarioCount,
    maxScenarioCount: job.scenarios?.length ?? CONFIRMATION_FACTOR * scenarioCount,
    meter,
    isOutOfTime,
    deadline: job.deadline,
    latePenalty,
  });
  const descent = new LocalDescent(evaluator, neighborhood, isOutOfTime);
  const hasWorkLeft = (factor: number) => meter.spent < budget + factor * work + MIN_FINISHING_WORK;
  let [decision] = starts;
  if (shouldSearch) {
    decision = runTabuSearch({ maxIterationsWithoutImprovement: 0, ...job, evaluator, neighborhood, meter });
    decision = descent.serveUnserved(decision);
    decision = descent.descend(decision, () => hasWorkLeft(DESCENT_WORK_FACTOR));
  }
  return {
    decision,
    alternatives: shouldExplain
      ? descent.evaluateAlternatives(decision, () => hasWorkLeft(EXPLAINING_WORK_FACTOR))
      : [],
    timedOut: clock.timedOut,
  };
}

/** Samples in batches, since most races end long before the last scenario. */
function createScenarioSource({ group, seed, scenarios }: GroupSearchJob): (index: number) => Visit[] {
  if (scenarios) return (index) => scenarios[index];
  const batches: Visit[][][] = [];
  return (index) => {
    const batch = Math.floor(index / SCENARIOS_PER_BATCH);
    batches[batch] ??= sampleScenarios(group, seed, `search ${batch}`, SCENARIOS_PER_BATCH);
    return batches[batch][index % SCENARIOS_PER_BATCH];
  };
}

function measureWork({ group, starts, deadline }: GroupSearchJob, visits: Visit[]): number {
  const simulator = new Simulator(group, buildShifts(group, starts[0]), 'fast', { deadline });
  simulator.simulate(visits);
  return computeSimulationWork(simulator.work, Math.max(visits.length, countExpectedVisits(group)));
}
