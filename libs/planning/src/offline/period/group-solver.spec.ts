import { computeMean, Random, sum } from '#statistics';
import { compileGroup } from './groups/group-compiler.js';
import { listPostings } from './groups/posting-lister.js';
import { solvePeriodDay } from './period-day-solver.js';
import { computeCapacity, computeSelectionCost, listDominators, buildHiringProblem } from './master/hiring-problem.js';
import { BendersSubproblem } from './master/benders-subproblem.js';
import { solveByBranchAndCut } from './master/branch-and-cut-master.js';
import { BoundedSearch } from './bounded/bounded-search.js';
import { createInitialDuals } from './bounded/dual-optimizer.js';
import { scheduleGreedily } from './schedules/greedy-scheduler.js';
import { scheduleCapacities } from './schedules/capacity-scheduler.js';
import { ScheduleRebuilder } from './schedules/schedule-rebuilder.js';
import { inlineRunner } from '../task-runner.js';
import { buildPeriodModel, createRandomDayFile } from '../../testing/random-day.js';
import { WorkMeter } from '../work-meter.js';

const SEEDS = Array.from({ length: 25 }, (_, seed) => seed);
const ignore = () => undefined;

/** A day as one group, with nobody hired yet, and the optimum that the list of selections proves. */
async function solve(seed: number) {
  const { day, scenarios } = buildPeriodModel({
    ...createRandomDayFile(seed, { interpreters: 10, patients: 14, periods: 16 }),
    inpatients: [],
  });
  const group = compileGroup(day, scenarios, {
    demandClasses: [...day.demandClasses.keys()],
    interpreters: [...day.interpreters.keys()],
    patients: 0,
  });
  const hiring = buildHiringProblem(day, group, listPostings(day, group, new Set(), 1)[0], new Set());
  const selection = hiring.candidates.map(() => 0);
  const schedules = group.caseloads.map((caseload) =>
    scheduleGreedily(group.workforce, caseload, computeCapacity(hiring, selection)),
  );
  const cost = computeSelectionCost(hiring, selection) + computeMean(schedules.map((schedule) => schedule.cost));
  const exact = await solvePeriodDay(day, scenarios);
  expect(exact.proven).toBe(true);
  return { group, hiring, nobody: { hiring, selection, schedules, cost }, optimum: exact.objective };
}

const solved = new Map<number, ReturnType<typeof solve>>();
const prepare = (seed: number) => solved.get(seed) ?? solved.set(seed, solve(seed)).get(seed)!;

it.each(SEEDS)('branch and cut in HiGHS proves the same optimum (day %i)', async (seed) => {
  const { group, hiring, nobody, optimum } = await prepare(seed);
  const subproblem = new BendersSubproblem(group, nobody, new WorkMeter(1e9), ignore);
  const bound = await solveByBranchAndCut(subproblem, hiring, listDominators(group, hiring));
  expect(subproblem.best.cost).toBeCloseTo(optimum, 3);
  expect(Math.min(bound, subproblem.openBound)).toBeGreaterThan(optimum - 0.002);
});

it.each([
  { budget: 'a budget that allows programs', work: 3e6, lower: 0.99, upper: 1.005 },
  { budget: 'one that runs out early', work: 1e5, lower: 0.5, upper: 1.5 },
])('the large search encloses the optimum on $budget', async ({ work, lower, upper }) => {
  const total = { lower: 0, optimum: 0, upper: 0 };
  for (const seed of SEEDS) {
    const { group, nobody, optimum } = await prepare(seed);
    const { best, lowerBound } = await new BoundedSearch(
      group,
      nobody,
      new WorkMeter(work),
      inlineRunner,
      ignore,
    ).run();
    expect(lowerBound).toBeLessThanOrEqual(optimum + 1e-6);
    expect(best.cost).toBeGreaterThanOrEqual(optimum - 0.002);
    total.lower += lowerBound;
    total.optimum += optimum;
    total.upper += best.cost;
  }
  expect(total.lower).toBeGreaterThan(lower * total.optimum);
  expect(total.upper).toBeLessThan(upper * total.optimum);
});

it('rebuilding by parts turns an empty timetable into a lawful one near the optimum', async () => {
  const total = { optimum: 0, rebuilt: 0 };
  for (const seed of SEEDS) {
    const { workforce, caseloads } = (await prepare(seed)).group;
    const [caseload] = caseloads;
    const capacity = workforce.kinds.map((_, kind) => (kind + seed) % 3);
    const empty = { routes: [], cost: sum(caseload.unserved) };
    const random = new Random(seed);
    const rebuilder = new ScheduleRebuilder(workforce, caseload, capacity, createInitialDuals(caseloads)[0], random);
    const { routes, cost } = rebuilder.run(empty, 0, new WorkMeter(1e6));

    const served = routes.flatMap(({ patients }) => patients);
    expect(new Set(served).size).toBe(served.length);
    for (const { kind, patients } of routes) {
      expect(routes.filter((route) => route.kind === kind).length).toBeLessThanOrEqual(capacity[kind]);
      expect(caseload.eligible[workforce.kinds[kind].skill]).toEqual(expect.arrayContaining(patients));
    }
    total.optimum += scheduleCapacities(workforce, [caseload], [capacity], new WorkMeter(1e9))[0][0].lowerBound;
    total.rebuilt += cost;
  }
  expect(total.rebuilt).toBeLessThan(1.01 * total.optimum);
});
