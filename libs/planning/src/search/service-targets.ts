import { sum } from '#statistics';
import type { StaffingDecision } from '../problem/index.js';
import { summarizeRun } from '../reporting/outcome-summary.js';
import { searchDay } from './day-search.js';
import { DaySimulator } from './day-simulator.js';
import { getScenarios, isPastDeadline, withTimeShare, type PlanRequest } from './plan-request.js';

/** Dollars for each late visit, tried in turn until the service targets are met. */
const LATE_PENALTIES = [25, 75, 225, 675, 2000];
/** Late visits come in clusters, so their share varies more than a binomial one. */
const MARGIN_STANDARD_ERRORS = 2;
const SEARCH_EFFORT = 0.4;

/** Raises a penalty on lateness until the service targets are met. If they cannot be, keeps the last step that helped. */
export async function meetServiceTargets(
  request: PlanRequest,
  cheapest: StaffingDecision,
): Promise<{ decision: StaffingDecision; timedOut: boolean }> {
  const { problem, sizes } = request;
  if (Object.keys(problem.targets).length === 0) return { decision: cheapest, timedOut: false };
  if (isPastDeadline(request)) return { decision: cheapest, timedOut: true };
  const simulator = new DaySimulator(problem, getScenarios(request, 'targets', Math.ceil(sizes.live / 2)), 'live');
  const measureShortfall = async (decision: StaffingDecision) => {
    const { outcome, targets } = summarizeRun(problem, await simulator.simulate(withTimeShare(request, 0.3), decision));
    const shortfalls = targets.map(({ class: patientClass, share, achieved }) => {
      const visitCount = (outcome.byClass[patientClass]?.patients ?? 0) * outcome.scenarios;
      if (visitCount === 0) return 0;
      const margin = MARGIN_STANDARD_ERRORS * Math.sqrt((share * (1 - share)) / visitCount);
      return Math.max(0, Math.min(1, share + margin) - achieved);
    });
    return sum(shortfalls);
  };

  let [decision, shortfall, timedOut] = [cheapest, await measureShortfall(cheapest), false];
  for (const latePenalty of LATE_PENALTIES) {
    if (shortfall === 0) break;
    if (isPastDeadline(request)) return { decision, timedOut: true };
    const options = {
      starts: [decision],
      latePenalty,
      effort: SEARCH_EFFORT,
      shouldSearch: true,
      shouldExplain: false,
    };
    const result = await searchDay(withTimeShare(request, 0.4), options);
    const newShortfall = await measureShortfall(result.decision);
    if (newShortfall < shortfall) [decision, shortfall] = [result.decision, newShortfall];
    timedOut ||= result.timedOut;
  }
  return { decision, timedOut: timedOut || simulator.timedOut };
}
