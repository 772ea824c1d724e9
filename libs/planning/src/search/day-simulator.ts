import { inlineRunner, type Task } from '../offline/index.js';
import {
  buildShifts,
  filterScenarios,
  getDecisionKey,
  mergeSchedules,
  splitIntoLanguageGroups,
  type LanguageGroup,
  type PlanningProblem,
  type Schedule,
  type StaffingDecision,
  type Visit,
} from '../problem/index.js';
import type { SimulationRun } from '../reporting/outcome-summary.js';
import { createRun } from '../reporting/simulation-run.js';
import { Simulator, type PolicyMode } from '../simulation/simulator.js';
import { filterHires } from './day-search.js';
import type { PlanRequest } from './plan-request.js';

const VISITS_PER_TASK = 2500;
/** This many visits are simulated even after the deadline, so that a small day still gets a usable estimate. */
const GRACE_VISITS = 400;

interface SimulationJob {
  parts: { group: LanguageGroup; decision: StaffingDecision }[];
  scenarios: Visit[][];
  mode: PolicyMode;
  deadline: number;
  /** The scenarios that are simulated even after `deadline`. */
  minCount: number;
}

interface SimulationResult {
  /** By part and scenario. The scenarios that `deadline` left no time for are missing. */
  schedules: Schedule[][];
  /** True if the policy had to cut its search short in one of the first `minCount` scenarios. */
  isDegraded: boolean;
}

function simulateParts({ parts, scenarios, mode, deadline, minCount }: SimulationJob): SimulationResult {
  const isInterruptible = scenarios[0].length * Math.max(1, minCount) > 2 * GRACE_VISITS;
  const options = { deadline: isInterruptible ? deadline : Infinity };
  const simulators: Simulator[] = [];
  const schedules = parts.map((): Schedule[] => []);
  let isDegraded = false;
  for (const [scenario, visits] of scenarios.entries()) {
    if (scenario >= minCount && Date.now() >= deadline) break;
    const row = parts.map(({ group, decision }, index) => {
      simulators[index] ??= new Simulator(group, buildShifts(group, decision), mode, options);
      return simulators[index].simulate(filterScenarios(group, [visits])[0]);
    });
    const timedOut = simulators.some((simulator) => simulator.timedOut);
    if (timedOut && scenario >= minCount) break;
    isDegraded ||= timedOut;
    row.forEach((schedule, index) => schedules[index].push(schedule));
  }
  return { schedules, isDegraded };
}

export const simulationTask: Task<SimulationJob, SimulationResult> = { name: 'search.simulation', run: simulateParts };

/** Simulates `decision` in this thread. The whole-day inpatients of `problem` must have been matched. */
export function simulateInline(
  problem: PlanningProblem,
  decision: StaffingDecision,
  scenarios: Visit[][],
  mode: PolicyMode,
): SimulationRun {
  const groups = splitIntoLanguageGroups(problem);
  const parts = groups.map((group) => ({ group, decision: filterHires(group, decision) }));
  const schedules = mergeSchedules(
    groups,
    scenarios,
    simulateParts({ parts, scenarios, mode, deadline: Infinity, minCount: 0 }).schedules,
  );
  return createRun(problem, scenarios, { decision, schedules }, mode);
}

/** Simulates decisions on common scenarios in worker threads. A group in which two agree is simulated once. */
export class DaySimulator {
  /** True once a deadline has shortened a run. */
  timedOut = false;
  private readonly groups: LanguageGroup[];
  private readonly cache = new Map<string, { count: number; schedules: Promise<Schedule[]> }>();

  /** The whole-day inpatients of `problem` must have been matched. */
  constructor(
    private readonly problem: PlanningProblem,
    readonly scenarios: Visit[][],
    private readonly mode: PolicyMode,
  ) {
    this.groups = splitIntoLanguageGroups(problem);
  }

  /** Simulates the first `count` scenarios, or as many as the request's deadline allows, but at least `minCount`. */
  async simulate(
    request: PlanRequest,
    decision: StaffingDecision,
    { count = this.scenarios.length, minCount = Math.ceil(GRACE_VISITS / (this.scenarios[0].length + 1)) } = {},
  ): Promise<SimulationRun> {
    const { problem, groups, cache } = this;
    const parts = groups.map((group, index) => {
      const hires = filterHires(group, decision);
      return { group, decision: hires, key: `${index} ${getDecisionKey(hires)}` };
    });
    const missing = parts.filter(({ key }) => (cache.get(key)?.count ?? 0) < count);
    const pending = missing.length > 0 ? this.runTasks(request, missing, count, minCount) : Promise.resolve([]);
    missing.forEach(({ key }, index) => cache.set(key, { count, schedules: pending.then((all) => all[index]) }));
    const groupSchedules = await Promise.all(parts.map(async ({ key }) => (await cache.get(key)?.schedules) ?? []));
    const scenarios = this.scenarios.slice(0, Math.min(count, ...groupSchedules.map(({ length }) => length)));
    this.timedOut ||= scenarios.length < count;
    return createRun(
      problem,
      scenarios,
      { decision, schedules: mergeSchedules(groups, scenarios, groupSchedules) },
      this.mode,
    );
  }

  private async runTasks(request: PlanRequest, parts: SimulationJob['parts'], count: number, minCount: number) {
    const { deadline = Infinity, onProgress, runner = inlineRunner } = request.context;
    const batchSize = Math.ceil(VISITS_PER_TASK / (this.scenarios[0].length + 1));
    let done = 0;
    const batches = await Promise.all(
      Array.from({ length: Math.ceil(count / batchSize) }, async (_, batch) => {
        const first = batch * batchSize;
        const scenarios = this.scenarios.slice(first, Math.min(count, first + batchSize));
        const job = { parts, scenarios, mode: this.mode, deadline, minCount: minCount - first };
        const { schedules, isDegraded } = await runner.run(simulationTask, job);
        this.timedOut ||= isDegraded;
        onProgress?.({ stage: 'Simulating live dispatch', done: (done += scenarios.length), total: count });
        return schedules;
      }),
    );
    // Runs are compared scenario by scenario, so only an unbroken prefix is kept.
    const shortIndex = batches.findIndex(([schedules]) => schedules.length < batchSize);
    const kept = shortIndex < 0 ? batches : batches.slice(0, shortIndex + 1);
    return parts.map((_, index) => kept.flatMap((schedules) => schedules[index]));
  }
}
