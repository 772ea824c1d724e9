import { TOLERANCE } from '../group.types.js';
import type { BoundedSchedule, Capacity, PeriodRoute, RouteSchedule } from '../group.types.js';
import { computeRoutesCost } from '../schedules/route-cost.js';
import type { WorkMeter } from '../../work-meter.js';
import { NEGLIGIBLE, type RouteProgram } from './route-program.js';
import type { ExactProgram } from './exact-program.js';
import { PairRules, type PairRule } from './pair-rules.js';

type Solution = { route: PeriodRoute; value: number }[];

/**
 * The best schedule for an integral selection, by branch and price. It branches on whether two patients share an interpreter
 * (Ryan and Foster's rule), which never tells near-identical interpreters apart.
 */
export function branchAndPrice(
  program: ExactProgram,
  capacity: Capacity,
  start: BoundedSchedule,
  meter: WorkMeter,
): BoundedSchedule {
  const { caseload } = program;
  let best: RouteSchedule = start;
  let lowerBound = Infinity;
  const open = [{ rules: [] as PairRule[], bound: start.lowerBound }];
  program.setCapacity(capacity);
  for (let node = open.pop(); node; node = open.pop()) {
    if (node.bound >= best.cost - TOLERANCE) continue;
    if (meter.isExhausted()) {
      lowerBound = Math.min(lowerBound, node.bound);
      continue;
    }
    program.setRules(node.rules.length > 0 ? new PairRules(caseload.size, node.rules) : undefined);
    const relaxation = program.solve(best.cost - TOLERANCE, meter);
    const bound = Math.max(node.bound, relaxation.bound);
    if (bound >= best.cost - TOLERANCE) continue;
    const rounded = roundSolution(program, capacity);
    if (rounded.cost < best.cost) best = rounded;
    if (bound >= best.cost - TOLERANCE) continue;
    const pair = relaxation.isSolved ? chooseSplitPair(program.getSolution(), caseload.size) : undefined;
    if (!pair) {
      lowerBound = Math.min(lowerBound, bound);
      continue;
    }
    for (const together of [false, true]) open.push({ rules: [...node.rules, { ...pair, together }], bound });
  }
  program.setRules();
  return { routes: best.routes, cost: best.cost, lowerBound: Math.min(lowerBound, best.cost) };
}

/** Takes the program's routes, largest value first, while they fit together. */
export function roundSolution(program: RouteProgram, capacity: Capacity): RouteSchedule {
  const left = Array.from(capacity);
  const served = new Set<number>();
  const routes: PeriodRoute[] = [];
  for (const { route } of program.getSolution().sort((left, right) => right.value - left.value)) {
    if (left[route.kind] < 1 || route.patients.some((patient) => served.has(patient))) continue;
    left[route.kind]--;
    for (const patient of route.patients) served.add(patient);
    routes.push(route);
  }
  return { routes, cost: computeRoutesCost(program.workforce, program.caseload, routes) };
}

/** Two patients who share one route in use but not another. Without such a pair the solution is whole. */
function chooseSplitPair(solution: Solution, size: number): { first: number; second: number } | undefined {
  const served = new Array<number>(size).fill(0);
  const shared = new Map<number, number>();
  for (const { route, value } of solution) {
    for (const first of route.patients) {
      served[first] += value;
      for (const second of route.patients) {
        if (first < second) shared.set(first * size + second, (shared.get(first * size + second) ?? 0) + value);
      }
    }
  }
  let chosen: { first: number; second: number } | undefined;
  let bestBalance = NEGLIGIBLE / 2;
  for (const [key, together] of shared) {
    const [first, second] = [Math.floor(key / size), key % size];
    const balance = Math.min(together, Math.max(served[first], served[second]) - together);
    if (balance <= bestBalance) continue;
    bestBalance = balance;
    chosen = { first, second };
  }
  return chosen;
}
