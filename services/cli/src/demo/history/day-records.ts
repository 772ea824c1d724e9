import { randomUUID } from 'node:crypto';
import type { Site } from '#reference';
import {
  containsInstant,
  toDayInterpreter,
  getVisitDirections,
  type Duty,
  getVisitRequirements,
  getRequestRules,
  computeStaffing,
  getTravelMinutes,
} from '#staffing';
import {
  type Assignment,
  type DispatchVisit,
  type SessionProvider,
  type Shift,
  VISIT_STATES,
} from '#tables/dispatcher';
import type { OrderLine } from '#tables/optimizer';
import { addDays, getEarliest, toInstant, getLatest, getMinutesBetween, addMinutes } from '#time';
import { type DemoDepartment, getSyntheticLocation } from './department.js';
import type { SimulatedDay } from './simulated-day.js';

type SimulatedVisit = SimulatedDay['visits'][number];

/** Builds the dispatcher's rows for a simulated day. `workedMinutes` is computed when they are stored. */
export function buildDayRecords(
  department: DemoDepartment,
  { date, visits: played }: SimulatedDay,
  hires: OrderLine[],
) {
  const { site } = department;
  const { duties } = computeStaffing({ ...department, date, hires });
  const lastNight = computeStaffing({ ...department, date: addDays(date, -1) }).duties;
  const midnight = toInstant(date, '24:00', site.timeZone);
  const getStartTime = ({ patient, played }: SimulatedVisit) => addMinutes(patient.start, played?.waitMinutes ?? 0);
  const lastSessions = new Map<string | null, DispatchVisit>();
  const visits: DispatchVisit[] = [];
  const assignments: Assignment[] = [];

  for (const simulated of played.toSorted((left, right) => +getStartTime(left) - +getStartTime(right))) {
    const { visit, vendor } = buildUnservedVisit(site, date, simulated);
    visits.push(visit);
    const interpreterId = simulated.played?.interpreter ?? null;
    if (visit.state === 'no-show' || simulated.played?.mode === 'none' || !(interpreterId || vendor)) continue;

    // Days are simulated separately in wall-clock time, so clamp sessions that would overlap at midnight or a clock
    // change.
    const last = lastSessions.get(interpreterId);
    const startsAt = getLatest(getStartTime(simulated), last?.endedAt ?? visit.dueAt);
    const end = addMinutes(startsAt, simulated.patient.sessionMinutes);
    const endsAt = interpreterId ? getLatest(startsAt, getEarliest(end, midnight)) : end;
    const interpreterDuties = [...lastNight, ...duties].filter((duty) => duty.interpreterId === interpreterId);
    const duty =
      interpreterDuties.find(({ windows, onCall }) =>
        containsInstant([...windows, ...(onCall?.windows ?? [])], startsAt),
      ) ?? interpreterDuties.at(-1);
    const session = interpreterId
      ? { interpreterId, mode: 'in-person' as const, vendor: null }
      : { interpreterId, mode: vendor?.mode ?? 'phone', vendor: vendor?.engaged ?? null };
    recordSession(site, visit, {
      ...session,
      interpreterName: duty?.name ?? null,
      startedAt: startsAt,
      endedAt: endsAt,
    });
    if (interpreterId) lastSessions.set(interpreterId, visit);

    const travel = last ? getTravelMinutes(site.settings, last.placeId, visit.placeId) : 0;
    assignments.push({
      ...visit,
      ...session,
      id: randomUUID(),
      visitId: visit.id,
      version: 1,
      date: duty?.date ?? date,
      status: 'completed',
      travelMinutes: travel,
      lateMinutes: 0,
      startsAt,
      endsAt,
      expectedMinutes: visit.bookedMinutes ?? simulated.patient.sessionMinutes,
      announcedStart: startsAt,
      announcementDue: false,
      sentAt: addMinutes(startsAt, -travel),
      answeredAt: startsAt,
      checkedInAt: startsAt,
      checkedOutAt: endsAt,
      lastAction: null,
      formerAssignee: null,
    });
  }
  return { shifts: duties.map((duty) => buildShift(site, duty)), visits, assignments };
}

