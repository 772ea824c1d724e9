import { Any, type EntityManager } from 'typeorm';
import { CommandRejectedError } from '#events';
import { getOrderedShifts, getWeeklyCapMinutes, listWeekDates, mergeIntervals, sumIntervalMinutes } from '#staffing';
import { Shift } from '#tables/dispatcher';
import type { Board } from '../board/board.js';

/** Applies `change`, and rejects it if it calls `interpreterId` in for more than their weekly cap allows. */
export async function applyWithinWeeklyCap(
  manager: EntityManager,
  board: Board,
  interpreterId: string,
  change: () => void,
): Promise<void> {
  const capMinutes = getWeeklyCapMinutes(board.roster.find(({ id }) => id === interpreterId));
  if (capMinutes === Infinity) return change();
  const listShifts = () => board.shifts.filter((shift) => shift.interpreterId === interpreterId);
  const getCallInMinutes = ({ callIns }: Shift) => sumIntervalMinutes(mergeIntervals(callIns));
  const minutesBefore = new Map(listShifts().map((shift) => [shift.date, getCallInMinutes(shift)]));
  change();
  const extended = listShifts().find((shift) => getCallInMinutes(shift) > (minutesBefore.get(shift.date) ?? 0));
  if (!extended) return;

  const dates = listWeekDates(extended.date);
  const stored = await manager.findBy(Shift, { siteId: board.site.id, interpreterId, date: Any(dates) });
  const hours = dates.flatMap((date) => {
    const shift = board.findShift(date, interpreterId) ?? stored.find((row) => row.date === date);
    if (shift) return shift.status === 'on-duty' && !shift.substitute ? shift.hours : [];
    // A later date has no shift row until it is planned.
    return date < board.today.date ? [] : getOrderedShifts({ hires: board.getDay(date).hires }, interpreterId);
  });
  const weekMinutes = sumIntervalMinutes(mergeIntervals(hours));
  if (weekMinutes <= capMinutes) return;
  throw new CommandRejectedError(
    `${extended.name} would work ${Number((weekMinutes / 60).toFixed(2))} hours in that week, and has a cap of ` +
      `${capMinutes / 60}. Choose someone else, or raise the cap on the Roster page.`,
  );
}
