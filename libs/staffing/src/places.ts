import type { CampusSettings, Unit } from '#reference';

/** A patient's location as the feed reports it. Without `unit`, `location` is used as the unit. */
export interface PatientLocation {
  unit?: string | null;
  location?: string | null;
  facility?: string | null;
  building?: string | null;
}

type CampusMap = Pick<CampusSettings, 'places' | 'travel' | 'units'>;

/** The place id of a unit that has not been assigned a place. `idSchema` rejects it, so it cannot collide. */
export const UNPLACED = '(unplaced)';

/** Case-insensitive comparison. A null `rule` matches any `name`. */
export function matchesName(rule: string | null, name: string | null | undefined): boolean {
  return rule === null || rule.toLowerCase() === name?.trim().toLowerCase();
}

/** One setting of a unit, from the most exact entry that has it. */
export function getUnitSetting<Key extends 'placeId' | 'sending' | 'callBack' | 'costCenter'>(
  { units }: Pick<CampusMap, 'units'>,
  { unit, location, facility, building }: PatientLocation,
  key: Key,
): Unit[Key] | null {
  const getSpecificity = (entry: Unit) => (entry.unit ? 4 : 0) + (entry.building ? 2 : 0) + (entry.facility ? 1 : 0);
  const entries = units
    .filter((entry) => entry[key] !== null && matchesName(entry.unit, unit ?? location))
    .filter((entry) => matchesName(entry.facility, facility) && matchesName(entry.building, building))
    .sort((left, right) => getSpecificity(right) - getSpecificity(left));
  return entries.at(0)?.[key] ?? null;
}

/**
 * Returns the place id, or null at a site with no places. A building or facility named like a place needs no `units`
 * entry.
 */
export function findPlaceId(map: CampusMap, patientLocation: PatientLocation): string | null {
  if (map.places.length === 0) return null;
  const findPlaceByName = (text: string | null | undefined) =>
    map.places.find(({ id, name }) => matchesName(id, text) || matchesName(name, text))?.id;
  return (
    getUnitSetting(map, patientLocation, 'placeId') ??
    findPlaceByName(patientLocation.building) ??
    findPlaceByName(patientLocation.facility) ??
    UNPLACED
  );
}

/** Returns the place's name, or else the feed's facility and building. */
export function getPlaceName(map: CampusMap, patientLocation: PatientLocation): string | null {
  const placeId = findPlaceId(map, patientLocation);
  const fromFeed = [patientLocation.facility, patientLocation.building].filter(Boolean).join(' ');
  return map.places.find(({ id }) => id === placeId)?.name ?? (fromFeed || null);
}

export function getTravelMinutes({ places, travel }: CampusMap, from: string | null, to: string | null): number {
  if (places.length === 0 || from === null || to === null) return 0;
  const findLeg = (start: string, end: string) =>
    travel.between.find((entry) => entry.from === start && entry.to === end);
  const defaultMinutes = from === to ? travel.withinMinutes : travel.defaultMinutes;
  return (findLeg(from, to) ?? findLeg(to, from))?.minutes ?? defaultMinutes;
}

/** A day file's `travelMinutes`, with `UNPLACED` among the places. Undefined at a site with no places. */
export function buildTravelTable(map: CampusMap): Record<string, Record<string, number>> | undefined {
  if (map.places.length === 0) return undefined;
  const ids = [...map.places.map(({ id }) => id), UNPLACED];
  const buildRow = (from: string) => Object.fromEntries(ids.map((to) => [to, getTravelMinutes(map, from, to)]));
  return Object.fromEntries(ids.map((from) => [from, buildRow(from)]));
}
