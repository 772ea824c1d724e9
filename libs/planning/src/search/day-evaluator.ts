import { offlineSolver, type SolveContext } from '../offline/index.js';
import { parseDayFile } from '../problem/day-file/day-file-parser.js';
import type { DayFile } from '../problem/day-file/day-file.types.js';
import { choice, parse } from '../problem/day-file/lenient.schema.js';
import { DISPATCH_MODES, type EvaluateOptions, type EvaluateResult } from '../reporting/plan.types.js';
import { buildResult } from '../reporting/result-builder.js';
import { createRun } from '../reporting/simulation-run.js';
import { DaySimulator } from './day-simulator.js';
import { findPartTimers, toHire } from './pins.js';
import {
  createPlanRequest,
  getOfflineOptions,
  getOfflineScenarios,
  getScenarios,
  REPORT_STREAM,
  withSuitableRunner,
  withWholeDayMatching,
} from './plan-request.js';

/**
 * Costs given hires, on the listed scenarios or on those that `planDay` reports on for the same seed. Someone paid by
 * the clock is given as `ID@08:30-12:00`.
 */
export async function evaluateDay(
  dayFile: DayFile,
  hireIds: readonly string[],
  options: EvaluateOptions = {},
  context: SolveContext = {},
): Promise<EvaluateResult> {
  const startedAt = Date.now();
  const dispatch = parse(choice(DISPATCH_MODES), options.dispatch ?? 'hindsight', 'dispatch');
  const request = createPlanRequest(parseDayFile(dayFile), options, context, { startedAt, ignorePins: true });
  const { file, problem, listed, sizes } = request;
  const decision = findPartTimers(file, hireIds, 'hires').map((named) => toHire(problem, named, 'hires'));
  const withSchedules = options.schedules;
  if (dispatch === 'hindsight') {
    const scenarios = getOfflineScenarios(request, REPORT_STREAM, sizes.hindsight);
    const [solution] = await offlineSolver.evaluate(problem, scenarios, [decision], getOfflineOptions(request));
    const { proven, timedOut, cost, lowerBound } = solution;
    const hindsight = createRun(problem, scenarios, solution, dispatch);
    const result = buildResult(request, decision, { hindsight, proven, timedOut, withSchedules });
    return { ...result, lowerBound: result.objective - (cost - lowerBound) };
  }
  const scenarios = getScenarios(request, REPORT_STREAM, sizes.live);
  const simulator = new DaySimulator(withWholeDayMatching(request, decision).problem, scenarios, dispatch);
  // The cost on listed scenarios is defined over all of them.
  const live = await simulator.simulate(withSuitableRunner(request), decision, { minCount: listed?.length });
  return buildResult(request, decision, { live, proven: false, timedOut: simulator.timedOut, withSchedules });
}
