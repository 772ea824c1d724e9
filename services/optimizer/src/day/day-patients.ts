import { isInpatientAdmission } from '#clinical';
import { pluralize } from '#format';
import {
  DAY_LIMITS,
  hasCredential,
  type DayInpatient,
  type DayOutpatient,
  type DayPatient,
  type RemoteTerms,
} from '#planning';
import { languageCodeSchema, type Site, type SiteSettings } from '#reference';
import {
  getRuleCredentials,
  getVisitRequirements,
  type Horizon,
  type RequestRules,
  getRequestRules,
  isDispatchedAutomatically,
  findVendors,
} from '#staffing';
import { createEveningWarning, type EveningWarning, type PlanningRequest } from '#tables/optimizer';
import { toLocalDate, toLocalTime } from '#time';

export interface PatientInputs {
  site: Site;
  date: string;
  horizon: Horizon;
  requests: PlanningRequest[];
}

interface DayPatients {
  inpatients: DayInpatient[];
  /** With the lengths as booked. */
  outpatients: (DayOutpatient & { minutes?: number })[];
  warnings: EveningWarning[];
}

const hasLanguage = ({ language }: PlanningRequest) => languageCodeSchema.safeParse(language).success;

/**
 * The known demand of a date. Emergencies come from the forecast, and so do the requests of units that wait to be
 * asked. Patients are numbered, and carry no id of ours.
 */
export function buildDayPatients(inputs: PatientInputs): DayPatients {
  const { site, date, horizon } = inputs;
  const open = inputs.requests
    .filter((request) => request.class !== 'emergency' && request.interpreter !== 'not-needed')
    .filter(({ kind, class: visitClass, details }) =>
      isDispatchedAutomatically(site.settings, { kind, class: visitClass, ...details }),
    );
  const needed = open.filter((request) => request.interpreter === 'needed' && hasLanguage(request));
  const unresolved = open.filter(
    (request) => !hasLanguage(request) && (request.languageInReview || request.interpreter === 'needed'),
  );
  const getStartTime = ({ startsAt }: PlanningRequest) =>
    startsAt && toLocalDate(startsAt, site.timeZone) === date ? toLocalTime(startsAt, site.timeZone) : '00:00';
  const isWithin = (request: PlanningRequest, { start, end }: Horizon) =>
    start <= getStartTime(request) && getStartTime(request) < end;

  const bookings = needed.filter((request) => !isInpatientAdmission(request));
  const stays = deduplicateByPatient(
    needed.filter((request) => isInpatientAdmission(request) && request.status !== 'finished'),
  );
  const { cover, sessionAt, sessionMinutes } = site.settings.inpatients;
  const isAttended = (booking: PlanningRequest) =>
    cover === 'whole-day' && stays.some((stay) => isCoveredBy(site.settings, stay, booking));
  const upcomingBookings = bookings.filter((booking) => isWithin(booking, horizon) && !isAttended(booking));

  const inpatients: DayInpatient[] = [];
  const outpatients: DayPatients['outpatients'] = [];
  const rules = new Map<PlanningRequest, RequestRules>();
  const getRules = (request: PlanningRequest) => {
    const { language, minutes, inPersonOnly, details } = request;
    return rules.getOrInsertComputed(request, () =>
      getRequestRules(site.settings, { language, minutes, inPersonOnly, ...details }),
    );
  };
  const buildPatient = (request: PlanningRequest, id: string) =>
    toDayPatient(site.settings, request, getRules(request), id);
  const buildNextInpatient = (request: PlanningRequest) => buildPatient(request, `inpatient-${inpatients.length + 1}`);
  for (const stay of stays.filter((request) => getStartTime(request) < horizon.end)) {
    const hours = site.settings.horizon;
    const at = getLatestTime(sessionAt < hours.end ? sessionAt : hours.start, hours.start, getStartTime(stay));
    if (cover === 'whole-day') inpatients.push(buildNextInpatient(stay));
    else if (at >= horizon.start) inpatients.push({ ...buildNextInpatient(stay), at, minutes: sessionMinutes });
  }
  // A session that needs two interpreters is planned as two.
  for (const booking of upcomingBookings.flatMap((request) =>
    Array<PlanningRequest>(getRules(request).interpreters).fill(request),
  )) {
    const at = getStartTime(booking);
    const teamId = getRules(booking).interpreters > 1 ? `team-${upcomingBookings.indexOf(booking) + 1}` : undefined;
    const booked =
      booking.minutes && booking.minutes > 0 ? Math.min(booking.minutes, DAY_LIMITS.sessionMinutes) : undefined;
    if (booking.class === 'inpatient') {
      inpatients.push({ ...buildNextInpatient(booking), at, minutes: booked ?? sessionMinutes, teamId });
    } else {
      outpatients.push({
        ...buildPatient(booking, `outpatient-${outpatients.length + 1}`),
        at,
        minutes: booked,
        teamId,
      });
    }
  }

  const afterHours = bookings.filter((booking) => !isWithin(booking, site.settings.horizon));
  const overLimit = inpatients.splice(DAY_LIMITS.bookings).length + outpatients.splice(DAY_LIMITS.bookings).length;
  const warnings = [
    ...buildOmissionWarnings(
      'language-review',
      unresolved.length,
      'the language is unknown or waits in the review queue',
    ),
    ...buildOmissionWarnings('bookings', afterHours.length, 'the time is outside on-site hours'),
    ...buildOmissionWarnings('bookings', overLimit, `a plan holds at most ${DAY_LIMITS.bookings} of a class`),
  ];
  return { inpatients, outpatients, warnings };
}

