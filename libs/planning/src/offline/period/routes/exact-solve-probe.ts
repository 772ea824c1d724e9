import type { Capacity } from '../group.types.js';
import type { CompiledGroup } from '../groups/group-compiler.js';
import { scheduleGreedily } from '../schedules/greedy-scheduler.js';
import type { WorkMeter } from '../../work-meter.js';
import { ElementaryRoutePricer } from './elementary-route-pricer.js';
import { ExactProgram } from './exact-program.js';

/** Column generation stalls on more patients than this. */
export const MAX_EXACT_PATIENTS = 100;
const MAX_UNPROBED_PATIENTS = 20;

/** Whether column generation solves a typical scenario of the group within the meter's budget. */
export function isExactSolveAffordable(
  { workforce, caseloads }: CompiledGroup,
  capacity: Capacity,
  meter: WorkMeter,
): boolean {
  const bySize = caseloads.toSorted((left, right) => left.size - right.size);
  const caseload = bySize[bySize.length >> 1];
  if (bySize[bySize.length - 1].size > 2 * MAX_EXACT_PATIENTS || caseload.size > MAX_EXACT_PATIENTS) return false;
  if (caseload.size <= MAX_UNPROBED_PATIENTS) return true;
  const program = new ExactProgram(workforce, caseload, new ElementaryRoutePricer(workforce, [caseload]));
  program.setCapacity(capacity);
  for (const route of scheduleGreedily(workforce, caseload, capacity).routes) program.addRoute(route);
  return program.solve(Infinity, meter).isSolved;
}
