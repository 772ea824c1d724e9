import { offlineSolver, type OfflineSolution } from '../offline/index.js';
import { buildMeanScenario, getDecisionKey, type StaffingDecision } from '../problem/index.js';
import { createMipSolver } from '../reference/index.js';
import type { PlanMethod, PlanOptions } from '../reporting/plan.types.js';
import type { EvaluatedAlternative } from './alternatives.js';
import { searchDay } from './day-search.js';
import { getOfflineOptions, withTimeShare, withWholeDayMatching, type PlanRequest } from './plan-request.js';
import { drawSamples, runSaa, type SaaResult } from './saa.js';
import { meetServiceTargets } from './service-targets.js';
import { runTabuMethod } from './tabu-method.js';

/** The time-indexed model is slow, so its S and M are small by default. */
export const MIP_SAMPLE_SIZE = 2;

/** The decision that a method chose, and those that the result compares it with. */
export interface MethodResult extends SaaResult {
  /** The decision for the mean day. It is missing if time ran out before it was found. */
  meanDay?: StaffingDecision;
  /** The decision of SAA, if the method chose another. */
  unrefined?: StaffingDecision;
  /** The decision before hires for service targets. */
  cheapest?: StaffingDecision;
  /** The alternatives to `decision`, if the search has evaluated them. */
  alternatives?: EvaluatedAlternative[];
}

type Method = (request: PlanRequest, options: PlanOptions) => Promise<MethodResult>;

async function solveMeanDay(request: PlanRequest): Promise<OfflineSolution> {
  const { problem, listed } = request;
  const options = { ...getOfflineOptions(request, 'quick'), onProgress: undefined };
  return (await offlineSolver.solve(problem, [[buildMeanScenario(problem, listed)]], options))[0];
}

/** A decision whose solve was cut short is easy to beat, so the saving over it would be overstated. */
const getComparableDecision = ({ decision, timedOut }: OfflineSolution) => (timedOut ? undefined : decision);

const planBySaa: Method = async (request) => {
  if (request.listed) return runSaa(request);
  const [meanDay, saa] = await Promise.all([solveMeanDay(withTimeShare(request, 0.15)), runSaa(request)]);
  return { ...saa, meanDay: getComparableDecision(meanDay), timedOut: saa.timedOut || meanDay.timedOut };
};

/** Starts from the mean day and from SAA, searches against the live policy, and then hires for the service targets. */
const planAutomatically: Method = async (unmatched, options) => {
  if (unmatched.listed) return planBySaa(unmatched, options);
  const request = withWholeDayMatching(unmatched);
  const { problem, sizes } = request;
  const hasTargets = Object.keys(problem.targets).length > 0;
  const [meanDay, proposals] = await Promise.all([
    solveMeanDay(withTimeShare(request, 0.35)),
    offlineSolver.propose(problem, drawSamples(request, sizes.starts), getOfflineOptions(withTimeShare(request, 0.55))),
  ]);
  const solves = [...proposals, meanDay];
  const cheapest = await searchDay(withTimeShare(request, hasTargets ? 0.5 : 1), {
    starts: solves.map(({ decision }) => decision),
    shouldSearch: true,
    shouldExplain: options.explain === true,
  });
  const { decision, timedOut } = await meetServiceTargets(request, cheapest.decision);
  return {
    decision,
    lowerBounds: proposals.map(({ lowerBound }) => lowerBound),
    proven: false,
    timedOut: timedOut || [...solves, cheapest].some((step) => step.timedOut),
    meanDay: getComparableDecision(meanDay),
    unrefined: proposals[0].decision,
    cheapest: cheapest.decision,
    alternatives: getDecisionKey(decision) === getDecisionKey(cheapest.decision) ? cheapest.alternatives : undefined,
  };
};

const planForMeanDay: Method = async (request) => {
  const { decision, timedOut } = await solveMeanDay(withTimeShare(request, 0.3));
  const saa = await runSaa(request);
  const { lowerBounds, decision: unrefined } = saa;
  return { decision, lowerBounds, proven: false, timedOut: timedOut || saa.timedOut, meanDay: decision, unrefined };
};

export const METHODS: Record<PlanMethod, Method> = {
  auto: planAutomatically,
  saa: planBySaa,
  tabu: (request, { tabu = {} }) => runTabuMethod(withWholeDayMatching(request), tabu),
  evp: planForMeanDay,
  mip: (request, { samples = MIP_SAMPLE_SIZE, replications = MIP_SAMPLE_SIZE, mipForm }) =>
    runSaa(request, { samples, replications }, createMipSolver(mipForm)),
};
