import type { AccessRecordEncounter, AccessRecordSession } from '#api';
import { type DispatchVisit, isOpenVisit } from '#tables/dispatcher';
import type { PatientEncounter } from '#tables/ingest';
import { addDays, type DateRange, isInDateRange, toLocalDate } from '#time';

interface PatientSources {
  encounters: PatientEncounter[];
  visits: DispatchVisit[];
  sessions: AccessRecordSession[];
}

interface RecordScope {
  from: string | null;
  to: string | null;
  now: Date;
  timeZone: string;
}

const COVERING_OUTCOMES = new Set<AccessRecordSession['outcome']>([
  'served',
  'patient-declined',
  'bilingual-clinician',
]);

/** Groups the sessions by encounter, newest first. A unit's request belongs to the stay or ED visit that it was made in. */
export function buildEncounters({ encounters, visits, sessions }: PatientSources, scope: RecordScope) {
  const encountersById = new Map(encounters.map((encounter) => [encounter.id, encounter]));
  for (const visit of visits) encountersById.getOrInsertComputed(visit.requestId, () => inferEncounter(visit));
  const getRootId = (id: string) => encountersById.get(encountersById.get(id)?.parentId ?? '')?.id ?? id;
  const visitsByRoot = Map.groupBy(visits, ({ requestId }) => getRootId(requestId));
  const toDate = (instant: string | Date) => toLocalDate(new Date(instant), scope.timeZone);
  // A session in another encounter also covers its date, as when an ED patient is admitted under a new number.
  const coveredDates = new Set(
    sessions
      .filter(({ outcome }) => COVERING_OUTCOMES.has(outcome))
      .map(({ startedAt, dueAt }) => toDate(startedAt ?? dueAt)),
  );

  const buildEncounter = (encounter: PatientEncounter): AccessRecordEncounter[] => {
    const { id, language, start, end, location, status, interpreter } = encounter;
    const ownVisits = visitsByRoot.get(id) ?? [];
    const visitIds = new Set(ownVisits.map((visit) => visit.id));
    const ownSessions = sessions.filter((session) => visitIds.has(session.id));
    // Many feeds never report that an appointment was kept, so a past one counts unless it was cancelled or missed.
    const hasBegun =
      ['booked', 'active', 'finished'].includes(status) && start !== null && new Date(start) <= scope.now;
    const isExpected = hasBegun && interpreter !== 'not-needed';
    if (ownSessions.length === 0 && !isExpected) return [];
    const isPresent = status === 'active' && encounter.class !== 'outpatient';
    const dates = [start, end, isPresent ? scope.now : null, ...ownSessions.map(({ dueAt }) => dueAt)]
      .flatMap((instant) => (instant ? toDate(instant) : []))
      .sort();
    const range = clampRange({ from: dates[0], to: dates[dates.length - 1] }, scope);
    if (range.from > range.to) return [];
    const wasAbsent = ownSessions.length > 0 && ownSessions.every(({ outcome }) => outcome === 'no-show');
    const pastRange = clampRange(range, { from: null, to: addDays(toDate(scope.now), -1) });
    return [
      {
        ...{ id, class: encounter.class, start, end, location },
        language: language ?? ownSessions.at(0)?.language ?? null,
        sessions: ownSessions.filter(({ dueAt }) => range.from <= toDate(dueAt) && toDate(dueAt) <= range.to),
        openSessionCount: ownVisits.filter((visit) => visit.seat === 1 && isOpenVisit(visit)).length,
        gaps: isExpected && !wasAbsent ? findGaps(pastRange, coveredDates) : [],
      },
    ];
  };
  return [...encountersById.values()]
    .filter(({ id }) => getRootId(id) === id)
    .flatMap(buildEncounter)
    .sort((left, right) => (right.start ?? '').localeCompare(left.start ?? ''));
}

/** Stands for an encounter that ingest joined with another, or that a release before the archive purged. */
function inferEncounter({
  requestId,
  parentRequestId,
  dueAt,
  language,
  location,
  ...visit
}: DispatchVisit): PatientEncounter {
  return {
    ...{ id: requestId, parentId: parentRequestId, class: visit.class, status: 'finished', interpreter: 'needed' },
    ...{ language, location, start: dueAt.toISOString(), end: null, isManual: false },
  };
}

function clampRange(range: DateRange, { from, to }: Pick<RecordScope, 'from' | 'to'>): DateRange {
  return { from: from && from > range.from ? from : range.from, to: to && to < range.to ? to : range.to };
}

/** Returns the runs of consecutive dates in `range` that are not in `coveredDates`. */
function findGaps(range: DateRange, coveredDates: Set<string>): DateRange[] {
  const gaps: DateRange[] = [];
  let from = range.from;
  for (const date of [...coveredDates].sort().filter((covered) => isInDateRange(range, covered))) {
    if (from < date) gaps.push({ from, to: addDays(date, -1) });
    from = addDays(date, 1);
  }
  return from <= range.to ? [...gaps, { from, to: range.to }] : gaps;
}
