import { type EntityManager, In } from 'typeorm';
import { addCounts, markForecastStale, mergeIntervals, SiteCalendar, sumCountsByKey } from '#forecasting-store';
import type { Site } from '#reference';
import type { PatientLocation } from '#staffing';
import { type CountKey, ForecastDayRow, type EpochInterval } from '#tables/forecasting';
import { type Fact, getRequestCountKeys, getSessionCountKeys, type FeedIntervalFact } from './facts.js';

export const FACT_BATCH_SIZE = 1000;

type PendingFact = Fact & { id: string; counted: CountKey[]; arrivedIn: PatientLocation | null };

/** A date outside 1970 to 2199 is a typo, and may be out of PostgreSQL's range. */
function isPlausible(date: string): boolean {
  return /^(19[7-9]|2[01]\d)\d-/.test(date);
}

async function countRequestsAndSessions(manager: EntityManager, site: Site, facts: PendingFact[]): Promise<void> {
  const subjects = facts.flatMap((fact) => {
    if (fact.kind === 'stretch') return [];
    const countKeys =
      fact.kind === 'request'
        ? getRequestCountKeys(fact.pending, site, fact.arrivedIn)
        : getSessionCountKeys(fact.pending, site.timeZone);
    return [
      {
        kind: fact.kind,
        id: fact.id,
        before: fact.counted,
        counted: countKeys.filter(({ date }) => isPlausible(date)),
      },
    ];
  });
  if (subjects.length === 0) return;
  const dates = [...new Set(subjects.flatMap(({ counted }) => counted.map(({ date }) => date)))];
  const sealedDays = await manager.findBy(ForecastDayRow, { siteId: site.id, date: In(dates), sealed: true });
  const sealed = new Set(sealedDays.map(({ date }) => date));
  for (const subject of subjects) {
    subject.counted = subject.counted.filter(
      ({ date }) => !sealed.has(date) || subject.before.some((key) => key.date === date),
    );
  }

  const changes = subjects.flatMap(({ before, counted }) => [
    ...before.map((key) => ({ ...key, count: -1 })),
    ...counted.map((key) => ({ ...key, count: 1 })),
  ]);
  await addCounts(manager, site.id, 'events', sumCountsByKey(changes));
  await manager.query(
    `UPDATE forecast_fact AS fact SET pending = NULL, counted = done.counted
     FROM jsonb_to_recordset($2) AS done (kind text, id uuid, counted jsonb)
     WHERE (fact.site_id, fact.kind, fact.id) = ($1, done.kind, done.id)`,
    [site.id, JSON.stringify(subjects.map(({ kind, id, counted }) => ({ kind, id, counted })))],
  );
}

function groupIntervalsByDate(
  calendar: SiteCalendar,
  feedIntervals: FeedIntervalFact[],
  carried: 'visit' | 'appointment',
) {
  const intervals = feedIntervals
    .filter(({ carries }) => carries.includes(carried))
    .map(({ from, to }): EpochInterval => [Date.parse(from), Date.parse(to)])
    .filter(([from, to]) => from < to);
  const byDate = new Map<string, EpochInterval[]>();
  for (const [date, part] of mergeIntervals(intervals).flatMap((interval) => calendar.splitByDate(interval))) {
    if (isPlausible(date)) byDate.getOrInsertComputed(date, () => []).push(part);
  }
  return byDate;
}

async function recordFeedCoverage(manager: EntityManager, site: Site, facts: PendingFact[]): Promise<void> {
  const intervalFacts = facts.filter((fact) => fact.kind === 'stretch');
  if (intervalFacts.length === 0) return;
  const feedIntervals = intervalFacts.map(({ pending }) => pending);
  const calendar = new SiteCalendar(site.timeZone);
  const visits = groupIntervalsByDate(calendar, feedIntervals, 'visit');
  const appointments = groupIntervalsByDate(calendar, feedIntervals, 'appointment');
  const dates = [...new Set([...visits.keys(), ...appointments.keys()])];
  const storedDays = await manager.findBy(ForecastDayRow, { siteId: site.id, date: In(dates) });
  const storedByDate = new Map(storedDays.map((day) => [day.date, day]));

  const days = dates.map((date) => {
    const { visitSpans = [], appointmentSpans = [] } = storedByDate.get(date) ?? {};
    const before = [visitSpans, appointmentSpans];
    const after = [visits, appointments].map((added, index) =>
      mergeIntervals([...before[index], ...(added.get(date) ?? [])]),
    );
    const serializeObservedHours = (lists: EpochInterval[][]) =>
      lists.map((intervals) => calendar.getObservedHours(date, intervals)).join();
    return {
      date,
      visits: after[0],
      appointments: after[1],
      changed: serializeObservedHours(before) !== serializeObservedHours(after),
    };
  });
  await manager.query(
    `INSERT INTO forecast_day (site_id, date, visit_spans, appointment_spans)
     SELECT $1, * FROM jsonb_to_recordset($2) AS day (date date, visits jsonb, appointments jsonb)
     ON CONFLICT (site_id, date)
     DO UPDATE SET visit_spans = excluded.visit_spans, appointment_spans = excluded.appointment_spans`,
    [site.id, JSON.stringify(days)],
  );
  await markForecastStale(
    manager,
    site.id,
    days.filter(({ changed }) => changed).map(({ date }) => date),
  );
  // Coverage is idempotent, so a counted interval can be deleted.
  await manager.query("DELETE FROM forecast_fact WHERE site_id = $1 AND kind = 'stretch' AND id = ANY($2)", [
    site.id,
    intervalFacts.map(({ id }) => id),
  ]);
}

/** Moves one batch of a locked site's pending facts into its counts, and returns how many there were. */
export async function countPendingFacts(manager: EntityManager, site: Site): Promise<number> {
  // A locked fact is being rewritten by a handler, which may itself be waiting for the site.
  const facts = await manager.query<PendingFact[]>(
    `SELECT kind, id, pending, counted, arrived_in AS "arrivedIn" FROM forecast_fact
     WHERE site_id = $1 AND pending IS NOT NULL LIMIT $2 FOR UPDATE SKIP LOCKED`,
    [site.id, FACT_BATCH_SIZE],
  );
  await countRequestsAndSessions(manager, site, facts);
  await recordFeedCoverage(manager, site, facts);
  return facts.length;
}