function toDayPatient(settings: SiteSettings, request: PlanningRequest, rules: RequestRules, id: string): DayPatient {
  const language = request.language ?? '';
  return {
    id,
    language,
    requires: getVisitRequirements(request, rules).requires,
    place: rules.placeId ?? undefined,
    ...getRemoteTerms(settings, language, rules),
  };
}

/** Returns the remote terms in which the site's rules differ from the day file's defaults. */
export function getRemoteTerms(settings: SiteSettings, language: string, rules: RequestRules): RemoteTerms {
  if (rules.inPersonOnly) return { inPersonOnly: true };
  const [vendor, defaultVendor] = [rules.vendors.at(0), findVendors(settings, language).at(0)];
  const isDefaultVendor = vendor?.id === defaultVendor?.id;
  return {
    remoteOnly: rules.videoVisit || undefined,
    remotePenaltyPerMinute:
      !vendor || rules.remotePenaltyPerMinute === vendor.qualityPenaltyPerMinute
        ? undefined
        : rules.remotePenaltyPerMinute,
    vendors: vendor && (rules.videoVisit || !isDefaultVendor) ? [vendor.id] : undefined,
  };
}

/** Whoever stays with a patient all day takes that patient's bookings, unless one asks for something more. */
function isCoveredBy(settings: SiteSettings, stay: PlanningRequest, booking: PlanningRequest): boolean {
  const listCredentials = ({ credential, language, details }: PlanningRequest) => [
    ...(credential ? [credential] : []),
    ...getRuleCredentials(settings, { language, ...details }),
  ];
  return (
    booking.patientId !== null &&
    booking.patientId === stay.patientId &&
    booking.language === stay.language &&
    (!booking.gender || booking.gender === stay.gender) &&
    listCredentials(booking).every((credential) => hasCredential(listCredentials(stay), credential))
  );
}

/** A missed discharge leaves a patient with two open stays. The later one counts. */
function deduplicateByPatient(stays: PlanningRequest[]): PlanningRequest[] {
  return [...new Map(stays.map((stay) => [stay.patientId ?? stay.id, stay])).values()];
}

function getLatestTime(...times: string[]): string {
  return times.reduce((latestTime, time) => (time > latestTime ? time : latestTime));
}

function buildOmissionWarnings(code: EveningWarning['code'], count: number, cause: string): EveningWarning[] {
  return count === 0
    ? []
    : [createEveningWarning(code, `${pluralize(count, 'visit is', 'visits are')} left out: ${cause}.`)];
}
