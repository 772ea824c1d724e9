import type { EntityManager } from 'typeorm';
import { isRemoteSession, type SessionRecord } from '#billing';
import { roundToCents } from '#format';
import type { Site } from '#reference';
import { findVendors, getVendorPrice, matchesName } from '#staffing';
import { type EndedVisit, getSessionFacts, listVisitRecords } from '#tables/dispatcher';
import { listLoggedSessions, type LoggedSessionRecord } from '#tables/forecasting';
import { addDays, addMinutes, type DateRange, getMinutesBetween, isInDateRange, toInstant } from '#time';

/** An inpatient's visit belongs to its dispatch date, and a call that matches it may start on a neighbouring one. */
const MATCH_MARGIN_DAYS = 2;

function toVisitRecord({ remoteCost, ...visit }: EndedVisit, logged: LoggedSessionRecord | undefined): SessionRecord {
  const { status, startedAt, endedAt } = visit;
  const getStatedMinutes = () => getSessionFacts(visit.evidence)?.statedMinutes ?? null;
  const minutes =
    status !== 'served' ? null : startedAt && endedAt ? getMinutesBetween(startedAt, endedAt) : getStatedMinutes();
  const billed = logged?.charge ?? null;
  const listPrice = remoteCost > 0 ? roundToCents(remoteCost) : null;
  return {
    ...visit,
    source: 'dispatch',
    hasTime: true,
    minutes: minutes && Math.round(minutes),
    importId: logged?.importId ?? null,
    logName: logged?.fileName ?? null,
    charge: billed === null ? listPrice : roundToCents(billed),
    chargeBasis: billed !== null ? 'billed' : listPrice === null ? null : minutes === null ? 'estimated' : 'owed',
  };
}

function getLoggedStatus({ cancelled, noShow, unfilled }: LoggedSessionRecord): SessionRecord['status'] {
  if (cancelled) return 'cancelled';
  if (noShow) return 'no-show';
  return unfilled === null ? 'unconfirmed' : unfilled ? 'unserved' : 'served';
}

/** Prices a call that has no charge at the rate of its vendor, or else of the site's first vendor of that mode. */
function estimateCallCharge(
  site: Site,
  { language, mode, vendor, minutes, loggedAt, hour, date }: LoggedSessionRecord,
): number | null {
  const vendors = findVendors(site.settings, language).filter((candidate) => candidate.mode === mode);
  const rate = vendors.find(({ id, name }) => matchesName(name, vendor) || matchesName(id, vendor)) ?? vendors.at(0);
  // A call with no time of day gets no evening premium.
  const startedAt = hour === null ? toInstant(date, '12:00', site.timeZone) : loggedAt;
  return rate && minutes !== null ? roundToCents(getVendorPrice(site, rate, startedAt) * minutes) : null;
}

function toLogRecord(site: Site, logged: LoggedSessionRecord): SessionRecord {
  const { date, language, unit, mode, facility, importId, loggedAt } = logged;
  const status = getLoggedStatus(logged);
  const hasTime = logged.hour !== null;
  const minutes = status === 'served' ? logged.minutes : null;
  const startedAt = status === 'served' && hasTime ? loggedAt : null;
  const provider = { mode, dispatchedMode: null, vendorName: logged.vendor };
  const estimate = status === 'served' && isRemoteSession(provider) ? estimateCallCharge(site, logged) : null;
  return {
    ...{ id: `log-${logged.id}`, source: 'log', requestId: null, seat: 1, date, dueAt: loggedAt, hasTime },
    ...{ class: logged.cancelled ? null : logged.class, language, location: unit, unit, status, waiver: null },
    ...{ facility, confirmed: status === 'served', evidence: [], ...provider },
    ...{ interpreterId: null, interpreterName: null, dispatchedInterpreterId: null },
    ...{ startedAt, endedAt: startedAt && minutes !== null ? addMinutes(startedAt, minutes) : null, waitMinutes: null },
    ...{
      minutes: minutes && Math.round(minutes),
      importId,
      logName: logged.fileName,
      waitPenalty: 0,
      remotePenalty: 0,
    },
    charge: logged.charge === null ? estimate : roundToCents(logged.charge),
    chargeBasis: logged.charge !== null ? 'billed' : estimate === null ? null : 'estimated',
  };
}

/** A key that sorts in the order of the log, and serves as its page cursor. */
export function getSortKey({ date, dueAt, id }: SessionRecord): string {
  return `${date}_${dueAt.toISOString()}_${id}`;
}

/** The order of `getSortKey`, without the cost of formatting it. */
function compareRecords(left: SessionRecord, right: SessionRecord): number {
  if (left.date !== right.date) return left.date < right.date ? -1 : 1;
  return left.dueAt.getTime() - right.dueAt.getTime() || (left.id < right.id ? -1 : 1);
}

/** The one query behind the language-access log, its totals, the cost reports and their CSV files. Oldest first. */
export async function readSessionRecords(
  manager: EntityManager,
  site: Site,
  range: DateRange & { visitIds?: string[] },
): Promise<SessionRecord[]> {
  const visits = await listVisitRecords(manager, site.id, range);
  const logged = await listLoggedSessions(manager, site.id, {
    visitIds: range.visitIds,
    from: addDays(range.from, -MATCH_MARGIN_DAYS),
    to: addDays(range.to, MATCH_MARGIN_DAYS),
  });
  const loggedByVisit = new Map(logged.map((session) => [session.visitId, session]));
  const records = [
    ...visits.map((visit) => toVisitRecord(visit, loggedByVisit.get(visit.id))),
    ...logged
      .filter(({ visitId, date }) => visitId === null && isInDateRange(range, date))
      .map((session) => toLogRecord(site, session)),
  ];
  return records.sort(compareRecords);
}
