import { computeMean } from '#statistics';
import type { PeriodDay, PeriodScenario } from './period-day.types.js';
import { compileGroup } from './groups/group-compiler.js';
import { splitIntoGroups } from './groups/group-splitter.js';
import { listPostings } from './groups/posting-lister.js';
import { solvePeriodDay } from './period-day-solver.js';
import { FULL_EFFORT, type EffortOptions, type PeriodSolution } from './period-solution.types.js';
import { scheduleCapacities } from './schedules/capacity-scheduler.js';
import { inlineRunner, selectRunner, type SolveContext, type Task } from '../task-runner.js';
import { PeriodSolutionBuilder, withGap } from './solution-builder.js';
import { staggerDeadlines, WorkMeter, type Allowance } from '../work-meter.js';

/** Hires, with the whole-day inpatients already matched. */
export type PeriodDecision = Pick<PeriodSolution, 'hires' | 'wholeDay'>;

const MAX_BATCHES = 10;
const MIN_BATCHED_PATIENTS = 1000;
const SCENARIOS_FOR_MATCHING = 200;

/** Schedules `hires` in each scenario, and chooses the matching of whole-day inpatients. */
export async function evaluateHires(
  day: PeriodDay,
  scenarios: PeriodScenario[],
  hires: number[],
  options: EffortOptions = {},
  context: SolveContext = {},
): Promise<PeriodSolution> {
  const staff = listStaff(day, hires);
  const groups = day.wholeDay.length === 0 ? [] : splitIntoGroups(day, scenarios, staff);
  const postings = groups.map((group) =>
    listPostings(day, compileGroup(day, scenarios.slice(0, SCENARIOS_FOR_MATCHING), group), staff, 2),
  );
  const matched = new Map(postings.flatMap(([first]) => [...first.interpreterByPatient]));
  let wholeDay = day.wholeDay.map((_, patient) => matched.get(patient) as number);
  if (postings.some((choices) => choices.length > 1)) {
    const pins = { pinnedIn: hires, pinnedOut: [...day.interpreters.keys()] };
    const sample = scenarios.slice(0, SCENARIOS_FOR_MATCHING);
    const best = await solvePeriodDay(day, sample, { ...options, ...pins }, context);
    if (sample.length === scenarios.length) return best;
    wholeDay = best.wholeDay;
  }
  const [cost] = await evaluatePeriodDecisions(day, scenarios, [{ hires, wholeDay }], options, context);
  return cost;
}

/** Costs several selections on the same scenarios. Where they agree within a group, the work is done once. */
export async function evaluatePeriodDecisions(
  day: PeriodDay,
  scenarios: PeriodScenario[],
  decisions: PeriodDecision[],
  { effort = 1 }: EffortOptions = {},
  { runner = inlineRunner, deadline, onProgress }: SolveContext = {},
): Promise<PeriodSolution[]> {
  const patients = scenarios.reduce((total, scenario) => total + scenario.length, 0);
  // The batches decide how the budget is shared, so they must not depend on the number of threads.
  const size = Math.ceil(scenarios.length / (patients < MIN_BATCHED_PATIENTS ? 1 : MAX_BATCHES));
  const batches = Array.from({ length: Math.ceil(scenarios.length / size) }, (_, index) =>
    scenarios.slice(index * size, (index + 1) * size),
  );
  const threads = batches.length > 1 ? selectRunner(scenarios, Math.sqrt(decisions.length), runner) : inlineRunner;
  const deadlines = staggerDeadlines(deadline, batches.length, threads.threads);
  let done = 0;
  const results = await Promise.all(
    batches.map(async (batch, index) => {
      const work = (FULL_EFFORT * effort * batch.length) / scenarios.length;
      const costs = await threads.run(costingTask, {
        day,
        scenarios: batch,
        decisions,
        work,
        deadline: deadlines[index],
      });
      onProgress?.({ stage: 'Costing with hindsight', done: (done += batch.length), total: scenarios.length });
      return costs;
    }),
  );
  return decisions.map((_, decision) => {
    const parts = results.map((costs) => costs[decision]);
    const gap = parts.reduce(
      (total, part) => total + (part.objective - part.lowerBound) * part.scenarioCosts.length,
      0,
    );
    const joined = {
      ...parts[0],
      scenarioCosts: parts.flatMap((part) => part.scenarioCosts),
      schedules: parts.flatMap((part) => part.schedules),
      timedOut: parts.some((part) => part.timedOut),
    };
    return withGap(joined, gap / scenarios.length);
  });
}

export const costingTask: Task<
  Allowance & { day: PeriodDay; scenarios: PeriodScenario[]; decisions: PeriodDecision[] },
  PeriodSolution[]
> = {
  name: 'period.costing',
  run({ day, scenarios, decisions, work, deadline }) {
    const meter = new WorkMeter(work, deadline);
    const builders = decisions.map(({ hires, wholeDay }) => {
      const builder = new PeriodSolutionBuilder(day, scenarios);
      builder.hire(hires.filter((hire) => day.interpreters[hire].partTime));
      builder.post({ interpreterByPatient: new Map(wholeDay.entries()) });
      return builder;
    });
    const groups = splitIntoGroups(
      day,
      scenarios,
      listStaff(
        day,
        decisions.flatMap(({ hires }) => hires),
      ),
    );
    let patientsLeft = groups.reduce((total, group) => total + group.patients, 0);
    for (const members of groups) {
      const group = compileGroup(day, scenarios, members);
      const workingStaff = decisions.map(({ hires, wholeDay }) => {
        const staff = listStaff(day, hires);
        const working = group.interpreters.filter((index) => staff.has(index) && !wholeDay.includes(index));
        const capacity = group.workforce.kinds.map(() => 0);
        for (const index of working) capacity[group.kindByInterpreter.get(index) as number]++;
        return { working, capacity };
      });
      const distinct = new Map(workingStaff.map(({ capacity }) => [capacity.join(), capacity]));
      const share = group.patients / patientsLeft;
      const step = meter.createChild(share * meter.remaining, Math.max(share, 0.25));
      const scheduled = scheduleCapacities(group.workforce, group.caseloads, [...distinct.values()], step);
      workingStaff.forEach(({ working, capacity }, decision) => {
        const schedules = scheduled[[...distinct.keys()].indexOf(capacity.join())];
        const gap = computeMean(schedules.map(({ cost, lowerBound }) => cost - lowerBound));
        builders[decision].addSchedules(group, working, schedules, gap);
      });
      patientsLeft -= group.patients;
    }
    return builders.map((builder) => builder.build(meter.timedOut));
  },
};

function listStaff(day: PeriodDay, hires: number[]): Set<number> {
  return new Set([...hires, ...[...day.interpreters.keys()].filter((index) => !day.interpreters[index].partTime)]);
}
