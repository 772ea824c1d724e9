import { parseEmploymentCategory } from './employment-cells.js';
import { parseDays } from './weekday-parser.js';

/** A sheet with no pay, employment or hours, such as a phone list, is not part of a roster that has them. */
export const DEFINING_COLUMNS = [
  'perHour',
  'salary',
  'fixedCost',
  'regularMinutes',
  'employment',
  'agency',
  'weeklyHours',
  'days',
  'from',
  'mon',
];
const YEAR = /20\d\d/;
const OUTDATED_SHEET =
  /\b(?:old|former|previous|prior|past|inactive|terminated|termed|archived?|backup|copy|applicants?|candidates?|example|sample|template|do not use)\b/i;

/** True for a sheet of former staff, or one whose name differs from another's only by an earlier year. */
export function isOutdatedSheet(sheetName: string, sheetNames: string[]): boolean {
  if (OUTDATED_SHEET.test(sheetName)) return true;
  const stem = sheetName.replace(YEAR, '');
  return sheetNames.some((other) => YEAR.test(sheetName) && other.replace(YEAR, '') === stem && other > sheetName);
}

/** Returns the employment that a sheet's name states, unless it names several, as "Staff and agency" does. */
export function inferEmploymentFromSheet(sheetName: string): string | null {
  const categories = new Set(
    sheetName
      .split(/[&,+/]|\band\b/)
      .map(parseEmploymentCategory)
      .filter(Boolean),
  );
  return categories.size === 1 ? ([...categories][0] ?? null) : null;
}

/** Returns a sheet's name if it is one such as "Monday" or "Weekend". */
export function inferDaysFromSheet(sheetName: string): string | null {
  return sheetName.length >= 3 && parseDays(sheetName)?.length ? sheetName : null;
}
