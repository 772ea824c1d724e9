import type { EncounterStatus, Instant, PatientLocation, EncounterClass, EncounterDetails } from '#clinical';
import { HOUR_MS, MINUTE_MS } from '#time';
import { withPreAdmission } from './pre-admissions.js';
import { type LwwRegisters, getRegisterValues } from './lww-registers.js';
import type { EncounterRecord, StoredEncounterFacts } from './state.types.js';

/** An encounter further than this from its appointment's start is not its check-in: the appointment was rescheduled. */
export const SAME_DAY_MS = 12 * HOUR_MS;
const DEFAULT_APPOINTMENT_MINUTES = 60;

type Facts = LwwRegisters<StoredEncounterFacts>;

/** An encounter as its messages describe it, before expiry and the patient's language. */
export interface EncounterView extends EncounterDetails {
  kind: 'visit' | 'appointment';
  class: EncounterClass;
  status: EncounterStatus;
  start: Instant | null;
  end: Instant | null;
  /** When it ends if no further message arrives. */
  endsBy?: Instant;
  minutes: number | null;
  bookedAt: Instant | null;
  emergencyArrivalAt: Instant | null;
  location: string | null;
  place: PatientLocation | null;
  virtual?: boolean;
  interpreterFlag: boolean | null;
  language: string | null;
  mentionsInterpreter: boolean;
  leave?: { from: Instant; until: Instant | null };
  lastHeardAt: Instant;
  /** Only updates have mentioned it, and none gave a time. Such a PV1 is often left over from an earlier visit. */
  isUnconfirmed: boolean;
  /** True if the feed's settings exclude it, or if it is a series, which its occurrences represent. */
  isHidden: boolean;
}

/** `hasExpired` treats an encounter without a discharge as finished. */
export function getEncounterView(encounter: EncounterRecord, hasExpired = false): EncounterView {
  if (encounter.entered) return buildManualRequestView(encounter.entered);
  if (!encounter.appointment) {
    const visit = buildFactsView('visit', encounter.visit, hasExpired);
    const { status, start, end, lastHeardAt } = visit;
    // A FHIR server may call a visit finished before its end has come.
    if (status !== 'finished' || end === null || end <= lastHeardAt || !encounter.schemes.includes('visit fhir'))
      return visit;
    return { ...visit, status: (start ?? 0) > lastHeardAt ? 'booked' : 'active', end: null, endsBy: end };
  }
  const appointment = buildFactsView('appointment', encounter.appointment);
  if (encounter.isOrder) {
    // An order is hidden until a message supplies its order code.
    const isHidden = appointment.isHidden || !encounter.appointment.excluded || encounter.inheritedStatus === 'deleted';
    const isStopped = encounter.appointment.isOnHold?.[0] || encounter.inheritedStatus === 'cancelled';
    const status = isStopped && appointment.status === 'booked' ? 'cancelled' : appointment.status;
    const visitClass = encounter.appointment.class?.[0] ?? encounter.parent?.class ?? 'outpatient';
    return { ...appointment, class: visitClass, status, start: appointment.start ?? appointment.lastHeardAt, isHidden };
  }
  if (!encounter.visit) return appointment;
  return combineCheckInViews(
    appointment,
    buildFactsView('visit', encounter.visit),
    encounter.schemes.includes('visit fhir'),
  );
}

/** Combines the views of an appointment and its check-in. */
function combineCheckInViews(appointment: EncounterView, visit: EncounterView, isFromFhir: boolean): EncounterView {
  const hasOccurred = visit.status === 'active' || visit.status === 'finished';
  if (hasOccurred && visit.class !== 'outpatient') return visit;
  if (!hasOccurred || getStartDifferenceMs(visit, appointment) > SAME_DAY_MS) return appointment;
  const { status, start, minutes } = appointment;
  const isOpen = status === 'booked' || status === 'active';
  const isAppointmentNewer = appointment.lastHeardAt >= visit.lastHeardAt;
  const combined = {
    ...appointment,
    status: !isOpen && visit.status === 'active' && isAppointmentNewer ? status : visit.status,
    start: start ?? visit.start,
    end: visit.end,
    location: visit.location ?? appointment.location,
    place: visit.location ? visit.place : appointment.place,
    department: appointment.department ?? visit.department,
    provider: appointment.provider ?? visit.provider,
    virtual: appointment.virtual ?? visit.virtual,
    interpreterFlag: visit.interpreterFlag ?? appointment.interpreterFlag,
    mentionsInterpreter: visit.mentionsInterpreter || appointment.mentionsInterpreter,
  };
  // Some FHIR servers mark every encounter as finished. Unless its end has passed, the appointment's status is used.
  const hasEnded = visit.end !== null && visit.end !== visit.start && visit.end <= visit.lastHeardAt;
  const isFinishUnconfirmed =
    visit.status === 'finished' && isOpen && (!hasEnded || (status === 'active' && isAppointmentNewer));
  if (!isFromFhir || !isFinishUnconfirmed || combined.start === null) return combined;
  const slotEnd = combined.start + (minutes ?? DEFAULT_APPOINTMENT_MINUTES) * MINUTE_MS;
  const endsBy = status === 'active' && !hasEnded ? undefined : Math.max(slotEnd, visit.end ?? 0);
  return { ...combined, status, end: null, endsBy };
}

