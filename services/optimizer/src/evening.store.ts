import type { EntityManager } from 'typeorm';
import { Evening, type EveningStatus, isEveningTransitionAllowed } from '#tables/optimizer';

type EveningChanges = Partial<Omit<Evening, 'status'>> & { status?: never };

/** Creates the row if needed and locks it until the transaction ends, so two optimizers never decide a date at once. */
export async function lockEvening(manager: EntityManager, siteId: string, date: string): Promise<Evening> {
  await manager.query('INSERT INTO evening (site_id, date) VALUES ($1, $2) ON CONFLICT DO NOTHING', [siteId, date]);
  return manager.findOneOrFail(Evening, { where: { siteId, date }, lock: { mode: 'pessimistic_write' } });
}

/** Updates the locked row and `evening` itself. `status` changes only through `transitionEvening`. */
export function updateEvening(manager: EntityManager, evening: Evening, changes: EveningChanges): Promise<void> {
  return saveChanges(manager, evening, changes);
}

/** Sets `status` if `EVENING_STATES` allows it, and clears the previous state's `sendAt` unless `changes` sets one. */
export async function transitionEvening(
  manager: EntityManager,
  evening: Evening,
  status: EveningStatus,
  changes: EveningChanges = {},
): Promise<void> {
  if (!isEveningTransitionAllowed(evening.status, status))
    throw new Error(
      `Evening ${evening.siteId}/${evening.date} cannot change status from ${evening.status} to ${status}`,
    );
  await saveChanges(manager, evening, { sendAt: null, ...changes, status });
}

async function saveChanges(manager: EntityManager, evening: Evening, changes: Partial<Evening>): Promise<void> {
  await manager.update(Evening, { siteId: evening.siteId, date: evening.date }, changes);
  Object.assign(evening, changes);
}