/** The visit before anyone has served it, and the vendor that would. */
function buildUnservedVisit({ id: siteId, settings }: Site, date: string, { patient }: SimulatedVisit) {
  const { language, start, bookedMinutes, fate } = patient;
  const kind = patient.class === 'emergency' ? ('visit' as const) : ('appointment' as const);
  const request = {
    ...getSyntheticLocation(patient),
    kind,
    language,
    class: patient.class,
    start: start.toISOString(),
  };
  const rules = getRequestRules(settings, request);
  const state = fate === 'noshow' ? 'no-show' : 'unserved';
  const requestId = randomUUID();
  const visit: DispatchVisit = {
    id: randomUUID(),
    siteId,
    requestId,
    parentRequestId: null,
    seat: 1,
    patientId: requestId,
    date,
    class: patient.class,
    language,
    location: request.location,
    placeId: rules.placeId,
    directions: getVisitDirections(request, rules),
    needs: getVisitRequirements({ gender: null, credential: null }, rules),
    dueAt: start,
    bookedMinutes,
    wholeDay: false,
    state,
    status: VISIT_STATES[state].status,
    confirmed: false,
    ...{ estimate: null, closedAt: start, evidence: [] },
    ...{ override: null, overriddenBy: null, declinedBy: [], misses: [], previousInterpreterId: null, alerts: [] },
    ...{ interpreterId: null, interpreterName: null, mode: null, vendor: null, startedAt: null, endedAt: null },
    ...{ waitMinutes: null, remoteCost: 0, remotePenalty: 0, waitCost: 0 },
    outcomeVersion: 1,
    correlationId: requestId,
  };
  const best = rules.vendors.at(0);
  if (!best) return { visit };
  const { id, name, dial, mode, pricePerMinute } = best;
  const engaged = { id, name, dial, pricePerMinute, penaltyPerMinute: rules.remotePenaltyPerMinute };
  return { visit, vendor: { mode, engaged } };
}

type InterpretingSession = SessionProvider & Record<'startedAt' | 'endedAt', Date>;

function recordSession(
  { settings: { waitCostPerHour } }: Site,
  visit: DispatchVisit,
  session: InterpretingSession,
): void {
  const minutes = getMinutesBetween(session.startedAt, session.endedAt);
  const waitMinutes = getMinutesBetween(visit.dueAt, session.startedAt);
  const { startedAt, endedAt, ...provider } = session;
  const [start, end] = [startedAt.toISOString(), endedAt.toISOString()];
  const by = provider.interpreterId ? `interpreter:${provider.interpreterId}` : 'demo';
  Object.assign(visit, session, {
    estimate: { ...provider, start, end },
    closedAt: endedAt,
    evidence: [
      { kind: 'check-in', by, at: start, start, provider },
      { kind: 'check-out', by, at: end, end, provider, outcome: 'interpreted' },
    ],
    state: 'served',
    status: 'served',
    confirmed: true,
    waitMinutes,
    waitCost: (waitMinutes * (waitCostPerHour[visit.class] ?? waitCostPerHour.outpatient)) / 60,
    remoteCost: minutes * (session.vendor?.pricePerMinute ?? 0),
    remotePenalty: minutes * (session.vendor?.penaltyPerMinute ?? 0),
  } satisfies Partial<DispatchVisit>);
}

function buildShift(site: Site, duty: Duty): Shift {
  const { date, interpreterId, name, substitute, agencyId, windows: hours, lunch } = duty;
  return {
    ...{ date, interpreterId, name, substitute, agencyId, hours, lunch, duty },
    siteId: site.id,
    status: 'on-duty',
    reason: null,
    callIns: [],
    terms: toDayInterpreter(duty, site, date),
    workedMinutes: 0,
    absenceVersion: 0,
    scheduleVersion: 0,
    scheduleDigest: null,
    scheduleSentAt: null,
  };
}
