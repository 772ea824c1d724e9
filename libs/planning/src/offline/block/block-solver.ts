import {
  computeWholeDayCost,
  filterScenarios,
  findHire,
  getDecisionKey,
  matchWholeDayVisits,
  splitIntoLanguageGroups,
  withWholeDayInterpreters,
} from '../../problem/index.js';
import type { LanguageGroup, PlanningProblem, StaffingDecision, Visit } from '../../problem/index.js';
import { buildOfflineSolution, concatenateSolutions, mergeProposals, mergeSolutions } from '../offline-solution.js';
import type { OfflineProposal, OfflineSolution, OfflineSolver } from '../offline-solver.types.js';
import type { Task } from '../task-runner.js';
import { runGroupJobs, type GroupJob, type GroupTask } from './group-jobs.js';
import { WorkMeter, type Allowance } from '../work-meter.js';
import { proposeBlocks, scheduleBlocks, solveBlocks } from './block-search.js';

/** Counted work for all groups and samples together. About 1e8 is a second of one core. */
const SOLVING_WORK = { full: 2.5e9, quick: 1e8 };
const SCHEDULING_WORK = { full: 1.25e9, quick: 1e8 };
/** For each sample, times the square root of its scenario count. */
const PROPOSING_WORK = 7e7;
/** A task of at most `MAX_GRACE_VISITS` in all scenarios gets this long even after its deadline. */
const GRACE_MS = 30;
const MAX_GRACE_VISITS = 200;
/** A group's scenarios are scheduled in batches of about this many visits, so that a large group uses every thread. */
const VISITS_PER_BATCH = 300;
const MAX_BATCHES = 8;

/** For any group: Lagrangian relaxation over blocks and routes, with exact searches for small groups. */
export const blockSolver: OfflineSolver = {
  async solve(problem, samples, options = {}) {
    const groups = splitMatchedProblem(problem);
    const jobs = samples.map((scenarios) =>
      groups.map((group) => ({ group, scenarios: filterScenarios(group, scenarios) })),
    );
    const work = SOLVING_WORK[options.budget ?? 'full'];
    const getResult = await runGroupJobs('Solving with hindsight', solvingTask, jobs.flat(), work, options);
    return jobs.map((row, index) => mergeSolutions(problem, groups, samples[index], row.map(getResult)));
  },

  async propose(problem, samples, options = {}) {
    const groups = splitMatchedProblem(problem);
    const jobs = samples.map((scenarios) =>
      groups.map((group) => ({ group, scenarios: filterScenarios(group, scenarios) })),
    );
    const work = PROPOSING_WORK * samples.length * Math.sqrt(samples[0].length);
    const getResult = await runGroupJobs('Solving samples', proposingTask, jobs.flat(), work, options);
    return jobs.map((row) => mergeProposals(problem, groups, row.map(getResult)));
  },

  async evaluate(problem, scenarios, decisions, options = {}) {
    const groups = splitIntoLanguageGroups(problem);
    const jobsByKey = new Map<string, GroupJob[]>();
    const batches = decisions.map((fullDecision) =>
      groups.map((group, index) => {
        const decision = group.candidates.flatMap((candidate) => findHire(fullDecision, candidate) ?? []);
        return jobsByKey.getOrInsertComputed(`${index} ${getDecisionKey(decision)}`, () => {
          const matched = withMatching(group, decision);
          return splitIntoBatches(filterScenarios(group, scenarios)).map((batch) => ({
            group: matched,
            scenarios: batch,
            decision,
          }));
        });
      }),
    );
    const work = SCHEDULING_WORK[options.budget ?? 'full'];
    const getResult = await runGroupJobs(
      'Scheduling with hindsight',
      schedulingTask,
      [...jobsByKey.values()].flat(),
      work,
      options,
    );
    return batches.map((row) =>
      mergeSolutions(
        problem,
        groups,
        scenarios,
        row.map((jobs) => concatenateSolutions(jobs.map(getResult))),
      ),
    );
  },
};

/** The block solver does not optimize the matching of whole-day visits, so it is fixed first. */
export function withMatching<Problem extends PlanningProblem>(problem: Problem, decision?: StaffingDecision): Problem {
  return problem.wholeDayInterpreters
    ? problem
    : withWholeDayInterpreters(problem, matchWholeDayVisits(problem, decision));
}

const splitMatchedProblem = (problem: PlanningProblem) => splitIntoLanguageGroups(withMatching(problem));

function splitIntoBatches(scenarios: Visit[][]): Visit[][][] {
  const count = Math.min(MAX_BATCHES, Math.round(scenarios.flat().length / VISITS_PER_BATCH)) || 1;
  const size = Math.ceil(scenarios.length / count);
  return Array.from({ length: Math.ceil(scenarios.length / size) }, (_, index) =>
    scenarios.slice(index * size, (index + 1) * size),
  );
}

function createMeter(scenarios: Visit[][], { work, deadline }: Allowance): WorkMeter {
  const isSmall = scenarios.flat().length <= MAX_GRACE_VISITS;
  return new WorkMeter(work, isSmall ? Math.max(deadline, Date.now() + GRACE_MS) : deadline);
}

const proposingTask: GroupTask<OfflineProposal> = {
  name: 'block.proposing',
  run({ group, scenarios, ...allowance }) {
    const meter = createMeter(scenarios, allowance);
    const { decision, lowerBound } = proposeBlocks(group, scenarios, meter);
    const wholeDayInterpreters = group.wholeDayInterpreters ?? [];
    const wholeDayCost = computeWholeDayCost(group, decision, wholeDayInterpreters);
    return { decision, wholeDayInterpreters, lowerBound: lowerBound + wholeDayCost, timedOut: meter.timedOut };
  },
};

const solvingTask: GroupTask<OfflineSolution> = {
  name: 'block.solving',
  run({ group, scenarios, ...allowance }) {
    const meter = createMeter(scenarios, allowance);
    return toOfflineSolution(group, scenarios, solveBlocks(group, scenarios, meter), meter.timedOut);
  },
};

const schedulingTask: GroupTask<OfflineSolution> = {
  name: 'block.scheduling',
  run({ group, scenarios, decision = [], ...allowance }) {
    const meter = createMeter(scenarios, allowance);
    const scheduled = scheduleBlocks(group, scenarios, decision, meter);
    return toOfflineSolution(group, scenarios, { ...scheduled, decision }, meter.timedOut);
  },
};

export function toOfflineSolution(
  group: LanguageGroup,
  scenarios: Visit[][],
  { decision, schedules, cost, lowerBound }: ReturnType<typeof solveBlocks>,
  timedOut: boolean,
): OfflineSolution {
  const wholeDayInterpreters = group.wholeDayInterpreters ?? [];
  const gap = cost - lowerBound;
  return buildOfflineSolution(group, scenarios, { decision, wholeDayInterpreters, schedules, gap, timedOut });
}

export const BLOCK_TASKS: Task<never, unknown>[] = [proposingTask, solvingTask, schedulingTask];
