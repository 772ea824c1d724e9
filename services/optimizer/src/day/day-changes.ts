import { isDeepStrictEqual } from 'node:util';
import type { DayFile, DayInterpreter, DayPatient } from '#planning';
import { toMinuteOfDay } from '#reference';
import type { DayChanges } from '#tables/optimizer';

/** Compares the `planned` day file with the `current` one. Returns null if the remaining hours are unchanged. */
export function diffDayFiles(planned: DayFile, hires: readonly string[], current: DayFile): DayChanges | null {
  const { start } = current.horizon;
  const [before, now] = [planned, current].map((day) => getVisitKeys(day, start));
  const hasRequirements = [...current.inpatients, ...current.outpatients].some(({ requires }) => requires);
  const hasLessCapacity = (previous: DayInterpreter, next: DayInterpreter | undefined) =>
    !isDeepStrictEqual(previous, next) &&
    listDutyMinutes(previous, start).length > 0 &&
    (!next ||
      (previous.employment === 'full-time' &&
        countMissing(listDutyMinutes(previous, start), listDutyMinutes(next, start)) > 0) ||
      countMissing(previous.languages, next.languages) > 0 ||
      (hasRequirements && countMissing(listTraits(previous), listTraits(next)) > 0));
  const [earlier, later] = [planned, current].map(
    (day) => new Map(day.interpreters.map((interpreter) => [interpreter.id, interpreter])),
  );
  // A hire who is absent from `current` was handled when the line ended.
  const isCountedOn = ({ id, employment }: DayInterpreter) => {
    const today = later.get(id);
    return (
      employment === 'full-time' || (hires.includes(id) && today?.employment === 'part-time' && today.pin === 'in')
    );
  };

  const changes = {
    visitsAdded: countMissing(now, before),
    visitsRemoved: countMissing(before, now),
    lost: planned.interpreters
      .filter((interpreter) => isCountedOn(interpreter) && hasLessCapacity(interpreter, later.get(interpreter.id)))
      .map(({ id }) => id),
    gained: current.interpreters
      .filter(
        (interpreter) =>
          interpreter.employment === 'full-time' && hasLessCapacity(interpreter, earlier.get(interpreter.id)),
      )
      .map(({ id }) => id),
  };
  return changes.visitsAdded + changes.visitsRemoved + changes.lost.length + changes.gained.length > 0 ? changes : null;
}

function getVisitKeys({ inpatients, outpatients }: DayFile, start: string): string[] {
  const getKey = ({ language, requires, at }: DayPatient & { at?: string }) => JSON.stringify([at, language, requires]);
  return [...inpatients, ...outpatients].filter(({ at }) => at === undefined || at >= start).map(getKey);
}

/** Each minute from `start` in which someone is on duty or on call. */
function listDutyMinutes({ available = [], onCall }: DayInterpreter, start: string): number[] {
  return [...available, ...(onCall?.available ?? [])].flatMap(({ from, to }) => {
    const first = toMinuteOfDay(from > start ? from : start);
    return Array.from({ length: Math.max(0, toMinuteOfDay(to) - first) }, (_, minute) => first + minute);
  });
}

function listTraits({ gender, credentials = [] }: DayInterpreter): string[] {
  return [...(gender ? [gender] : []), ...credentials.map((credential) => credential.toLowerCase())];
}

/** The size of the multiset difference `items` minus `others`. */
function countMissing<Item>(items: readonly Item[], others: readonly Item[]): number {
  const unmatchedCounts = new Map<Item, number>();
  for (const otherItem of others) unmatchedCounts.set(otherItem, (unmatchedCounts.get(otherItem) ?? 0) + 1);
  return items.filter((item) => {
    const unmatchedCount = unmatchedCounts.get(item) ?? 0;
    unmatchedCounts.set(item, unmatchedCount - 1);
    return unmatchedCount <= 0;
  }).length;
}
