import { UNUSED_FIELDS } from '#forecasting-store';
import type { EventEnvelope } from '#events';
import { toLocalHour, UNKNOWN_LANGUAGE, toWholeMinutes } from '#forecast';
import type { Site } from '#reference';
import { isDispatchedAutomatically, type PatientLocation } from '#staffing';
import type { CountKey } from '#tables/forecasting';

type Request = EventEnvelope<'request.changed'>['data'];

/** What counting needs of a request. It leaves out even the opaque patient id. */
export type RequestFact = Pick<
  Request,
  'kind' | 'class' | 'status' | 'language' | 'interpreter' | 'start' | 'bookedAt' | 'emergencyArrivalAt'
> & {
  /** Set on one conversation that a unit, an order or the coordinator asked for. */
  asked?: { where: PatientLocation; duringVisit: boolean };
};
export type SessionFact = Pick<
  EventEnvelope<'session.completed'>['data'],
  'class' | 'language' | 'start' | 'minutes' | 'bookedMinutes' | 'measured'
>;
export type FeedIntervalFact = Pick<EventEnvelope<'feed.observed'>['data'], 'from' | 'to' | 'carries'>;

export type Fact =
  | { kind: 'request'; pending: RequestFact }
  | { kind: 'session'; pending: SessionFact }
  | { kind: 'stretch'; pending: FeedIntervalFact };

function isRequestOnlyUnit({ settings }: Site, where: PatientLocation | null): boolean {
  return !isDispatchedAutomatically(settings, { ...where, kind: 'visit', class: 'emergency' });
}

/** Counts an explicit ED or ward request. In a unit without automatic dispatch, these replace arrivals as demand. */
function getExplicitRequestCountKeys(request: RequestFact, language: string, site: Site): CountKey[] {
  if (request.start === null || request.status === 'noshow') return [];
  const key = {
    ...UNUSED_FIELDS,
    ...toLocalHour(new Date(request.start), site.timeZone),
    class: request.class,
    language,
  };
  if (request.class === 'emergency') return [{ ...key, measure: 'arrival' }];
  const wasKnownAhead =
    request.bookedAt !== null && toLocalHour(new Date(request.bookedAt), site.timeZone).date < key.date;
  return wasKnownAhead ? [] : [{ ...key, measure: 'same-day-booking' }];
}

function getArrivalCountKeys(request: RequestFact, language: string, timeZone: string): CountKey[] {
  const isInDepartment = request.class === 'emergency' && ['active', 'finished'].includes(request.status);
  const arrivedAt = request.emergencyArrivalAt ?? (isInDepartment ? request.start : null);
  if (arrivedAt === null) return [];
  const when = toLocalHour(new Date(arrivedAt), timeZone);
  return [{ ...UNUSED_FIELDS, ...when, measure: 'arrival', class: 'emergency', language }];
}

function getOutpatientCountKeys(request: RequestFact, language: string, timeZone: string): CountKey[] {
  if (request.class !== 'outpatient' || request.start === null || request.emergencyArrivalAt !== null) return [];
  const start = new Date(request.start);
  const { date, hour } = toLocalHour(start, timeZone);
  const key = { ...UNUSED_FIELDS, date, class: request.class, language };
  const bookedAt = request.bookedAt === null ? null : new Date(request.bookedAt);
  const isWalkIn = bookedAt === null && request.kind === 'visit' && request.status !== 'booked';
  // An appointment first heard of after its start was booked at a time that is not known.
  const isBookedThatDay = bookedAt !== null && bookedAt <= start && toLocalHour(bookedAt, timeZone).date === date;
  const missed = request.status === 'noshow';
  if (isWalkIn || isBookedThatDay) return missed ? [] : [{ ...key, hour, measure: 'same-day-booking' }];
  const appointment: CountKey = { ...key, measure: 'appointment' };
  return missed ? [appointment, { ...key, measure: 'no-show' }] : [appointment];
}

/** The counts that a request in this state adds one to. `arrivedIn` is the ED unit, even after an admission. */
export function getRequestCountKeys(request: RequestFact, site: Site, arrivedIn: PatientLocation | null): CountKey[] {
  if (request.interpreter !== 'needed' || request.status === 'cancelled' || request.status === 'deleted') return [];
  const language = request.language ?? UNKNOWN_LANGUAGE;
  const { asked } = request;
  if (asked && request.class !== 'outpatient') {
    if (isRequestOnlyUnit(site, asked.where)) return getExplicitRequestCountKeys(request, language, site);
    // Its visit is counted or planned for already.
    return asked.duringVisit ? [] : getArrivalCountKeys(request, language, site.timeZone);
  }
  const arrivals = isRequestOnlyUnit(site, arrivedIn) ? [] : getArrivalCountKeys(request, language, site.timeZone);
  return [...arrivals, ...getOutpatientCountKeys(request, language, site.timeZone)];
}

export function getSessionCountKeys(session: SessionFact, timeZone: string): CountKey[] {
  if (!session.measured || session.minutes === 0) return [];
  return [
    {
      date: toLocalHour(new Date(session.start), timeZone).date,
      measure: 'length',
      class: session.class,
      language: session.language,
      hour: 0,
      bookedMinutes: session.bookedMinutes ? toWholeMinutes(session.bookedMinutes) : 0,
      minutes: toWholeMinutes(session.minutes),
    },
  ];
}