/** 0 when either start is unknown. */
export function getStartDifferenceMs(left: EncounterView, right: EncounterView): number {
  return left.start === null || right.start === null ? 0 : Math.abs(left.start - right.start);
}

export function isCancelled({ status }: EncounterView): boolean {
  return status === 'cancelled' || status === 'deleted' || status === 'noshow';
}

export function buildFactsView(kind: EncounterView['kind'], registers: Facts = {}, hasExpired = false): EncounterView {
  const facts = getRegisterValues(registers.plannedStatus ? withPreAdmission(registers, hasExpired) : registers);
  const visitClass = facts.class ?? facts.impliedClass ?? 'outpatient';
  const stated = facts.status ?? facts.impliedStatus ?? (kind === 'visit' ? 'active' : 'booked');
  const status = facts.isUnlisted && (stated === 'booked' || stated === 'active') ? 'cancelled' : stated;
  const isEmergency = visitClass === 'emergency';
  // An update may be the only message received about a patient in the ED.
  const heardOfAt = isEmergency && status === 'active' ? facts.firstEmergencyAt : undefined;
  const began = facts.start ?? facts.impliedStart ?? heardOfAt;
  const start = (status === 'booked' ? (facts.expectedStart ?? began) : (began ?? facts.expectedStart)) ?? null;
  // An end before the start is that of an earlier visit under the same number.
  const end = facts.end != null && facts.end >= (facts.start ?? facts.end) ? facts.end : null;
  // An emergency that became an outpatient visit without an admission in between was registered wrongly.
  const leftEmergency = facts.wasInpatient ? (facts.emergencyStart ?? facts.firstEmergencyAt ?? null) : null;
  const arrival = isEmergency ? (start ?? facts.firstEmergencyAt ?? null) : leftEmergency;
  const { leaveUntil, department, provider, visitType, callBack, virtual } = facts;
  return {
    kind,
    class: visitClass,
    status: status === 'active' && end !== null ? 'finished' : status,
    start,
    end,
    minutes: kind === 'appointment' ? (facts.minutes ?? facts.impliedMinutes ?? null) : null,
    bookedAt: facts.bookedAt ?? null,
    emergencyArrivalAt: kind === 'visit' && status !== 'booked' ? arrival : null,
    location: facts.location ?? null,
    place: facts.place ?? null,
    department,
    provider,
    visitType,
    callBack,
    virtual,
    interpreterFlag: facts.interpreterFlag ?? null,
    language: facts.language ?? null,
    mentionsInterpreter: facts.mentionsInterpreter ?? false,
    leave: leaveUntil
      ? { from: registers.leaveUntil?.[1] ?? 0, until: leaveUntil === true ? null : leaveUntil }
      : undefined,
    lastHeardAt: facts.lastHeardAt ?? 0,
    isUnconfirmed: kind === 'visit' && !facts.status && start === null && visitClass !== 'inpatient',
    isHidden: !!facts.excluded || !!facts.occurrences,
  };
}

function buildManualRequestView(entered: NonNullable<EncounterRecord['entered']>): EncounterView {
  const start = Date.parse(entered.start);
  const isArrival = entered.class === 'emergency' && !entered.parentRequestId;
  const isInpatientEncounter = entered.class === 'inpatient' && entered.stay;
  const nullToUndefined = (text: string | null | undefined) => text ?? undefined;
  const [unit, room, bed, building, facility] = [
    entered.unit,
    entered.room,
    entered.bed,
    entered.building,
    entered.facility,
  ].map(nullToUndefined);
  const [department, provider, visitType, callBack] = [
    entered.department,
    entered.provider,
    entered.visitType,
    entered.callBack,
  ].map(nullToUndefined);
  return {
    ...buildFactsView(isArrival || isInpatientEncounter ? 'visit' : 'appointment'),
    class: entered.class,
    status: entered.status,
    start,
    minutes: entered.minutes,
    emergencyArrivalAt: isArrival ? start : null,
    location: entered.location,
    place: { unit, room, bed, building, facility },
    ...{ department, provider, visitType, callBack, virtual: entered.virtual },
    language: entered.language,
    interpreterFlag: true,
    lastHeardAt: start,
    isUnconfirmed: false,
  };
}
