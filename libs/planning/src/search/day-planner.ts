import { computeMean } from '#statistics';
import { offlineSolver, PROVEN_GAP, type OfflineSolution, type SolveContext } from '../offline/index.js';
import { parseDayFile } from '../problem/day-file/day-file-parser.js';
import type { DayFile } from '../problem/day-file/day-file.types.js';
import { choice, parse } from '../problem/day-file/lenient.schema.js';
import {
  isHireCovered,
  listHireOptions,
  type PlanningProblem,
  type StaffingDecision,
  type Visit,
} from '../problem/index.js';
import { exportLp } from '../reference/index.js';
import { compareLive, compareWithHindsight } from '../reporting/comparisons.js';
import { listDailyCosts } from '../reporting/outcome-summary.js';
import { PLAN_METHODS, type PlanMethod, type PlanOptions, type PlanResult } from '../reporting/plan.types.js';
import { findReasons } from '../reporting/reason-finder.js';
import { buildResult } from '../reporting/result-builder.js';
import { createRun } from '../reporting/simulation-run.js';
import { DaySimulator } from './day-simulator.js';
import { evaluateAlternatives } from './explanation.js';
import { getMinimalDecision } from './neighborhood.js';
import { METHODS, MIP_SAMPLE_SIZE, type MethodResult } from './plan-methods.js';
import {
  createPlanRequest,
  getOfflineOptions,
  getOfflineScenarios,
  getScenarios,
  REPORT_STREAM,
  withSuitableRunner,
  withTimeShare,
  withWholeDayMatching,
  type PlanRequest,
} from './plan-request.js';
import { computeBounds, drawSamples } from './saa.js';

/** The method's share of the time, when figures on the report scenarios are to follow. */
const METHOD_TIME_SHARE = 0.7;

/** Decides the hires. The same day, options and seed give the same plan, unless the time limit cuts in. */
export async function planDay(
  dayFile: DayFile,
  input: PlanOptions = {},
  context: SolveContext = {},
): Promise<PlanResult> {
  const startedAt = Date.now();
  const method = parse(choice(PLAN_METHODS), input.method ?? 'auto', 'method');
  const parsed = createPlanRequest(parseDayFile(dayFile), input, context, { startedAt });
  // A full solve of blocks takes seconds even on a small day.
  const isLight = parsed.problem.isOnPeriodGrid || (method === 'auto' && !parsed.listed);
  const request = isLight ? withSuitableRunner(parsed) : parsed;
  const { problem, listed } = request;
  const options = { ...input, explain: input.explain ?? !listed };
  const onlyDecision = method === 'mip' ? undefined : findOnlyDecision(problem);
  const isSolveOnly = listed && !options.explain && method !== 'tabu' && method !== 'evp';
  const chosen: MethodResult = onlyDecision
    ? { decision: onlyDecision, lowerBounds: [], proven: true, timedOut: false }
    : await METHODS[method](withTimeShare(request, isSolveOnly ? 1 : METHOD_TIME_SHARE), options);
  return reportPlan(request, method, chosen, options);
}

/** Returns the time-indexed model in LP format, for the listed scenarios or else for the first sample. */
export async function exportDayLp(dayFile: DayFile, options: PlanOptions = {}): Promise<string> {
  const request = createPlanRequest(parseDayFile(dayFile), options);
  const [scenarios] = drawSamples(request, { samples: options.samples ?? MIP_SAMPLE_SIZE, replications: 1 });
  return exportLp(request.problem, scenarios, options.mipForm);
}

/** Returns the decision if the pins leave only one. */
function findOnlyDecision(problem: PlanningProblem): StaffingDecision | undefined {
  const isFixed = problem.candidates.every(
    (candidate) => listHireOptions(problem, candidate).length <= (candidate.status === 'required' ? 1 : 0),
  );
  return isFixed ? getMinimalDecision(problem) : undefined;
}

async function reportPlan(request: PlanRequest, method: PlanMethod, chosen: MethodResult, options: PlanOptions) {
  const { problem, listed, sizes } = request;
  const { decision, cheapest } = chosen;
  const matched = withWholeDayMatching(request, decision);
  const simulator = listed
    ? undefined
    : new DaySimulator(matched.problem, getScenarios(request, REPORT_STREAM, sizes.live), 'live');
  const scenarios = getOfflineScenarios(request, REPORT_STREAM, sizes.hindsight);
  // The steps queue on the same threads, so each deadline is later than the one before.
  const liveRun = simulator?.simulate(withTimeShare(request, 0.5), decision);
  const [live, liveComparisons, [solution, rival], explanation] = await Promise.all([
    liveRun,
    simulator && liveRun && compareLive(withTimeShare(matched, 0.7), simulator, liveRun, chosen),
    evaluateWithHindsight(
      withTimeShare(request, options.explain && !chosen.alternatives ? 0.8 : 0.9),
      method,
      chosen,
      scenarios,
    ),
    chosen.alternatives || !options.explain
      ? { alternatives: chosen.alternatives ?? [], timedOut: false }
      : evaluateAlternatives(matched, decision),
  ]);

  const hindsight = createRun(problem, scenarios, solution, 'hindsight');
  const costs = listDailyCosts(hindsight);
  const gap = solution.cost - solution.lowerBound;
  const lowerBounds = chosen.lowerBounds.length > 0 ? chosen.lowerBounds : costs.map((cost) => cost - gap);
  const lowerBound = Math.min(solution.cost, computeMean(lowerBounds));
  const isCutShort = [chosen, solution, rival, explanation, simulator].some((step) => step?.timedOut);
  const proven = listed ? solution.cost - lowerBound <= PROVEN_GAP : chosen.proven && solution.proven && !isCutShort;
  const timedOut = proven ? explanation.timedOut : isCutShort;
  const result = buildResult(request, decision, {
    hindsight,
    live,
    proven,
    timedOut,
    withSchedules: options.schedules,
  });
  const targetHires = decision.filter((hire) => cheapest && !isHireCovered(cheapest, hire));
  return {
    method,
    ...result,
    ...(listed
      ? { lowerBound: proven ? result.objective : lowerBound }
      : { bounds: computeBounds(lowerBounds, costs) }),
    ...(rival && compareWithHindsight(problem, scenarios, method === 'evp' ? [solution, rival] : [rival, solution])),
    ...liveComparisons,
    ...findReasons(matched, explanation.alternatives, listed ? 'with hindsight' : 'on average', targetHires),
  };
}

/** Evaluates the chosen decision and, for `saa` and `evp`, the other one's. */
async function evaluateWithHindsight(
  request: PlanRequest,
  method: PlanMethod,
  { decision, solution, meanDay, unrefined }: MethodResult,
  scenarios: Visit[][],
): Promise<[OfflineSolution, OfflineSolution?]> {
  if (solution) return [solution];
  const rival = method === 'evp' ? unrefined : method === 'saa' ? meanDay : undefined;
  const options = getOfflineOptions(request, method === 'auto' && !request.listed ? 'quick' : 'full');
  const solutions = await offlineSolver.evaluate(
    request.problem,
    scenarios,
    rival ? [decision, rival] : [decision],
    options,
  );
  return [solutions[0], solutions[1]];
}
