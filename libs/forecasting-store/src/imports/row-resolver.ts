import { matchCalls } from '#billing';
import type { MatchableVisit, UnitClassCount } from '#tables/dispatcher';
import type { HistoryImportRow } from '#tables/forecasting';
import { resolveClasses } from './class-resolver.js';
import {
  createScopeFilter,
  getFingerprint,
  type ImportRow,
  intersectRows,
  isHeldSession,
  isSameVendor,
  type ParsedRow,
  UNNAMED_VENDOR,
} from './import-row.js';

export interface ResolvedRows {
  rows: ImportRow[];
  /** The vendors' calls whose start agrees with that of their visit. */
  provingCalls: ImportRow[];
}

const isCurrent = ({ superseded }: ImportRow) => !superseded;
const isDepartmentLog = ({ vendor, supplementary }: HistoryImportRow) => vendor === null && !supplementary;
const hasNamedVendor = ({ vendor }: HistoryImportRow) => vendor !== null && vendor !== UNNAMED_VENDOR;
const getCallKey = (row: ParsedRow) => [getFingerprint(row), row.minutes].join();

/** Marks the rows that a later import of the same source replaces, and the calls that two files repeat. */
function markSupersededRows(imports: HistoryImportRow[], getRows: (record: HistoryImportRow) => ImportRow[]): void {
  // A bill's calls replace the same calls in its vendor's logs, whichever came first.
  const rankedImports = imports.toSorted((left, right) => Number(left.isBill) - Number(right.isBill));
  for (const [index, later] of rankedImports.entries()) {
    const laterRows = getRows(later);
    const isInScope = createScopeFilter(laterRows, later.hasClasses);
    for (const earlier of rankedImports.slice(0, index).filter(({ isBill }) => !isBill)) {
      if (earlier.lastDate < later.firstDate || later.lastDate < earlier.firstDate) continue;
      const earlierRows = getRows(earlier).filter(isCurrent);
      const isSameSource = isSameVendor(earlier.vendor, later.vendor);
      let supersededRows: ImportRow[] = [];
      if (later.isBill && (isSameSource || earlier.vendor === UNNAMED_VENDOR)) {
        supersededRows = matchCalls(laterRows, earlierRows).map(({ session }) => session);
      } else if (isSameSource && !later.supplementary) {
        const isComparable =
          earlier.hasClasses === later.hasClasses ||
          earlierRows.every((row) => row.class === 'emergency' || row.cancelled);
        supersededRows = [
          ...earlierRows.filter((row) => isComparable && isInScope(row, earlier.hasClasses)),
          ...(earlier.hasClasses && later.hasClasses ? [] : intersectRows(earlierRows, laterRows)),
        ];
      } else if (!isDepartmentLog(earlier) && !isDepartmentLog(later)) {
        if (isSameSource || !hasNamedVendor(earlier))
          supersededRows = intersectRows(earlierRows, laterRows, getCallKey);
        else if (!hasNamedVendor(later))
          supersededRows = intersectRows(laterRows.filter(isCurrent), earlierRows, getCallKey);
      }
      for (const row of supersededRows) row.superseded = true;
    }
  }
}

/**
 * Returns copies of `storedRows` with their derived columns recalculated, so that every session counts once. `imports`
 * are oldest first.
 */
export function resolveRows(
  imports: HistoryImportRow[],
  storedRows: ImportRow[],
  visits: MatchableVisit[],
  otherCounts: UnitClassCount[],
): ResolvedRows {
  const rows = storedRows.map((row): ImportRow => ({ ...row, superseded: false, duplicateOf: null, visitId: null }));
  const rowsByImport = Map.groupBy(rows, ({ importId }) => importId);
  const getRows = ({ id }: HistoryImportRow) => rowsByImport.get(id) ?? [];
  markSupersededRows(imports, getRows);

  const listHeldSessions = (records: HistoryImportRow[]) =>
    records.flatMap(getRows).filter(isCurrent).filter(isHeldSession);
  const departmentRows = listHeldSessions(imports.filter(isDepartmentLog));
  const calls = listHeldSessions(imports.filter((record) => !isDepartmentLog(record)));
  const callsByDepartmentRow = new Map<ImportRow, ImportRow>();
  for (const { call, session } of matchCalls(calls, departmentRows)) {
    call.duplicateOf = session.id;
    callsByDepartmentRow.set(session, call);
  }

  // A session in both logs is matched by the vendor's record, whose clock and mode are the more exact.
  const sessions = [...departmentRows, ...calls.filter(({ duplicateOf }) => duplicateOf === null)].map((row) => {
    const source = callsByDepartmentRow.get(row) ?? row;
    return { ...source, row, source };
  });
  const provingCalls: ImportRow[] = [];
  for (const { call, session: visit, isTimed } of matchCalls(sessions, visits)) {
    call.row.visitId = call.source.visitId = visit.id;
    if (isTimed && call.vendor !== null && call.mode !== 'in-person') provingCalls.push(call.source);
  }
  resolveClasses(imports, rows, visits, otherCounts);
  return { rows, provingCalls };
}
