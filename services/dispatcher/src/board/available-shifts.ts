import type { DayPatient } from '#planning';
import { containsInstant, type TimeInterval } from '#staffing';
import type { DispatchVisit, Shift } from '#tables/dispatcher';
import { getLatest, addMinutes } from '#time';
import { type Board, DAY_ACTIVATION_LEAD_MINUTES } from './board.js';
import type { SiteDay } from './site-day.js';

const ID_COLLATOR = new Intl.Collator('en', { numeric: true });

export function toDayPatient({ id, language, needs, placeId }: DispatchVisit): DayPatient {
  return { id, language, ...needs, place: placeId ?? undefined };
}

/** Returns the on-duty and on-call intervals. */
export function getAvailableIntervals({ hours, duty }: Pick<Shift, 'hours' | 'duty'>): TimeInterval[] {
  return [...hours, ...(duty?.onCall?.windows ?? [])];
}

export function getShiftEnd(shift: Pick<Shift, 'hours' | 'duty'>): Date {
  return getLatest(new Date(0), ...getAvailableIntervals(shift).map(({ to }) => new Date(to)));
}

/** Returns the end of the day's planning horizon. */
export function getHorizonEnd(board: Board, day: SiteDay): Date {
  const midnight = day.getInstantAt('24:00');
  return day === board.today && board.isNight ? addMinutes(midnight, DAY_ACTIVATION_LEAD_MINUTES) : midnight;
}

/** Returns the on-duty shifts of `day` and of adjacent dates that overlap it. An interpreter may have two. */
export function getOnDutyShifts(board: Board, day: SiteDay): Shift[] {
  const [from, until] = [getLatest(day.getInstantAt('00:00'), board.now), getHorizonEnd(board, day)];
  const overlaps = (interval: TimeInterval) => new Date(interval.from) < until && new Date(interval.to) > from;
  return board.shifts
    .filter(
      (shift) => shift.status === 'on-duty' && (shift.date === day.date || getAvailableIntervals(shift).some(overlaps)),
    )
    .sort(
      (left, right) =>
        ID_COLLATOR.compare(left.interpreterId, right.interpreterId) || left.date.localeCompare(right.date),
    );
}

/** Returns the interpreter's shift that covers `at`, or else their shift on `day`. */
export function findShiftAt(board: Board, day: SiteDay, interpreterId: string, at: Date): Shift | undefined {
  const shifts = day.adjacentDates.flatMap((date) => board.findShift(date, interpreterId) ?? []);
  const onDutyShifts = shifts.filter(({ status }) => status === 'on-duty');
  return (
    onDutyShifts.find(({ hours }) => containsInstant(hours, at)) ??
    onDutyShifts.find((shift) => containsInstant(getAvailableIntervals(shift), at)) ??
    board.findShift(day.date, interpreterId)
  );
}
