import type { DayPatient, Gender } from '#planning';
import { createRequirements } from '#planning/terms';
import type { CampusRequest, RequestRules } from './request-rules.js';

/** How to find the patient. What is not known is left out. */
export type VisitDirections = Partial<
  Record<
    | 'place'
    | 'facility'
    | 'unit'
    | 'room'
    | 'bed'
    | 'department'
    | 'provider'
    | 'visitType'
    | 'appointmentAt'
    | 'callBack',
    string
  >
>;

interface DetailedRequest
  extends CampusRequest, Partial<Record<'room' | 'bed' | 'department' | 'provider', string | null>> {
  kind: 'visit' | 'appointment';
  class: string;
  start: string | null;
  parentRequestId?: string | null;
}

export function getVisitDirections(
  request: DetailedRequest,
  { placeName: place, callBack }: RequestRules,
): VisitDirections {
  const { facility, room, bed, department, provider, visitType } = request;
  const isBooking = request.kind === 'appointment' && request.class !== 'emergency' && !request.parentRequestId;
  const [unit, appointmentAt] = [request.unit ?? request.location, isBooking ? request.start : null];
  const all = { place, facility, unit, room, bed, department, provider, visitType, appointmentAt, callBack };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value));
}

/** What the patient needs of an interpreter besides the language, as a day file says it. */
export function getVisitRequirements(
  { gender, credential }: { gender: Gender | null; credential: string | null },
  { inPersonOnly, credentials }: RequestRules,
): Pick<DayPatient, 'requires' | 'inPersonOnly'> {
  const requires = createRequirements(gender, [credential, ...credentials]);
  return { ...(requires && { requires }), ...(inPersonOnly && { inPersonOnly }) };
}
