import { computeMean } from '#statistics';
import { solveBlocks } from '../offline/block/block-search.js';
import { toOfflineSolution, withMatching } from '../offline/block/block-solver.js';
import { getPartialDeadline, type OfflineSolution, type SolveContext } from '../offline/index.js';
import { mergeSolutions } from '../offline/offline-solution.js';
import { WorkMeter } from '../offline/work-meter.js';
import {
  buildOffSiteSchedule,
  buildShifts,
  computeScheduleCost,
  filterScenarios,
  splitIntoLanguageGroups,
  sumFixedCosts,
} from '../problem/index.js';
import type { LanguageGroup, PlanningProblem, Visit } from '../problem/index.js';
import { BlockMipModel } from './block-mip-model.js';
import { runHighs } from './run-highs.js';

/** For the block solver, where HiGHS finds no solution in time. */
const FALLBACK_WORK = 1e7;

/** Solves the flow model of each language group with HiGHS's branch and bound. */
export async function solveBlockMip(
  problem: PlanningProblem,
  scenarios: Visit[][],
  { deadline, onProgress }: SolveContext,
): Promise<OfflineSolution> {
  const groups = splitIntoLanguageGroups(withMatching(problem));
  const solutions: OfflineSolution[] = [];
  for (const [done, group] of groups.entries()) {
    onProgress?.({ stage: 'Solving the time-indexed model', done, total: groups.length });
    const groupScenarios = filterScenarios(group, scenarios);
    const result = await solveGroup(group, groupScenarios, getPartialDeadline(deadline, 1 / (groups.length - done)));
    solutions.push(toOfflineSolution(group, groupScenarios, result, true));
  }
  return mergeSolutions(problem, groups, scenarios, solutions);
}

async function solveGroup(group: LanguageGroup, scenarios: Visit[][], deadline: number) {
  const model = new BlockMipModel(group, scenarios);
  const { bound, values } =
    model.program.columns.length > 0 ? await runHighs(model.program, deadline) : { bound: 0, values: [] };
  if (!values) return solveBlocks(group, scenarios, new WorkMeter(FALLBACK_WORK));
  const isChosen = ({ column }: { column: number }) => values[column] > 0.5;
  const decision = model.hires.filter(isChosen).map(({ hire }) => hire);
  const schedules = scenarios.map((visits) => buildOffSiteSchedule(group, visits));
  for (const { scenario, visit, interpreter, start } of model.sessions.filter(isChosen)) {
    schedules[scenario].interpreter[visit] = interpreter;
    schedules[scenario].start[visit] = start;
  }
  const shifts = buildShifts(group, decision);
  const costs = scenarios.map((visits, index) => computeScheduleCost(group, shifts, visits, schedules[index]));
  const cost = sumFixedCosts(group, decision) + computeMean(costs);
  return { decision, schedules, cost, lowerBound: Math.min(cost, bound) };
}

export function exportBlockLp(problem: PlanningProblem, scenarios: Visit[][]): string {
  return new BlockMipModel(withMatching(problem), scenarios).program.toText([
    `Interpreter staffing by blocks of hours. Scenarios: ${scenarios.length}. Times are minutes since midnight.`,
    'w_iI_F_T: interpreter I is hired from F to T. x_sS_iI_nN_tT_pP: in scenario S, I starts with patient N at T,',
    'coming from place P, or from nowhere if P is 0. All count from 1.',
    ...problem.candidates.map(({ id, interpreter }) => `i${interpreter + 1} is ${JSON.stringify(id)}`),
  ]);
}
