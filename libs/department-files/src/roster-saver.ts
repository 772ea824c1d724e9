import type { EntityManager } from 'typeorm';
import type { AgencyRepository, RosterRepository } from '#reference';
import { createRowsError } from '#tabular';
import type { RosterPreview } from './roster.reader.js';

/** Stores all of a file's changes in the caller's transaction, or none if any row is wrong. */
export async function saveRoster(
  manager: EntityManager,
  stores: { roster: RosterRepository; agencies: AgencyRepository },
  siteId: string,
  preview: RosterPreview,
): Promise<void> {
  assertValidRoster(preview, 'roster');
  const changed = preview.rows.filter(({ change }) => change !== 'same').map(({ interpreter }) => interpreter);
  await stores.agencies.save(siteId, preview.agencies, manager);
  await stores.roster.save(siteId, changed, manager);
}

export function assertValidRoster({ errors }: RosterPreview, sourceName: string): void {
  if (errors.length > 0) throw createRowsError(errors, sourceName, 'Nothing was imported.');
}
