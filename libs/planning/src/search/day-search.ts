import { sum } from '#statistics';
import { inlineRunner } from '../offline/index.js';
import {
  countExpectedVisits,
  filterScenarios,
  findHire,
  sortHires,
  splitIntoLanguageGroups,
  type PlanningProblem,
  type StaffingDecision,
} from '../problem/index.js';
import { searchGroupTask, type GroupSearchJob, type GroupSearchResult } from './group-search.js';
import type { PlanRequest } from './plan-request.js';

export type DaySearchOptions = Omit<GroupSearchJob, 'group' | 'seed' | 'deadline' | 'scenarios' | 'effort'> & {
  /** Multiplies the request's effort. */
  effort?: number;
};

export const filterHires = ({ candidates }: PlanningProblem, decision: StaffingDecision): StaffingDecision =>
  candidates.flatMap((candidate) => findHire(decision, candidate) ?? []);

/** Returns a job for each language group, the largest first. The whole-day inpatients must have been matched. */
export function listGroupJobs(
  { problem, listed, seed, effort }: PlanRequest,
  options: DaySearchOptions,
): GroupSearchJob[] {
  return splitIntoLanguageGroups(problem).map((group) => ({
    ...options,
    group,
    seed,
    scenarios: listed && filterScenarios(group, listed),
    starts: options.starts.map((start) => filterHires(group, start)),
    effort: effort * (options.effort ?? 1),
    deadline: Infinity,
  }));
}

export const mergeSearchResults = (results: GroupSearchResult[]): GroupSearchResult => ({
  decision: sortHires(results.flatMap(({ decision }) => decision)),
  alternatives: results.flatMap(({ alternatives }) => alternatives),
  timedOut: results.some(({ timedOut }) => timedOut),
});

/** Searches every language group in a task of its own. The groups' costs add up, so their optima are independent. */
export async function searchDay(request: PlanRequest, options: DaySearchOptions): Promise<GroupSearchResult> {
  const { deadline = Infinity, onProgress, runner = inlineRunner } = request.context;
  const jobs = listGroupJobs(request, options);
  const weights = jobs.map(({ group }) => 1 + countExpectedVisits(group));
  const stage = options.shouldSearch ? 'Refining against live dispatch' : 'Finding reasons';
  const startedAt = Date.now();
  let [done, queuedWeight] = [0, 0];
  onProgress?.({ stage, done, total: jobs.length });
  const results = jobs.map(async (job, index) => {
    // Tasks are queued, so each deadline leaves time for the tasks behind it.
    const timeShare = Math.min(1, (queuedWeight + weights[index] * runner.threads) / sum(weights));
    queuedWeight += weights[index];
    const result = await runner.run(searchGroupTask, {
      ...job,
      deadline: startedAt + (deadline - startedAt) * timeShare,
    });
    onProgress?.({ stage, done: ++done, total: jobs.length });
    return result;
  });
  return mergeSearchResults(await Promise.all(results));
}
