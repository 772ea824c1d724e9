import { formatDollars } from '#format';
import type { Site } from '#reference';
import { type EndReason, toLocalHours, type OrderChanges, type TimeInterval } from '#staffing';
import type { OrderLine } from '#tables/optimizer';
import { toLocalDate, toLocalTime } from '#time';

const END_REASONS: Record<EndReason, string> = {
  sick: 'is off sick',
  'time-off': 'has time off',
  'day-off': 'has the day off',
  left: 'has left the roster',
  closed: 'is not needed because the site is closed',
  unanswered: 'was not confirmed in time',
  'not-needed': 'is no longer needed',
  'not-hired': 'is not booked',
};

export const formatMoment = (at: Date, { timeZone }: Site) =>
  `${toLocalTime(at, timeZone)} on ${toLocalDate(at, timeZone)}`;
export const getAttendeeName = (line: OrderLine) => line.substitute?.name ?? line.interpreterName;
export const formatAttendeeNames = (lines: readonly OrderLine[]) => lines.map(getAttendeeName).join(', ');

export function formatShiftHours(shifts: readonly TimeInterval[], { timeZone }: Site): string {
  return shifts
    .map((shift) => toLocalHours(shift, timeZone))
    .map(({ from, to }) => `${from}-${to}`)
    .join(', ');
}

export function describeAbsence(name: string, reason: EndReason): string {
  return `${name} ${END_REASONS[reason]}`;
}

export function describeCancellation({ line, reason, fee }: OrderChanges<OrderLine>['ended'][number]): string {
  return `${describeAbsence(getAttendeeName(line), reason)}, so their shift is cancelled${fee > 0 ? ` for a fee of ${formatDollars(fee, 'auto')}` : ''}.`;
}

/** Describes the changes that approval would order, one per line. */
export function describeOrderChanges({ added, moved, ended }: OrderChanges<OrderLine>, site: Site): string {
  const formatFee = (fee: number) => (fee > 0 ? `, for a fee of ${formatDollars(fee, 'auto')}` : '');
  return [
    ...added.map(
      ({ name, shifts, terms }) =>
        `Add ${name}, ${formatShiftHours(shifts, site)}, for ${formatDollars(terms.fixedCost + terms.surcharge, 'auto')}.`,
    ),
    ...moved.map(
      ({ line, shifts, fee }) => `Move ${getAttendeeName(line)} to ${formatShiftHours(shifts, site)}${formatFee(fee)}.`,
    ),
    ...ended.map(({ line, fee }) => `Cancel ${getAttendeeName(line)}${formatFee(fee)}.`),
  ].join('\n');
}
