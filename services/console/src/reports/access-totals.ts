import type { AccessTotal, AccessTotals } from '#api';
import { isRemoteSession, type SessionRecord } from '#billing';
import type { PatientClass } from '#planning';
import type { SiteSettings } from '#reference';
import { sum } from '#statistics';

type CountedSession = ReturnType<typeof toCountedSession>;

/** Keeps only what the totals read, which is a fraction of a record's memory. */
export function toCountedSession(record: SessionRecord) {
  const { seat, source, status, language, unit, mode, dispatchedMode, vendorName, minutes, waitMinutes } = record;
  return {
    seat,
    source,
    status,
    class: record.class,
    language,
    unit,
    mode,
    dispatchedMode,
    vendorName,
    minutes,
    waitMinutes,
  };
}

/** A class with no service target uses its `longestWaitMinutes`. */
function getWaitTargets({ serviceTargets, longestWaitMinutes }: SiteSettings): AccessTotals['targets'] {
  const getTarget = (key: PatientClass) =>
    serviceTargets[key] ?? { withinMinutes: longestWaitMinutes[key], share: null };
  return { emergency: getTarget('emergency'), inpatient: getTarget('inpatient'), outpatient: getTarget('outpatient') };
}

/** Totals the rows of the language-access log. A session with two interpreters counts once. */
export function calculateAccessTotals(settings: SiteSettings, rows: CountedSession[]): AccessTotals {
  const targets = getWaitTargets(settings);
  const sessions = rows.filter(({ seat }) => seat === 1);
  const countRequests = ({ proven, presumed, unserved, loggedCalls, loggedSessions }: AccessTotal) =>
    proven + presumed + unserved + loggedCalls + loggedSessions;
  const groupTotals = <Field extends 'class' | 'language' | 'mode' | 'unit'>(field: Field) =>
    [...Map.groupBy(sessions, (session) => session[field])]
      .map(([key, group]) => ({ ...calculateTotal(group, targets), key }))
      .sort(
        (left, right) =>
          countRequests(right) - countRequests(left) || String(left.key).localeCompare(String(right.key)),
      );
  return {
    targets,
    all: { ...calculateTotal(sessions, targets), key: null },
    byClass: groupTotals('class'),
    byLanguage: groupTotals('language'),
    byUnit: groupTotals('unit'),
    byMode: groupTotals('mode'),
  };
}

function calculateTotal(sessions: CountedSession[], targets: AccessTotals['targets']) {
  const filterByStatus = (status: SessionRecord['status']) => sessions.filter((session) => session.status === status);
  const logged = filterByStatus('served').filter(({ source }) => source === 'log');
  const loggedCalls = logged.filter(isRemoteSession).length;
  // A log has no waits, and neither has evidence without a start, so neither can meet or miss a target.
  const assessed = sessions.filter(
    ({ source, status, waitMinutes }) =>
      source === 'dispatch' &&
      (status === 'served' ? waitMinutes !== null : ['unconfirmed', 'unserved'].includes(status)),
  );
  const withinTarget = assessed.filter(
    ({ status, waitMinutes, class: kind }) =>
      status === 'served' && kind !== null && waitMinutes !== null && waitMinutes <= targets[kind].withinMinutes,
  ).length;
  return {
    proven: filterByStatus('served').length - logged.length,
    presumed: filterByStatus('unconfirmed').length,
    unserved: filterByStatus('unserved').length,
    waived: filterByStatus('waived').length,
    noShows: filterByStatus('no-show').length,
    loggedCalls,
    loggedSessions: logged.length - loggedCalls,
    minutes: sum(sessions.map(({ minutes }) => minutes ?? 0)),
    assessed: assessed.length,
    withinTarget,
    share: assessed.length === 0 ? null : withinTarget / assessed.length,
  };
}
