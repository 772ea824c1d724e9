import {
  getAppointmentInterval,
  getRateCardCredentials,
  getRateCardHours,
  intersectIntervals,
  isWorking,
  listReachableDuties,
  matchAppointments,
  meetsRequirements,
  type NewOrderLine,
  type OrderLineData,
  subtractIntervals,
  type Worker,
} from '#staffing';
import type { DateState } from '../date-state.js';
import { getDroppedHours } from '../day/dropped-blocks.js';
import type { OrderLineChanges } from '../orders/order.service.js';
import { findCheapestLine } from '../orders/replacement-lines.js';
import type { Appointment } from './appointments.js';
import { getDaysAhead, getLeadDaysByAgency } from './early-booking.js';

/** A rule books at least this many days ahead, whatever the agencies' lead times. */
export const MIN_RULE_LEAD_DAYS = 2;

/** Returns the appointments that a rule always books ahead, and whose lead time has been reached. */
export function selectDueAppointments(state: DateState, appointments: Appointment[]): Appointment[] {
  return appointments.filter(({ language, rules: { bookAhead } }) => {
    const minLeadDays = bookAhead === true ? MIN_RULE_LEAD_DAYS : 1;
    return bookAhead && Math.max(minLeadDays, ...getLeadDaysByAgency(state, language).values()) >= getDaysAhead(state);
  });
}

/** Extends an early plan's `changes` so that each of `appointments` has an interpreter, whatever that saves. */
export function addRuleBookings(
  state: DateState,
  changes: OrderLineChanges,
  appointments: Appointment[],
): OrderLineChanges {
  const { evening } = state;
  const added = [...changes.added];
  const getTeam = (): OrderLineData[] => [
    ...state.hires
      .filter((line) => !changes.ended.some((ended) => ended.line === line))
      .map((line) => ({ ...line, shifts: changes.moved.find((moved) => moved.line === line)?.shifts ?? line.shifts })),
    ...added.map((hire) => ({
      ...hire,
      status: 'ordered' as const,
      substitute: null,
      requires: {
        credential: hire.languages.flatMap((language) => getRateCardCredentials(state.site.settings, language)),
      },
    })),
  ];
  const getWorkers = (): Worker[] =>
    listReachableDuties({ ...state, hires: getTeam() }).map((duty) => ({
      ...duty,
      requestIds: [...state.hires.filter(isWorking), ...added].find(
        ({ interpreterId }) => interpreterId === duty.interpreterId,
      )?.requestIds,
    }));
  const demand: Appointment[] = [];
  const getUnmatchedCount = () => matchAppointments(getWorkers(), demand).filter(({ worker }) => !worker).length;

  for (const appointment of appointments.flatMap((entry) => Array<Appointment>(entry.rules.interpreters).fill(entry))) {
    demand.push(appointment);
    if (getUnmatchedCount() === 0) continue;
    const shifts = [getAppointmentInterval(appointment)];
    // Its line was lost with no replacement at that price, or the coordinator cancelled it.
    const hasEndedLine = state.hires.some(
      (line) =>
        !isWorking(line) &&
        line.status !== 'replaced' &&
        line.requestIds.includes(appointment.id) &&
        intersectIntervals(line.shifts, shifts).length > 0,
    );
    const hire =
      !hasEndedLine &&
      subtractIntervals(shifts, getRateCardHours(state)).length === 0 &&
      findCheapestLine(
        { ...state, hires: getTeam() },
        [appointment.language],
        shifts,
        (candidate) =>
          meetsRequirements(candidate, appointment) &&
          !evening.pinnedOut.includes(candidate.interpreterId) &&
          intersectIntervals(
            shifts,
            getDroppedHours(evening.droppedBlocks, candidate.interpreterId, candidate.languages),
          ).length === 0,
      );
    if (hire) added.push({ ...hire, requestIds: [appointment.id] });
    else demand.pop();
  }
  const matches = matchAppointments(getWorkers(), demand);
  const withLinks = (hire: NewOrderLine) => ({
    ...hire,
    requestIds: matches
      .filter(({ worker }) => worker?.interpreterId === hire.interpreterId)
      .map(({ appointment }) => appointment.id),
  });
  return { ...changes, added: added.map(withLinks) };
}
