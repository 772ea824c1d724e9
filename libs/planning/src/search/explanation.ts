import { offlineSolver } from '../offline/index.js';
import { WorkMeter } from '../offline/work-meter.js';
import type { StaffingDecision, Visit } from '../problem/index.js';
import { createDrop, listAdditions, listResizes, type EvaluatedAlternative } from './alternatives.js';
import { searchDay } from './day-search.js';
import { Neighborhood } from './neighborhood.js';
import { getOfflineOptions, isPastDeadline, type PlanRequest } from './plan-request.js';
import { SimulationEvaluator } from './simulation-evaluator.js';

const EXPLAINING_EFFORT = 0.3;

interface Explanation {
  alternatives: EvaluatedAlternative[];
  timedOut: boolean;
}

/** Evaluates the alternatives to `decision`: with hindsight on listed scenarios, and else under the fast policy. */
export async function evaluateAlternatives(request: PlanRequest, decision: StaffingDecision): Promise<Explanation> {
  if (request.listed) return evaluateWithHindsight(request, request.listed, decision);
  return searchDay(request, {
    starts: [decision],
    effort: EXPLAINING_EFFORT,
    shouldSearch: false,
    shouldExplain: true,
  });
}

async function evaluateWithHindsight(
  request: PlanRequest,
  listed: Visit[][],
  decision: StaffingDecision,
): Promise<Explanation> {
  if (isPastDeadline(request)) return { alternatives: [], timedOut: true };
  const { problem } = request;
  const neighborhood = new Neighborhood(problem);
  const unmetDemand = new SimulationEvaluator(problem, {
    classes: neighborhood.classes,
    getScenario: (index) => listed[index],
    scenarioCount: listed.length,
    maxScenarioCount: listed.length,
    meter: new WorkMeter(Infinity),
    deadline: request.context.deadline,
    isOutOfTime: () => isPastDeadline(request),
  }).listUnmetDemand(decision);
  const movable = decision.filter((hire) => !neighborhood.classes.getCandidate(hire).posted);
  const alternatives = [
    ...movable.flatMap((hire) => [createDrop(decision, hire), ...listResizes(neighborhood, decision, hire)]),
    ...listAdditions(neighborhood, decision, unmetDemand),
  ];
  const decisions = [decision, ...alternatives.map((alternative) => alternative.decision)];
  const [base, ...solutions] = await offlineSolver.evaluate(problem, listed, decisions, getOfflineOptions(request));
  const posted = decision.filter((hire) => !movable.includes(hire));
  return {
    alternatives: [
      ...alternatives.map((alternative, index) => ({ ...alternative, costChange: solutions[index].cost - base.cost })),
      ...posted.map((hire) => ({ ...createDrop(decision, hire), costChange: 0 })),
    ],
    timedOut: [base, ...solutions].some(({ timedOut }) => timedOut),
  };
}
