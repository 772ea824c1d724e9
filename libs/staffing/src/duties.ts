import { listRequiredCredentials } from '#planning/terms';
import type { Interpreter } from '#reference';
import { addDays } from '#time';
import { getShiftCredentials } from './credentials.js';
import type {
  Absence,
  Substitute,
  Duty,
  OrderLineData,
  LineStatus,
  OffReason,
  OnCall,
  Staffing,
  StaffingFacts,
  DutyTerms,
} from './duty.types.js';
import { createHomes, getRosterHomes } from './homes.js';
import {
  hasTimeOff,
  findLunchInterval,
  getOpenHours,
  getRosterShifts,
  getWeeklyIntervals,
  clipToOpenHours,
} from './hours.js';
import { applyRateChanges, resolveRates } from './rate-schedule.js';
import { mergeIntervals, type TimeInterval, subtractIntervals } from './time-intervals.js';
import { isPartTimer, priceShifts } from './terms.js';
import { isUnnamedId, formatUnnamedName } from './unnamed-interpreters.js';

/** The interpreter is expected to come: silence from an agency does not cancel a hire. */
export const WORKING_STATUSES: readonly LineStatus[] = ['ordered', 'accepted', 'timed-out'];

const NO_RATES = { minimumMinutes: null, billingIncrementMinutes: null };

export function isWorking({ status }: Pick<OrderLineData, 'status'>): boolean {
  return WORKING_STATUSES.includes(status);
}

export function isSick(absences: readonly Absence[] = [], id: string, substitute: Substitute | null = null): boolean {
  return absences.some(
    ({ interpreterId, substituteName = null }) => interpreterId === id && substituteName === (substitute?.name ?? null),
  );
}

/**
 * Who works on a date, when, and on what terms. Staff work their weekly hours with or without a plan, and part-timers
 * when they are hired. A night shift belongs to the date on which it starts.
 */
export function computeStaffing(facts: StaffingFacts): Staffing {
  const people = new Map(facts.roster.map((person) => [person.id, person]));
  const hires = new Map((facts.hires ?? []).filter(isWorking).map((line) => [line.interpreterId, line]));
  const staffing: Staffing = { duties: [], off: new Map() };
  for (const id of new Set([...people.keys(), ...hires.keys()])) {
    const duty = computeDuty(facts, id, people.get(id), hires.get(id));
    if (typeof duty === 'string') staffing.off.set(id, duty);
    else staffing.duties.push(duty);
  }
  return staffing;
}

function computeDuty(
  facts: StaffingFacts,
  id: string,
  rosterEntry: Interpreter | undefined,
  line?: OrderLineData,
): Duty | OffReason {
  const { site, date, absences, callIns = [] } = facts;
  const substitute = line?.substitute ?? null;
  // The roster entry does not apply to a substitute from outside the roster.
  const person = substitute ? undefined : rosterEntry;
  if (!substitute && !isUnnamedId(id) && !person?.active) return 'left';
  if (isSick(absences, id, substitute)) return 'sick';

  const isAway = person !== undefined && hasTimeOff(person, date);
  const isStaff = !line && person?.employment === 'full-time';
  const scheduledShifts = isAway
    ? []
    : line
      ? clipToOpenHours(site, date, line.shifts)
      : isStaff
        ? getRosterShifts(site, date, person)
        : [];
  const calledIn = subtractIntervals(
    callIns.filter(({ interpreterId }) => interpreterId === id),
    scheduledShifts,
  );
  const windows = mergeIntervals([...scheduledShifts, ...calledIn]);
  const onCall = person && !isAway ? getOnCall(facts, person, windows) : null;
  if (windows.length === 0 && !onCall) {
    if (isAway) return 'time-off';
    return line || getOpenHours(site, date).length === 0 ? 'closed' : isStaff ? 'day-off' : 'not-hired';
  }

  const workingLine = scheduledShifts.length > 0 ? line : undefined;
  const lineHomes = createHomes(site, workingLine?.reportTo ?? {}, scheduledShifts);
  const otherHours = subtractIntervals([...windows, ...(onCall?.windows ?? [])], lineHomes);
  return {
    date,
    interpreterId: id,
    name: substitute?.name ?? person?.name ?? formatUnnamedName(id),
    substitute,
    unnamed: !substitute && !person,
    agencyId: line ? line.agencyId : person && isPartTimer(person) ? person.agencyId : null,
    basis: workingLine ? 'hire' : scheduledShifts.length > 0 ? 'roster' : calledIn.length > 0 ? 'call-in' : 'on-call',
    confirmed: !workingLine || workingLine.status === 'accepted',
    languages: person?.languages ?? line?.languages ?? [],
    // An unnamed line has what its order requires.
    gender: (substitute ?? person ?? line?.requires)?.gender ?? null,
    credentials: substitute
      ? (substitute.credentials ?? [])
      : person
        ? getShiftCredentials(site, date, person, windows.length > 0 ? windows : (onCall?.windows ?? []))
        : listRequiredCredentials(line?.requires),
    homes: [...lineHomes, ...(person ? getRosterHomes(site, date, person, otherHours) : [])],
    windows,
    extraHours: workingLine || rosterEntry?.employment === 'full-time' ? calledIn : [],
    lunch: person ? findLunchInterval(site, date, person, scheduledShifts) : null,
    onCall,
    terms: getDutyTerms(facts, rosterEntry, workingLine, scheduledShifts, calledIn),
  };
}

function getDutyTerms(
  facts: StaffingFacts,
  person: Interpreter | undefined,
  line: OrderLineData | undefined,
  scheduledShifts: TimeInterval[],
  calledIn: TimeInterval[],
): DutyTerms {
  if (!line && person?.employment === 'full-time') {
    // Whatever is worked on a day off is overtime.
    const regularMinutes = person.perHour !== null ? null : scheduledShifts.length > 0 ? person.regularMinutes : 0;
    return { employment: 'full-time', regularMinutes, overtimePerHour: person.overtimePerHour };
  }
  if (line) return { employment: 'part-time', ...line.terms };
  const rates =
    person && isPartTimer(person) && calledIn.length > 0 ? resolveRates(facts, person, undefined, calledIn) : NO_RATES;
  return { employment: 'part-time', ...priceShifts(rates, calledIn) };
}

function getOnCall({ site, date }: StaffingFacts, person: Interpreter, onDuty: TimeInterval[]): OnCall | null {
  if (!person.onCall) return null;
  const { weeklyHours, perHour, ...terms } = person.onCall;
  const adjacentShifts = isPartTimer(person)
    ? []
    : [-1, 1].flatMap((days) => getRosterShifts(site, addDays(date, days), person));
  const windows = subtractIntervals(getWeeklyIntervals(date, weeklyHours, site.timeZone), [
    ...onDuty,
    ...adjacentShifts,
  ]);
  const defaultRate = isPartTimer(person)
    ? (applyRateChanges(person, date)[person.perHour === null ? 'extraPerHour' : 'perHour'] ?? 0)
    : person.overtimePerHour;
  return windows.length > 0 ? { windows, perHour: perHour ?? defaultRate, ...terms } : null;
}
