import type { EntityManager } from 'typeorm';
import { Plan } from '#tables/optimizer';
import type { PlanDay } from '../inputs/plan-inputs.js';
import type { Solution } from './plan-solver.js';

/** The columns of a solved plan. Critical warnings come first. */
export function toSolvedColumns({ asOrdered, ...day }: PlanDay, { options, result, saving }: Solution): Partial<Plan> {
  const warnings = [...result.warnings, ...day.warnings].toSorted(
    (left, right) => Number(right.severity === 'critical') - Number(left.severity === 'critical'),
  );
  return { ...day, status: 'solved', options, result, saving, warnings };
}

/** Returns the updated plan, or null if another optimizer finished it first or a later request superseded it. */
export async function updateQueuedPlan(
  manager: EntityManager,
  id: string,
  columns: Partial<Plan>,
): Promise<Plan | null> {
  const plan = await manager.findOneBy(Plan, { id, status: 'queued' });
  if (!plan) return null;
  await manager.update(Plan, id, columns);
  return Object.assign(plan, columns);
}
