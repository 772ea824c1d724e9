import { computeMean, Random } from '#statistics';
import { offlineSolver } from '../offline/index.js';
import { WorkMeter } from '../offline/work-meter.js';
import { choice, parse, share } from '../problem/day-file/lenient.schema.js';
import { countExpectedVisits, getDecisionKey, type StaffingDecision } from '../problem/index.js';
import { scoreWithHestof } from '../reference/index.js';
import { SwapMoves } from '../reference/swap-moves.js';
import type { TabuOptions } from '../reporting/plan.types.js';
import { searchDay } from './day-search.js';
import type { Evaluator } from './evaluator.js';
import {
  getOfflineOptions,
  getScenarios,
  isPastDeadline,
  readOption,
  withTimeShare,
  type PlanRequest,
} from './plan-request.js';
import { drawSamples, type SaaResult } from './saa.js';
import { getMaxScenarios } from './sample-sizes.js';
import { runTabuSearch } from './tabu-search.js';

const PAPER_NEIGHBORS = 10;
/** The default sample has at most this many scenarios, and this many visits in all. */
const HESTOF_SCENARIOS = 100;
const HESTOF_VISITS = 25_000;
const VISITS_PER_DEADLINE_CHECK = 1000;
/** About twenty seconds of one core. */
const HESTOF_WORK = 2e9;
const HESTOF_WORK_PER_VISIT = 200;
/** One solve alone says nothing of the lower bound's variance. */
const START_COUNT = 2;
const MAX_RESTARTS = 50;
const MAX_UPHILL_MOVES = 3;

type TabuSettings = ReturnType<typeof readSettings>;

/** `--method tabu`: the tabu search from small solves, with the planner's own moves or the paper's. */
export async function runTabuMethod(request: PlanRequest, options: TabuOptions): Promise<SaaResult> {
  const { problem, listed, seed, sizes } = request;
  const settings = readSettings(request, options);
  const { moves, iterations, tabuLength } = settings;
  const random = new Random(seed, 'tabu');
  // The restarts are drawn first, so that their solves run in parallel with those of the starts.
  const restartIterations = [...Array(iterations).keys()]
    .filter(() => random.next() < settings.restartProbability)
    .slice(0, MAX_RESTARTS);
  const size = {
    samples: settings.startScenarios ?? Math.min(5, sizes.starts.samples),
    replications: START_COUNT + restartIterations.length,
  };
  // Listed scenarios are solved once more in full, since only that bounds their cost.
  const samples = listed
    ? [...Array.from({ length: size.replications }, () => random.shuffle([...listed]).slice(0, size.samples)), listed]
    : drawSamples(request, size);
  const proposals = await offlineSolver.propose(problem, samples, getOfflineOptions(withTimeShare(request, 0.4)));
  const starts = proposals.slice(0, size.replications).map(({ decision }) => decision);
  const restarts = new Map(restartIterations.map((iteration, index) => [iteration, starts[START_COUNT + index]]));
  const { decision, timedOut } =
    moves === 'paper'
      ? runPaperSearch(request, settings, starts[0], restarts, random)
      : await searchDay(request, {
          starts,
          iterations,
          tabuLength,
          maxNeighbors: settings.neighbours,
          maxIterationsWithoutImprovement: options.iterations === undefined ? MAX_UPHILL_MOVES : Infinity,
          scenarioCount: settings.scenarios,
          shouldSearch: true,
          shouldExplain: false,
        });
  return {
    decision,
    lowerBounds: proposals.slice(listed ? -1 : 0).map(({ lowerBound }) => lowerBound),
    proven: false,
    timedOut: timedOut || proposals.some((proposal) => proposal.timedOut),
  };
}

/** The search of Ahmed and Jebali: the best of a few random swaps over the whole roster, scored by HESTOF. */
function runPaperSearch(
  request: PlanRequest,
  settings: TabuSettings,
  start: StaffingDecision,
  restarts: Map<number, StaffingDecision>,
  random: Random,
): { decision: StaffingDecision; timedOut: boolean } {
  const { problem, context, effort } = request;
  const affordableCount = Math.ceil(HESTOF_VISITS / (1 + countExpectedVisits(problem)));
  const scenarios = getScenarios(request, 'hestof', settings.scenarios ?? Math.min(HESTOF_SCENARIOS, affordableCount));
  const batchSize = Math.ceil(VISITS_PER_DEADLINE_CHECK / (1 + scenarios[0].length));
  const meter = new WorkMeter(HESTOF_WORK * effort, context.deadline);
  const costs = new Map<string, number>();
  const getCost = (decision: StaffingDecision) =>
    costs.getOrInsertComputed(getDecisionKey(decision), () => {
      const scores: number[] = [];
      while (scores.length < scenarios.length && !isPastDeadline(request)) {
        const batch = scenarios.slice(scores.length, scores.length + batchSize);
        scores.push(...scoreWithHestof(problem, decision, batch));
        meter.add(HESTOF_WORK_PER_VISIT * batch.flat().length);
      }
      return scores.length < scenarios.length ? Number.MAX_VALUE : computeMean(scores);
    });
  const evaluator: Evaluator = {
    compare: (base, neighbor) => getCost(neighbor) - getCost(base),
    listUnmetDemand: () => [],
  };
  const decision = runTabuSearch({
    evaluator,
    neighborhood: new SwapMoves(problem, settings.neighbours ?? PAPER_NEIGHBORS, random),
    meter,
    starts: [start],
    restarts,
    iterations: settings.iterations,
    tabuLength: settings.tabuLength,
    maxIterationsWithoutImprovement: Infinity,
    pivot: 'best',
  });
  return { decision, timedOut: meter.timedOut };
}

function readSettings({ problem }: PlanRequest, options: TabuOptions) {
  const maxScenarios = getMaxScenarios(problem);
  const moves = parse(choice(['improved', 'paper']), options.moves ?? 'improved', 'tabu moves');
  return {
    moves,
    iterations: readOption('tabu iterations', options.iterations, 0, 100_000) ?? 100,
    neighbours: readOption('tabu neighbours', options.neighbours, 1, 1000),
    scenarios: readOption('tabu scenarios', options.scenarios, 1, maxScenarios),
    startScenarios: readOption('tabu start scenarios', options.startScenarios, 1, maxScenarios),
    tabuLength: readOption('tabu length', options.tabuLength, 0, 10_000) ?? 30,
    restartProbability: parse(
      share,
      options.restartProbability ?? (moves === 'paper' ? 0.05 : 0),
      'tabu restart probability',
    ),
  };
}
