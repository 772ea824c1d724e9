import { type EntityManager, IsNull } from 'typeorm';
import { type Agency, DEFAULT_AGENCY_ID, type RosterRepository } from '#reference';
import { TokenRow } from '#tables/console';
import { hasAgencyOrders } from '#tables/optimizer';
import { ApiError } from '../http/api-error.js';

/** Throws if an interpreter, an order or a token still references `agency`. */
export async function checkAgencyRemoval(
  manager: EntityManager,
  roster: RosterRepository,
  siteId: string,
  agency: Agency,
): Promise<void> {
  const createConflictError = (reason: string) =>
    new ApiError('conflict', `${agency.name} cannot be removed: ${reason}.`);
  if (agency.id === DEFAULT_AGENCY_ID)
    throw createConflictError('it is the default agency for interpreters who have none');
  const employee = (await roster.list(siteId, manager)).find(
    (interpreter) => 'agencyId' in interpreter && interpreter.agencyId === agency.id,
  );
  if (employee) throw createConflictError(`${employee.name} works for it`);
  if (await hasAgencyOrders(manager, siteId, agency.id)) throw createConflictError('its orders are on record');
  // A later agency of the same id would inherit the token.
  if (await manager.existsBy(TokenRow, { siteId, agencyId: agency.id, revokedAt: IsNull() }))
    throw createConflictError('it has an API token');
}
