import type { DayFile } from './day-file.types.js';

type WithTravelTable = Pick<DayFile, 'travelMinutes'>;

/** Every place that the table names, as a start or as an end. Sorted, since a database may reorder the keys. */
export function listPlaces({ travelMinutes = {} }: WithTravelTable): string[] {
  return [...new Set(Object.entries(travelMinutes).flatMap(([from, row]) => [from, ...Object.keys(row)]))].sort();
}

export function findTravelMinutes(
  { travelMinutes = {} }: WithTravelTable,
  from: string,
  to: string,
): number | undefined {
  const lookupMinutes = (origin: string, destination: string) =>
    Object.hasOwn(travelMinutes, origin) && Object.hasOwn(travelMinutes[origin], destination)
      ? travelMinutes[origin][destination]
      : undefined;
  return lookupMinutes(from, to) ?? lookupMinutes(to, from);
}

/** Removes a travel table that has no effect: every entry is 0, and nobody is confined to a place. */
export function withoutZeroTravel<File extends Pick<DayFile, 'travelMinutes' | 'interpreters'>>(file: File): File {
  const { travelMinutes, interpreters } = file;
  if (!travelMinutes) return file;
  const hasTravel = Object.values(travelMinutes).some((row) => Object.values(row).some((minutes) => minutes > 0));
  const isConfined = interpreters.some(({ staysThere, homes }) => staysThere || homes?.some((home) => home.staysThere));
  return hasTravel || isConfined ? file : { ...file, travelMinutes: undefined };
}
