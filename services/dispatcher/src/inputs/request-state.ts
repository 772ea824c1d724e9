import { isInpatientAdmission as isAdmission } from '#clinical';
import type { EventData } from '#events';
import type { DispatchRequest } from '#tables/dispatcher';
import { getMinutesBetween, addMinutes } from '#time';

export type RequestState = EventData<'request.changed'>;

export const UNKNOWN_LANGUAGE = 'und';
/** A request that arrives later than this after its due time creates no visit. */
export const MAX_REQUEST_AGE_MINUTES = 4 * 60;
/** How long an ED patient without a discharge is assumed to be present. */
const MAX_EMERGENCY_MINUTES = 24 * 60;
/** Unbounded, since ingest expires inpatient encounters that have no discharge. */
const UNTIL_DISCHARGE = new Date('9999-01-01T00:00:00Z');
const BACKFILL_THRESHOLD_MINUTES = 30;

export function getPatientKey({ id, state }: DispatchRequest): string {
  return state.patientId ?? state.parentRequestId ?? id;
}

export function needsInterpreter({ interpreter, languageInReview }: RequestState): boolean {
  return interpreter === 'needed' || (interpreter === 'unknown' && languageInReview);
}

export function isOpenRequest(request: RequestState): boolean {
  return needsInterpreter(request) && (request.status === 'booked' || request.status === 'active');
}

export function isActiveAdmission(request: RequestState): boolean {
  return request.status === 'active' && isAdmission(request);
}

/** Returns true for an active ED or inpatient encounter that needs an interpreter. */
export function isPatientPresent(request: RequestState): boolean {
  return (
    isOpenRequest(request) && request.status === 'active' && request.kind === 'visit' && request.class !== 'outpatient'
  );
}

/** Returns true for an open request of a unit, or for an ED patient or inpatient. Such a patient cannot be a no-show. */
export function isPatientOnSite(request: RequestState): boolean {
  return isOpenRequest(request) && (request.origin === 'unit' || request.class !== 'outpatient');
}

/** Returns how many minutes after its due time a present patient's request can still create a visit. */
export function getMaxRequestAgeMinutes(request: RequestState): number {
  return isPatientPresent(request) && request.class === 'emergency' ? MAX_EMERGENCY_MINUTES : MAX_REQUEST_AGE_MINUTES;
}

/** Returns the interval in which `request` can create a visit. It reads no site settings, to keep imports fast. */
export function getActiveInterval(request: RequestState): { from: Date; until: Date } | null {
  const instants = [request.emergencyArrivalAt, request.start].flatMap((instant) =>
    instant ? [Date.parse(instant)] : [],
  );
  if (!isOpenRequest(request) || instants.length === 0) return null;
  const last = new Date(Math.max(...instants));
  const until = isActiveAdmission(request) ? UNTIL_DISCHARGE : addMinutes(last, getMaxRequestAgeMinutes(request));
  return { from: new Date(Math.min(...instants)), until };
}

/** Returns true if `request` is a delayed message, which later messages of the backlog may supersede. */
export function isBackfilled(request: RequestState, now: Date): boolean {
  const occurredAt = (request.status === 'active' ? null : request.bookedAt) ?? request.start;
  return occurredAt !== null && getMinutesBetween(new Date(occurredAt), now) > BACKFILL_THRESHOLD_MINUTES;
}
