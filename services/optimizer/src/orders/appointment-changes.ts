import { formatDollars, roundToCents } from '#format';
import type { Site } from '#reference';
import {
  buildLineCancellation,
  buildLineMove,
  canTakeOver,
  containsInstant,
  createInterval,
  getAppointmentInterval,
  getRateCardHours,
  isUnnamedId,
  meetsRequirements,
  type NewOrderLine,
  subtractIntervals,
  type TimeInterval,
  isWithinWeeklyCap,
} from '#staffing';
import type { AppointmentChange, OrderLine } from '#tables/optimizer';
import { addMinutes, toLocalDate } from '#time';
import type { Appointment } from '../ahead/appointments.js';
import type { DateState } from '../date-state.js';
import { getAllowedHours } from '../day/day-staff.js';
import { formatMoment, formatShiftHours } from '../order-text.js';
import type { OrderLineChanges } from './order.service.js';
import { findCheapestLine } from './replacement-lines.js';

/** The amendments that make a line follow its appointment. `rebooking` is ordered on the appointment's new date. */
export interface LineFollowUp {
  summary: AppointmentChange;
  changes: Partial<OrderLineChanges>;
  rebooking?: NewOrderLine;
}

export function isWithinLine({ shifts }: OrderLine, { startsAt }: Appointment): boolean {
  return containsInstant(shifts, startsAt);
}

/** `moved` is the line's appointment with the state of its new date. Without it, or a candidate, the line is cancelled. */
export function buildFollowUp(
  state: DateState,
  line: OrderLine,
  moved?: { appointment: Appointment; state: DateState },
): LineFollowUp {
  const { cancellation: terms } = line.terms;
  const freeUntil = terms ? addMinutes(new Date(line.shifts[0].from), -60 * terms.hours).toISOString() : null;
  const cancellation = buildLineCancellation(line, 'not-needed', state.now);
  const cancellationCost = cancellation.fee - line.terms.fixedCost - line.terms.surcharge;
  const summarize = (shifts: TimeInterval[], cost: number): AppointmentChange => ({
    kind: shifts.length > 0 ? 'move' : 'cancel',
    shifts,
    cost: roundToCents(cost),
    freeUntil,
  });
  const cancelled = { summary: summarize([], cancellationCost), changes: { ended: [cancellation] } };
  if (!moved) return cancelled;

  const { appointment } = moved;
  const lineMinutes = (Date.parse(line.shifts[0].to) - Date.parse(line.shifts[0].from)) / 60_000;
  const visitShifts = [getAppointmentInterval(appointment)];
  const sameLengthShifts = [
    createInterval(
      appointment.startsAt,
      addMinutes(appointment.startsAt, Math.max(lineMinutes, appointment.minutes ?? 0)),
    ),
  ];
  const options = line.terms.perHour === undefined ? [visitShifts] : [sameLengthShifts, visitShifts];
  const isWithin = (hours: TimeInterval[]) => (shifts: TimeInterval[]) => subtractIntervals(shifts, hours).length === 0;
  const isMovable = moved.state.date === state.date && line.terms.perHour !== undefined;
  const movedShifts =
    isMovable &&
    options
      .filter((shifts) => isWithinWeeklyCap(state, line.interpreterId, shifts))
      .find(isWithin(getAllowedHours(state, line.interpreterId)));
  if (movedShifts) {
    const move = buildLineMove(line, movedShifts, state.now);
    return {
      summary: summarize(movedShifts, move.fee + move.terms.fixedCost - line.terms.fixedCost),
      changes: { moved: [move] },
    };
  }
  const shifts = options.find(isWithin(getRateCardHours(moved.state)));
  const findHire = (isSameSupplier: boolean) =>
    shifts &&
    findCheapestLine(moved.state, [appointment.language], shifts, (candidate) =>
      isSameSupplier
        ? candidate.agencyId === line.agencyId &&
          canTakeOver(moved.state, { ...candidate, shifts }, line) &&
          (isUnnamedId(line.interpreterId)
            ? isUnnamedId(candidate.interpreterId)
            : candidate.interpreterId === line.interpreterId)
        : meetsRequirements(candidate, appointment),
    );
  const hire = findHire(true) ?? findHire(false);
  if (!hire) return cancelled;
  return {
    summary: summarize(hire.shifts, cancellationCost + hire.terms.fixedCost + hire.terms.surcharge),
    changes: cancelled.changes,
    rebooking: { ...hire, byHand: line.byHand, requestIds: [appointment.id] },
  };
}

export function describeAppointmentChange(
  { kind, shifts, freeUntil }: AppointmentChange,
  fee: number,
  site: Site,
): string {
  const proposal =
    kind === 'move'
      ? `The appointment has moved. Dragoman proposes moving the shift to ${formatShiftHours(shifts, site)} on ${toLocalDate(new Date(shifts[0].from), site.timeZone)}.`
      : 'The appointment is cancelled, or no longer fits this shift.';
  const deadline =
    fee > 0
      ? `Cancelling the shift now costs ${formatDollars(fee, 'auto')}.`
      : `Cancelling the shift is free${freeUntil ? ` until ${formatMoment(new Date(freeUntil), site)}` : ''}.`;
  return `${proposal} ${deadline} It stays ordered until you decide on the Tomorrow page.`;
}
