import { createDemandModel, type Forecast, forecastDay, learnDay } from '#forecast';
import type { EntityManager } from 'typeorm';
import type { Site } from '#reference';
import { sum } from '#statistics';
import type { HistoryImportRow } from '#tables/forecasting';
import { addDays, toLocalDate } from '#time';
import { DayReader } from '../day.reader.js';
import {
  createScopeFilter,
  type ImportRow,
  intersectRows,
  isSameVendor,
  type ParsedRow,
  UNNAMED_VENDOR,
} from './import-row.js';

/** The share of rows that two files must have in common, on the dates of both, to be exports of one source. */
const MIN_SHARED_ROW_SHARE = 0.8;
/** A file with less than this share of the known demand is partial. */
const MIN_COMPLETE_SHARE = 1 / 3;
/** A complete log's languages account for at least this share of the known ED arrivals. */
const MIN_LANGUAGE_SHARE = 0.8;
/** A smaller shortfall, in sessions, may be chance. */
const MIN_SHORTFALL = 12;

export interface StoredImports {
  imports: HistoryImportRow[];
  rows: ImportRow[];
}

/** Returns the latest import that `rows` are another export of, whatever vendor either was imported under. */
export function findEarlierExport(
  { imports, rows: storedRows }: StoredImports,
  rows: ParsedRow[],
  file: Pick<HistoryImportRow, 'vendor' | 'hasClasses' | 'firstDate' | 'lastDate'>,
): HistoryImportRow | undefined {
  const rowsByImport = Map.groupBy(storedRows, ({ importId }) => importId);
  return imports.findLast((earlier) => {
    const isUnnamed = ({ vendor }: typeof file) => vendor === null || vendor === UNNAMED_VENDOR;
    if (earlier.hasClasses !== file.hasClasses || !(isUnnamed(earlier) || isUnnamed(file))) return false;
    const isOnSharedDate = ({ date }: ParsedRow) =>
      [earlier, file].every(({ firstDate, lastDate }) => firstDate <= date && date <= lastDate);
    const earlierRows = (rowsByImport.get(earlier.id) ?? []).filter(isOnSharedDate);
    const newRows = rows.filter(isOnSharedDate);
    // A department's log may list the same calls as a vendor's, so between those two only equal content counts.
    const isOtherKind = (earlier.vendor === null) !== (file.vendor === null);
    if (isOtherKind && (earlier.vendor === null || newRows.length < rows.length)) return false;
    const sharedCount = intersectRows(newRows, earlierRows).length;
    return sharedCount > 0 && sharedCount >= MIN_SHARED_ROW_SHARE * Math.max(earlierRows.length, newRows.length);
  });
}

/** Returns true if `rows` are too few to be a new export of the rows of the same source that they would replace. */
export function isSupplement(
  { imports, rows: storedRows }: StoredImports,
  rows: ParsedRow[],
  { vendor, hasClasses }: Pick<HistoryImportRow, 'vendor' | 'hasClasses'>,
): boolean {
  const isInScope = createScopeFilter(rows, hasClasses);
  const billIds = new Set(imports.filter(({ isBill }) => isBill).map(({ id }) => id));
  const classifiedIds = new Set(imports.filter((record) => record.hasClasses).map(({ id }) => id));
  const replacedCount = storedRows.filter(
    (row) =>
      !row.superseded &&
      !billIds.has(row.importId) &&
      isSameVendor(row.vendor, vendor) &&
      isInScope(row, classifiedIds.has(row.importId)),
  ).length;
  return rows.length < MIN_COMPLETE_SHARE * replacedCount && replacedCount - rows.length >= MIN_SHORTFALL;
}

/** Returns why a department's log of `dayCount` days holds only part of the ED's demand, or null if it seems complete. */
export function findPartialReason(rows: ParsedRow[], dayCount: number, forecast: Forecast): string | null {
  const arrivals = rows.filter((row) => row.class === 'emergency' && !row.noShow && !row.cancelled);
  if (arrivals.length === 0) return null;
  if (
    rows.every(({ mode, unfilled, cancelled, noShow }) =>
      mode ? mode !== 'in-person' : unfilled || cancelled || noShow,
    )
  )
    return 'It lists only phone and video calls';
  if (forecast.fromPriors) return null;
  const expectedCount = forecast.total.expectedArrivals * dayCount;
  if (arrivals.length < MIN_COMPLETE_SHARE * expectedCount && expectedCount - arrivals.length >= MIN_SHORTFALL)
    return `It has ${arrivals.length} ED rows where the site's other records lead to expect about ${Math.round(expectedCount)}`;
  const languages = new Set(arrivals.map(({ language }) => language));
  const missingCount =
    dayCount *
    sum(
      Object.entries(forecast.languages).map(([code, { expectedArrivals }]) =>
        languages.has(code) ? 0 : expectedArrivals,
      ),
    );
  return missingCount >= MIN_SHORTFALL && missingCount > (1 - MIN_LANGUAGE_SHARE) * expectedCount
    ? "It lacks languages that the site's other records show in the ED"
    : null;
}

/** Forecasts tomorrow's ED arrivals from the counts that `manager` sees. Nothing is published. */
export async function forecastTomorrow(manager: EntityManager, site: Site, now: Date): Promise<Forecast> {
  const today = toLocalDate(now, site.timeZone);
  const tomorrow = addDays(today, 1);
  const model = createDemandModel();
  for await (const day of new DayReader(manager, site, today).readDays('0001-01-01', tomorrow)) learnDay(model, day);
  return forecastDay(model, tomorrow, { timeZone: site.timeZone, priors: site.settings.priors }, []);
}
