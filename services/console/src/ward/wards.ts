import type { Ward } from '#api';
import type { EventData } from '#events';
import { matchesName } from '#staffing';
import { type Caller, findGrants } from '../access/caller.js';

export type RequestState = EventData<'request.changed'>;

export function getWard({ unit, location, facility, building }: RequestState): Ward | null {
  const name = unit ?? location;
  return name === null ? null : { unit: name, facility: facility ?? null, building: building ?? null };
}

export function isWithinWard(inner: Ward | null, outer: Ward): boolean {
  return (['unit', 'facility', 'building'] as const).every((part) => matchesName(outer[part], inner?.[part]));
}

export function canRequestForWard(caller: Caller, siteId: string, ward: Ward | null): boolean {
  return findGrants(caller, 'requester')
    .filter((grant) => grant.siteId === null || grant.siteId === siteId)
    .some((grant) => !grant.ward || isWithinWard(ward, grant.ward));
}

/** Formats a location as "4W 401, Tower, MAIN". */
export function formatWardLocation({ unit, building, facility }: Ward, room: string | null | undefined): string {
  return [[unit, room].filter(Boolean).join(' '), building, facility].filter(Boolean).join(', ');
}

export const formatBed = ({ room, bed }: RequestState) => [room, bed].filter(Boolean).join(' ') || null;
export const isOpenRequest = ({ status }: RequestState) => status === 'booked' || status === 'active';
