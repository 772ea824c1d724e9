import { isDeepStrictEqual } from 'node:util';
import { type Interpreter, WEEKDAYS, type WeeklyHours } from '#reference';

/** How a row relates to the earlier row of the same person. */
export type RowRelation = 'repeated' | 'continuation' | 'other-sheet';

function unite<Item>(left: Item[], right: Item[]): Item[] {
  return [...left, ...right.filter((item) => !left.some((other) => isDeepStrictEqual(other, item)))];
}

/** Returns null if the two give one day conflicting hours. A continuation row may add the second part of a split shift. */
function uniteHours(left: WeeklyHours, right: WeeklyHours, relation: RowRelation): WeeklyHours | null {
  const united = { ...left };
  for (const day of WEEKDAYS) {
    const [shifts = [], addedShifts] = [left[day], right[day]];
    if (!addedShifts) continue;
    const merged = unite(shifts, addedShifts).sort((first, second) => first.from.localeCompare(second.from));
    const hasOverlap = merged.slice(0, -1).some(({ from, to }, index) => to <= from || to > merged[index + 1].from);
    if (shifts.length > 0 && merged.length > shifts.length && (relation !== 'continuation' || hasOverlap)) return null;
    united[day] = merged;
  }
  return united;
}

const HOME_KEYS = ['placeId', 'staysThere', 'weekdayHomes'] as const;

/** A row with another location applies it to that row's weekdays. */
function mergeHomes(first: Interpreter, { placeId, staysThere = false, weeklyHours }: Interpreter): void {
  if (placeId === undefined || (placeId === first.placeId && staysThere === (first.staysThere ?? false))) return;
  for (const weekday of Object.keys(weeklyHours ?? {}))
    first.weekdayHomes = { ...first.weekdayHomes, [weekday]: { placeId, staysThere } };
}

/** Adds the languages, hours, credentials and time off of `addition` to `first`. Returns false if they conflict. */
export function mergeInterpreterRows(first: Interpreter, addition: Interpreter, relation: RowRelation): boolean {
  const isEqualExcept = (...keys: (keyof Interpreter)[]) => {
    const blanks = Object.fromEntries(keys.map((key) => [key, null]));
    return isDeepStrictEqual({ ...first, ...blanks }, { ...addition, ...blanks });
  };
  // A repeated name may be another person's, so such rows may differ in one respect only.
  const isCompatible =
    relation === 'repeated'
      ? (isEqualExcept('languages') && !addition.languages.some((language) => first.languages.includes(language))) ||
        (isEqualExcept('weeklyHours', ...HOME_KEYS) &&
          Object.keys(addition.weeklyHours ?? {}).every((day) => !(day in (first.weeklyHours ?? {}))))
      : isEqualExcept('languages', 'weeklyHours', 'credentials', 'credentialExpirations', 'timeOff', ...HOME_KEYS);
  if (!isCompatible || (relation === 'repeated' && isEqualExcept())) return false;
  const [hours, addedHours] = [first.weeklyHours, addition.weeklyHours];
  const weeklyHours = hours && addedHours ? uniteHours(hours, addedHours, relation) : (hours ?? addedHours);
  if (hours && addedHours ? !weeklyHours : hours !== addedHours && relation !== 'continuation') return false;
  mergeHomes(first, addition);
  if (addition.credentialExpirations)
    first.credentialExpirations = { ...first.credentialExpirations, ...addition.credentialExpirations };
  Object.assign(first, {
    weeklyHours,
    languages: unite(first.languages, addition.languages),
    credentials: unite(first.credentials, addition.credentials),
    timeOff: unite(first.timeOff, addition.timeOff),
  });
  return true;
}
