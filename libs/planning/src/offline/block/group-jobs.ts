import { raiseToPower, sum } from '#statistics';
import type { LanguageGroup, StaffingDecision, Visit } from '../../problem/index.js';
import type { OfflineOptions } from '../offline-solver.types.js';
import { inlineRunner, type Task } from '../task-runner.js';
import type { Allowance } from '../work-meter.js';

/** A job's share of the work grows with this power of its visits per scenario. */
const WORK_EXPONENT = 1.3;
/** Every job may use this share of the work. A small one converges long before. */
const MIN_WORK_SHARE = 0.015;
/** The work is multiplied by the largest group's visits per scenario over this, within 1 and `MAX_SIZE_FACTOR`. */
const BASE_GROUP_VISITS = 200;
const MAX_SIZE_FACTOR = 4;
/** Below this many visits in all jobs, threads take longer to start than the jobs do. */
const MIN_PARALLEL_VISITS = 150;

export interface GroupJob {
  group: LanguageGroup;
  scenarios: Visit[][];
  /** The decision to schedule, if it is given. */
  decision?: StaffingDecision;
}

export type GroupTask<Result> = Task<GroupJob & Allowance, Result>;

/** Runs `task` on each of `jobs`, which share `work` and the time by their size. Returns a lookup of the results. */
export async function runGroupJobs<Result>(
  stage: string,
  task: GroupTask<Result>,
  jobs: GroupJob[],
  work: number,
  { effort = 1, deadline = Infinity, onProgress, runner: threadRunner = inlineRunner }: OfflineOptions,
): Promise<(job: GroupJob) => Result> {
  const countVisits = ({ scenarios }: GroupJob) => sum(scenarios.map(({ length }) => length));
  const getWeight = (job: GroupJob) =>
    job.scenarios.length * raiseToPower(1 + countVisits(job) / job.scenarios.length, WORK_EXPONENT);
  const queue = jobs.map((job) => ({ job, weight: getWeight(job) })).sort((left, right) => right.weight - left.weight);
  const totalWeight = sum(queue.map(({ weight }) => weight));
  const runner = sum(jobs.map(countVisits)) < MIN_PARALLEL_VISITS ? inlineRunner : threadRunner;
  const maxVisits = Math.max(...jobs.map((job) => countVisits(job) / job.scenarios.length));
  const totalWork = work * effort * Math.min(MAX_SIZE_FACTOR, Math.max(1, maxVisits / BASE_GROUP_VISITS));
  const begun = Date.now();
  const results = new Map<GroupJob, Result>();
  let queuedShare = 0;
  onProgress?.({ stage, done: 0, total: jobs.length });
  await Promise.all(
    queue.map(async ({ job, weight }) => {
      const share = weight / totalWeight;
      // Tasks are queued, so each deadline leaves time for the tasks behind it.
      const timeShare = Math.min(1, queuedShare + share * runner.threads);
      queuedShare += share;
      const allowance = {
        work: totalWork * Math.max(MIN_WORK_SHARE, share),
        deadline: begun + (deadline - begun) * timeShare,
      };
      results.set(job, await runner.run(task, { ...job, ...allowance }));
      onProgress?.({ stage, done: results.size, total: jobs.length });
    }),
  );
  return (job) => results.get(job) as Result;
}
