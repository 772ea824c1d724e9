const WEEKDAY_INITIALS = Object.entries({
  Mon: /^mo?$/i,
  Tue: /^tu?$/i,
  Wed: /^we?$/i,
  Thu: /^(?:th?|r)$/i,
  Fri: /^fr?$/i,
});

/** Expands weekday initials such as `M T W T F S S`, which only their position disambiguates. */
export function expandWeekdayInitials(cells: string[]): string[] {
  const monday = cells.findIndex((_, index) =>
    WEEKDAY_INITIALS.every(([, day], step) => day.test(cells[index + step] ?? '')),
  );
  if (monday < 0) return cells;
  return cells.map((cell, index) => {
    if ([-2, 5].includes(index - monday) && /^sa?$/i.test(cell)) return 'Sat';
    if ([-1, 6].includes(index - monday) && /^(?:su?|u)$/i.test(cell)) return 'Sun';
    return WEEKDAY_INITIALS[index - monday]?.[0] ?? cell;
  });
}

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)(?:[a-z]*day|r?s|r)?\.?$/i;
const DAY_OF_MONTH =
  /^(?:\d{1,2}|\d{1,4}[/.-]\d{1,2}(?:[/.-]\d{1,4})?|[a-z]{3,9}\.? \d{1,2}(?:,? \d{4})?|\d{1,2}[ -][a-z]{3}(?:[ -]\d{2,4})?)$/i;

/** Returns the column that a header's `text` names, if any. */
type ColumnFinder = (text: string) => { required?: boolean } | undefined;

/**
 * Joins a two-row header, such as "Monday" over "In" and "Out", or weekdays over dates. Returns null if the rows are
 * not one header. `isLowerBest` says which of them matches more columns alone.
 */
export function joinHeaderRows(
  upper: string[],
  lower: string[],
  findColumn: ColumnFinder,
  isLowerBest: boolean,
): string[] | null {
  if (upper.filter(Boolean).length < 2 || lower.filter(Boolean).length < 2) return null;
  let [group, labelCount, combinedCount, hasDataCell] = ['', 0, 0, false];
  const cells = Array.from({ length: Math.max(upper.length, lower.length) }, (_, index) => {
    const [above, below] = [upper[index] ?? '', lower[index] ?? ''];
    // A label in the upper row extends over the following columns, as a merged cell does.
    group = above || (below && group);
    if (below === '' || below === group) return above || below;
    const isDated =
      [group, below].some((text) => WEEKDAY.test(text)) && [group, below].some((text) => DAY_OF_MONTH.test(text));
    const combinations = group === '' || /^[([]/.test(below) ? [] : [`${group} ${below}`, `${below} ${group}`];
    const combined = isDated ? combinations[Number(WEEKDAY.test(below))] : combinations.find(findColumn);
    const label = combined ?? (findColumn(below) && below);
    if (label) labelCount++;
    if (combined) combinedCount++;
    const isUnderFirstLabel = above !== '' && index === upper.findIndex(Boolean);
    if (!label && above !== '' && (findColumn(above)?.required || isUnderFirstLabel)) hasDataCell = true;
    return label ?? (isLowerBest || above === '' ? below : `${above} ${below}`);
  });
  if (isLowerBest) {
    const addsColumn = upper.some((text, index) => text !== '' && !lower[index] && findColumn(text));
    return combinedCount > 0 || addsColumn ? cells : null;
  }
  // Data is under every label, whereas a second header row leaves out some labels or subdivides them.
  const hasDistinctShape = cells.some((_, index) => Boolean(upper[index]) !== Boolean(lower[index]));
  const isHeader = !hasDataCell && labelCount >= 2 && 2 * labelCount >= lower.filter(Boolean).length;
  return isHeader && (hasDistinctShape || combinedCount === labelCount) ? cells : null;
}
