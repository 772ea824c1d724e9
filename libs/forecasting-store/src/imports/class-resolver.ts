import { inferClassFromUnit } from '#department-files';
import type { SessionClass } from '#forecast';
import { sumBy } from '#format';
import type { MatchableVisit, UnitClassCount } from '#tables/dispatcher';
import type { HistoryImportRow } from '#tables/forecasting';
import type { ImportRow } from './import-row.js';

/** One session, or `count` of them. */
type ClassifiedSession = Omit<UnitClassCount, 'count'> & { count?: number };

/** The share of a unit's classified sessions that one class needs to become the unit's class. */
const MIN_UNIT_CLASS_SHARE = 0.8;

const countSessions = (sessions: ClassifiedSession[]) => sumBy(sessions, ({ count = 1 }) => count);

/** Returns a lookup of a unit's class: from `sessions` if they agree on one, otherwise from the unit's name. */
function createUnitClassLookup(sessions: ClassifiedSession[]): (unit: string | null) => SessionClass | null {
  const sessionsByUnit = Map.groupBy(sessions, ({ unit }) => unit?.toLowerCase());
  const cache = new Map<string, SessionClass | null>();
  const findUnitClass = (unit: string) => {
    const unitSessions = sessionsByUnit.get(unit) ?? [];
    const dominant = [...Map.groupBy(unitSessions, (session) => session.class)].find(
      ([, group]) => countSessions(group) >= MIN_UNIT_CLASS_SHARE * countSessions(unitSessions),
    );
    return dominant?.[0] ?? inferClassFromUnit(unit);
  };
  return (unit) => (unit ? cache.getOrInsertComputed(unit.toLowerCase(), findUnitClass) : null);
}

/**
 * Sets `resolvedClass` of each row from the first source that gives one: its class column, the row or visit that it
 * matches, its unit, or its having been booked ahead. A complete department log that says nothing is the ED's.
 * `otherCounts` covers the site's classified sessions that are not among `rows`.
 */
export function resolveClasses(
  imports: HistoryImportRow[],
  rows: ImportRow[],
  visits: MatchableVisit[],
  otherCounts: UnitClassCount[],
): void {
  const importsById = new Map(imports.map((record) => [record.id, record]));
  const visitsById = new Map<string | null, MatchableVisit>(visits.map((visit) => [visit.id, visit]));
  const isClassStated = (row: ImportRow) => importsById.get(row.importId)?.hasClasses === true;
  const statedRows = rows.filter((row) => isClassStated(row) && !row.superseded && !row.cancelled);
  const getUnitClass = createUnitClassLookup([...statedRows, ...otherCounts]);
  const importsWithKnownUnits = new Set(rows.filter(({ unit }) => getUnitClass(unit)).map(({ importId }) => importId));
  const classifiedDates = new Set(
    statedRows
      .filter((row) => row.class === 'emergency' && !importsById.get(row.importId)?.partial)
      .map(({ date }) => date),
  );
  const duplicates = new Map(rows.map((row) => [row.duplicateOf, row]));

  const resolveClass = (row: ImportRow): SessionClass | null => {
    if (isClassStated(row) || row.cancelled) return row.class;
    const duplicate = duplicates.get(row.id);
    const known =
      visitsById.get(row.visitId)?.class ??
      (duplicate && isClassStated(duplicate) ? duplicate.class : null) ??
      getUnitClass(row.unit) ??
      getUnitClass(duplicate?.unit ?? null) ??
      (row.bookedAhead ? 'outpatient' : null);
    if (known) return known;
    const isOtherUnit = row.unit !== null && importsWithKnownUnits.has(row.importId);
    return importsById.get(row.importId)?.partial || isOtherUnit || classifiedDates.has(row.date) ? null : 'emergency';
  };
  for (const row of rows) {
    if (row.duplicateOf !== null) continue;
    row.resolvedClass = resolveClass(row);
    const duplicate = duplicates.get(row.id);
    if (duplicate) duplicate.resolvedClass = row.resolvedClass;
  }
}
