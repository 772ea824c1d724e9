import type { PeriodDay, PeriodScenario } from './period-day.types.js';
import { solveGroup } from './group-solver.js';
import { compileGroup } from './groups/group-compiler.js';
import { splitIntoGroups } from './groups/group-splitter.js';
import { listPostings } from './groups/posting-lister.js';
import { FULL_EFFORT, type PeriodSolveOptions, type Pins, type PeriodSolution } from './period-solution.types.js';
import { buildHiringProblem } from './master/hiring-problem.js';
import { inlineRunner, type SolveContext } from '../task-runner.js';
import { PeriodSolutionBuilder } from './solution-builder.js';
import { WorkMeter } from '../work-meter.js';

/** How many matchings of a group's whole-day inpatients are weighed against each other. */
const MAX_POSTINGS = 32;

/** Everyone who may work, and the part-timers who must be hired. */
export function resolvePins(
  day: PeriodDay,
  { pinnedIn = [], pinnedOut = [] }: Pins,
): { staff: Set<number>; pinned: Set<number> } {
  const pinned = new Set(pinnedIn.filter((index) => day.interpreters[index].partTime));
  const barred = new Set(pinnedOut.filter((index) => day.interpreters[index].partTime && !pinned.has(index)));
  return { staff: new Set([...day.interpreters.keys()].filter((index) => !barred.has(index))), pinned };
}

/** The hires of least mean cost over the scenarios, each scheduled with hindsight. There must be at least one. */
export async function solvePeriodDay(
  day: PeriodDay,
  scenarios: PeriodScenario[],
  options: PeriodSolveOptions = {},
  { runner = inlineRunner, deadline, onProgress }: SolveContext = {},
): Promise<PeriodSolution> {
  const { staff, pinned } = resolvePins(day, options);
  const allowanceForScenarios = Math.min(4, Math.sqrt(Math.max(1, scenarios.length / 10)));
  const meter = new WorkMeter(FULL_EFFORT * allowanceForScenarios * (options.effort ?? 1), deadline);
  const builder = new PeriodSolutionBuilder(day, scenarios);
  builder.hire(pinned);
  const groups = splitIntoGroups(day, scenarios, staff);
  let patientsLeft = groups.reduce((total, group) => total + group.patients, 0);
  const solved = { cost: 0, lowerBound: 0 };

  for (const [done, members] of groups.entries()) {
    const group = compileGroup(day, scenarios, members);
    const hirings = listPostings(day, group, pinned, MAX_POSTINGS).map((posting) =>
      buildHiringProblem(day, group, posting, pinned),
    );
    const step = { stage: 'Solving with hindsight', done, total: groups.length };
    // Only with the last group do the figures describe the whole day.
    const report = (cost: number, lowerBound?: number) => {
      if (done < groups.length - 1) return;
      onProgress?.({
        ...step,
        objective: solved.cost + cost,
        lowerBound: lowerBound && solved.lowerBound + lowerBound,
      });
    };
    onProgress?.(step);
    const share = group.patients / patientsLeft;
    const { best, lowerBound } = await solveGroup(group, hirings, { meter, share, runner, report });
    patientsLeft -= group.patients;
    solved.cost += best.cost;
    solved.lowerBound += lowerBound;

    const { hiring, selection, schedules } = best;
    const chosen = hiring.candidates
      .filter((_, candidate) => selection[candidate] === 1)
      .map(({ interpreter }) => interpreter);
    builder.hire([...hiring.certainHires, ...chosen]);
    builder.post(hiring.posting);
    builder.addSchedules(group, [...hiring.staff, ...chosen], schedules, best.cost - lowerBound);
  }
  return builder.build(meter.timedOut);
}
