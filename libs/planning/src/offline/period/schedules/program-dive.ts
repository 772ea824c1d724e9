import { TOLERANCE, type PeriodRoute } from '../group.types.js';
import { StabilizedProgram } from '../bounded/stabilized-program.js';
import type { WorkMeter } from '../../work-meter.js';
import { computeRoutesCost, computeRouteCost } from './route-cost.js';
import type { Subschedule } from './subschedule.js';

/** Routes with more than this value are fixed together. No two of them can share a patient. */
const FIXING_THRESHOLD = 0.8;

/**
 * Rebuilds a subschedule: fixes the routes with the highest values and solves the program again, until none is left.
 * Returns undefined once the result would cost more than the current routes.
 */
export function scheduleByDiving(part: Subschedule, meter: WorkMeter): PeriodRoute[] | undefined {
  const { workforce, caseload } = part;
  const cutoff = computeRoutesCost(workforce, caseload, part.routes) + TOLERANCE;
  const program = new StabilizedProgram(workforce, caseload, part.duals);
  program.setCapacity(part.capacity);
  for (const route of part.routes) program.addRoute(route);
  const left = [...part.capacity];
  const fixed: PeriodRoute[] = [];
  for (let slack = cutoff; program.solve(slack, meter).isSolved;) {
    const ranked = program.getSolution().sort((left, right) => right.value - left.value);
    if (ranked.length === 0) return computeRoutesCost(workforce, caseload, fixed) <= cutoff ? fixed : undefined;
    const chosen = ranked
      .filter(({ route, value }, rank) => (rank === 0 || value > FIXING_THRESHOLD) && left[route.kind]-- > 0)
      .map(({ route }) => ({ kind: route.kind, patients: [...new Set(route.patients)] }));
    if (chosen.length === 0) return undefined;
    for (const { kind, patients } of chosen) slack -= computeRouteCost(workforce, caseload, kind, patients);
    fixed.push(...chosen);
    program.fix(chosen);
  }
  return undefined;
}
