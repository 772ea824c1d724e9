import { type EventData, CommandRejectedError } from '#events';
import type { TimeWindow } from '#planning';
import { shiftHoursSchema } from '#reference';
import {
  hasBegun,
  isOver,
  isRefused,
  isUnnamedId,
  isWorking,
  mergeIntervals,
  getInterpreterName,
  findHireCandidate,
  type TimeInterval,
  toTimeInterval,
  toFrameWindows,
  subtractIntervals,
  getMaxLineMinutes,
  isWithinWeeklyCap,
} from '#staffing';
import type { DateState } from '../date-state.js';
import { getAllowedHours } from '../day/day-staff.js';
import { formatShiftHours } from '../order-text.js';

export function parseBlock({ site, date, now }: DateState, block: TimeWindow): TimeInterval[] {
  if (!shiftHoursSchema.safeParse(block).success)
    throw new CommandRejectedError('A shift needs a start and a later end, as HH:MM.');
  const shifts = [toTimeInterval(date, block, site.timeZone)];
  if (shifts[0].from >= shifts[0].to)
    throw new CommandRejectedError(
      'Those hours do not exist on that date, because daylight saving time begins. Choose other hours.',
    );
  if (isOver({ shifts }, now)) throw new CommandRejectedError('Those hours are over.');
  return shifts;
}

/** Throws if the `plan.adjust` command asks for something that could never be ordered. */
export function validateAdjustment(
  state: DateState,
  { interpreterId: id, choice, block }: EventData<'plan.adjust'>,
): void {
  if (block && choice !== 'in')
    throw new CommandRejectedError('Hours can be set only for an interpreter who is added to the plan.');
  if (choice === 'auto') return;
  const { site, date, roster, hires, now } = state;
  const name = getInterpreterName(roster, id);
  const line = hires.find((orderLine) => orderLine.interpreterId === id && isWorking(orderLine));
  const candidate = findHireCandidate(state, id);
  if (!line && !candidate && roster.find((person) => person.id === id)?.employment !== 'part-time') {
    throw new CommandRejectedError(
      isUnnamedId(id)
        ? 'No rate card offers that.'
        : 'Only a per-diem or agency interpreter on the roster can be added or removed.',
    );
  }
  if (choice === 'out') return;
  if (
    !line &&
    hires.some(
      (orderLine) => orderLine.interpreterId === id && (isRefused(orderLine) || orderLine.status === 'replaced'),
    )
  ) {
    throw new CommandRejectedError(`The agency cannot send ${name} on ${date}.`);
  }
  const allowedHours = getAllowedHours(state, id);
  if (toFrameWindows(state, allowedHours).length === 0 && (!line || block))
    throw new CommandRejectedError(`${name} is not available on ${date}.`);
  if (!block) return;

  if ((line?.terms ?? candidate?.rates)?.perHour == null)
    throw new CommandRejectedError(`${name} is paid a flat fee, so their hours cannot be set.`);
  const shifts = parseBlock(state, block);
  if (subtractIntervals(shifts, allowedHours).length > 0 || toFrameWindows(state, shifts).length === 0) {
    throw new CommandRejectedError(
      `${name} can work only within ${formatShiftHours(mergeIntervals(allowedHours), site)} on ${date}.`,
    );
  }
  if (!isWithinWeeklyCap(state, id, shifts)) {
    const hours = Number((getMaxLineMinutes(state, id) / 60).toFixed(2));
    throw new CommandRejectedError(`The weekly cap of ${name} leaves at most ${hours} hours for ${date}.`);
  }
  if (line && hasBegun(line, now) && shifts[0].from !== line.shifts[0].from) {
    throw new CommandRejectedError(`The shift of ${name} has begun, so only its end can move.`);
  }
}
