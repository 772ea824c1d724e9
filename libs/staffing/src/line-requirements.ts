import { createRequirements, hasCredential, listRequiredCredentials, satisfiesRequirements } from '#planning/terms';
import type { Site } from '#reference';
import {
  type AppointmentDemand,
  getAppointmentInterval,
  getAppointmentRequirements,
  matchAppointments,
  type Worker,
} from './appointment-coverage.js';
import { getRateCardCredentials, getRuleCredentials, getShiftCredentials } from './credentials.js';
import { computeStaffing } from './duties.js';
import type { LineRequirements, OrderLineData, ReportLocation, StaffingFacts } from './duty.types.js';
import { canInterpret } from './hire-candidates.js';
import { findHome, getRosterHomes, mayWorkAt } from './homes.js';
import { containsInstant, intersectIntervals } from './time-intervals.js';
import { isUnnamedId } from './unnamed-interpreters.js';

/** An ordered or new line. Its `requires` and `reportTo` may come from the line that it replaces. */
export interface LineDraft extends Pick<
  OrderLineData,
  'interpreterId' | 'languages' | 'shifts' | 'requires' | 'reportTo'
> {
  substitute?: OrderLineData['substitute'];
  requestIds?: readonly string[];
  /** Where to report if no appointment decides it. */
  defaultPlaceId?: string;
}

export interface LineDetails {
  requires: LineRequirements | null;
  reportTo: ReportLocation;
}

const isUnnamed = ({ interpreterId, substitute }: LineDraft) => isUnnamedId(interpreterId) && !substitute;

function toWorker({ site, date, roster }: StaffingFacts, line: LineDraft): Worker {
  const { interpreterId, languages, shifts: windows, requestIds, substitute, requires } = line;
  const worker = { interpreterId, languages, windows, requestIds };
  if (substitute) return { ...worker, gender: substitute.gender, credentials: substitute.credentials };
  const person = roster.find(({ id }) => id === interpreterId);
  if (!person) {
    const orderable = languages.flatMap((language) => getRateCardCredentials(site.settings, language));
    return { ...worker, gender: requires?.gender, credentials: [...listRequiredCredentials(requires), ...orderable] };
  }
  const credentials = getShiftCredentials(site, date, person, windows);
  return { ...worker, gender: person.gender, credentials, homes: getRosterHomes(site, date, person, windows) };
}

/** True if `hire` has what `line` requires and may go to its place. A rate card can be ordered with any requirement. */
export function canTakeOver(facts: StaffingFacts, hire: LineDraft, line: Omit<LineDraft, 'interpreterId'>): boolean {
  const worker = toWorker(facts, hire);
  return (
    isUnnamed(hire) ||
    (satisfiesRequirements(worker, line.requires) &&
      hire.shifts.every(({ from }) => mayWorkAt(worker.homes, line.reportTo?.placeId, new Date(from))))
  );
}

/**
 * Returns what each of a date's working `lines` requires and where it starts. Both follow from the `demand` that the
 * line is booked for or expected to cover, once the staff have taken what they can.
 */
export function resolveLineDetails(
  facts: StaffingFacts,
  lines: readonly LineDraft[],
  demand: readonly AppointmentDemand[],
): LineDetails[] {
  const staff = computeStaffing({ ...facts, hires: [] }).duties;
  const workers = lines.map((line) => toWorker(facts, line));
  const groupByWorker = (appointments: readonly AppointmentDemand[]) => {
    const matches = matchAppointments([...staff, ...workers], appointments);
    return workers.map((worker) =>
      matches.filter((match) => match.worker === worker).map((match) => match.appointment),
    );
  };
  const [covered, restricted] = [demand, demand.filter(getAppointmentRequirements)].map(groupByWorker);
  return lines.map((line, index) => {
    const linked = demand.filter(({ id }) => line.requestIds?.includes(id));
    const possible = demand.filter(
      (appointment) =>
        canInterpret(line, appointment.language) &&
        intersectIntervals(line.shifts, [getAppointmentInterval(appointment)]).length > 0,
    );
    const home = line.shifts.map(({ from }) => findHome(workers[index].homes, new Date(from))).at(0);
    const origins = [
      home,
      linked.find(({ startsAt }) => containsInstant(line.shifts, startsAt))?.rules,
      line.reportTo && { placeId: line.reportTo.placeId, placeName: line.reportTo.name },
      ...[...covered[index], ...possible].map(({ rules }) => rules),
      { placeId: line.defaultPlaceId ?? null },
    ];
    return {
      requires: combineRequirements(facts.site, line, workers[index], [...linked, ...restricted[index]], possible),
      reportTo: { ...selectLocation(facts.site, origins), staysThere: home?.staysThere ?? false },
    };
  });
}

function combineRequirements(
  { settings }: Site,
  line: LineDraft,
  worker: Worker,
  assigned: AppointmentDemand[],
  possible: AppointmentDemand[],
): LineRequirements | null {
  const sources = [line.requires, ...assigned.map(getAppointmentRequirements)];
  const credentials = [
    ...sources.flatMap(listRequiredCredentials),
    ...line.languages.flatMap((language) => getRuleCredentials(settings, { language })),
    // The plan assumes that a line from a rate card may take any visit in its hours.
    ...(isUnnamed(line) ? possible.flatMap(({ rules }) => rules.credentials) : []),
  ];
  // A named interpreter is not asked for what they do not have.
  const requires = createRequirements(
    sources.map((source) => source?.gender).find((gender) => gender && (isUnnamed(line) || gender === worker.gender)),
    credentials.filter((credential) => isUnnamed(line) || hasCredential(worker.credentials ?? [], credential)),
  );
  return requires ? { ...requires, credential: listRequiredCredentials(requires) } : null;
}

/** Returns the first of `origins` that the site has. A site without places uses the name from the feed, or its own. */
function selectLocation(
  site: Site,
  origins: ({ placeId: string | null; placeName?: string | null } | null | undefined)[],
): Omit<ReportLocation, 'staysThere'> {
  const { places } = site.settings;
  const place = [...origins.flatMap((origin) => places.find(({ id }) => id === origin?.placeId) ?? []), ...places].at(
    0,
  );
  if (place) return { placeId: place.id, name: place.name };
  const feedName = origins.find((origin) => origin?.placeName)?.placeName;
  const name = !feedName || feedName.startsWith(site.name) ? (feedName ?? site.name) : `${site.name}, ${feedName}`;
  return { placeId: null, name };
}

/** Returns text such as "female interpreter, CMI", or an empty string. */
export function formatRequirements(requires: LineRequirements | null | undefined): string {
  const gender = requires?.gender && (requires.gender === 'other' ? 'non-binary' : requires.gender);
  return [...(gender ? [`${gender} interpreter`] : []), ...listRequiredCredentials(requires)].join(', ');
}
