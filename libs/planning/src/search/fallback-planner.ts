import { parseDayFile } from '../problem/day-file/day-file-parser.js';
import type { DayFile } from '../problem/day-file/day-file.types.js';
import type { PlanOptions, PlanResult, PlanWarning } from '../reporting/plan.types.js';
import { findReasons } from '../reporting/reason-finder.js';
import { buildResult } from '../reporting/result-builder.js';
import { listGroupJobs, mergeSearchResults } from './day-search.js';
import { simulateInline } from './day-simulator.js';
import { searchGroup } from './group-search.js';
import { getMinimalDecision } from './neighborhood.js';
import { createPlanRequest, getScenarios, REPORT_STREAM, withWholeDayMatching } from './plan-request.js';

/** From no hires, a large group needs many more moves than from a solver's decision. */
const BUDGET_FACTOR = 4;
const MAX_REPORT_SCENARIOS = 60;
/** Dollars for each visit that misses its service target. */
const LATE_PENALTY = 100;
const FALLBACK_WARNING: PlanWarning = {
  severity: 'warning',
  code: 'fallback',
  message: 'This is a quick fallback plan, made without the solver. It may cost more than the best one.',
};

/** A plan for when solving fails: the tabu search from no hires, with no solver or threads. `objective` is its live cost. */
export function fallbackPlan(
  dayFile: DayFile,
  { seed, pinIn, pinOut }: Pick<PlanOptions, 'seed' | 'pinIn' | 'pinOut'> = {},
): PlanResult {
  const request = withWholeDayMatching(createPlanRequest(parseDayFile(dayFile), { seed, pinIn, pinOut }));
  const { problem, sizes } = request;
  const hasTargets = Object.keys(problem.targets).length > 0;
  const options = {
    starts: [getMinimalDecision(problem)],
    budgetFactor: BUDGET_FACTOR,
    shouldSearch: true,
    shouldExplain: !hasTargets,
  };
  const results = listGroupJobs(request, options).map((job) => {
    if (!hasTargets) return searchGroup(job);
    // The reasons state costs without the penalty.
    const { decision } = searchGroup({ ...job, latePenalty: LATE_PENALTY });
    return searchGroup({ ...job, starts: [decision], shouldSearch: false, shouldExplain: true });
  });
  const { decision, alternatives } = mergeSearchResults(results);
  const scenarios = getScenarios(request, REPORT_STREAM, Math.min(MAX_REPORT_SCENARIOS, sizes.live));
  const live = simulateInline(problem, decision, scenarios, 'fast');
  const result = buildResult(request, decision, { live, proven: false, timedOut: false });
  const reasons = findReasons(request, alternatives, 'by a rough estimate');
  return { method: 'fallback', ...result, warnings: [...result.warnings, FALLBACK_WARNING], ...reasons };
}
