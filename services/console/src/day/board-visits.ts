import type { Visit } from '#api';
import { formatPatientLocation } from '#calendar';
import { isInpatientAdmission } from '#clinical';
import type { Site } from '#reference';
import { getVisitDirections, getVisitRequirements, getRequestRules, isDispatchedAutomatically } from '#staffing';
import {
  type BoardRows,
  type DispatchRequest,
  type DispatchVisit,
  FIRING_ALERTS,
  isOpenVisit,
} from '#tables/dispatcher';
import { getMinutesBetween } from '#time';

/** The visits of a date by due time. On an unplanned future date, each appointment gets a placeholder visit. */
export function buildBoardVisits(site: Site, rows: BoardRows, now: Date) {
  const requests = new Map(rows.requests.map((request) => [request.id, request]));
  const assignmentIdByVisit = new Map(rows.assignments.map(({ visitId, id }) => [visitId, id]));
  const requestIdsWithVisit = new Set(rows.visits.map(({ requestId }) => requestId));
  const placeholderVisits = rows.requests
    .filter(
      ({ id, state }) =>
        !requestIdsWithVisit.has(id) && !isInpatientAdmission(state) && isDispatchedAutomatically(site.settings, state),
    )
    .map((request) => createPlaceholderVisit(site, rows.date, request));

  return [...rows.visits, ...placeholderVisits]
    .sort((left, right) => +left.dueAt - +right.dueAt)
    .map((visit) => {
      const request = requests.get(visit.requestId)?.state;
      return {
        ...visit,
        where: formatPatientLocation({ location: visit.location, ...visit.directions }),
        status: visit.status as Visit['status'],
        state: visit.state as Visit['state'],
        waitMinutes: visit.status === 'waiting' ? Math.max(0, getMinutesBetween(visit.dueAt, now)) : visit.waitMinutes,
        assignmentId: assignmentIdByVisit.get(visit.id) ?? null,
        overriddenBy: visit.override && visit.overriddenBy,
        byHand: Boolean(request?.enteredBy),
        barred: request?.barredInterpreterIds ?? [],
        inPersonOnly: visit.needs.inPersonOnly ?? false,
        vendors: getRequestRules(site.settings, request ?? { ...visit, ...visit.needs }).vendors,
      };
    });
}

type BoardVisit = ReturnType<typeof buildBoardVisits>[number];

export function buildQueue(visits: BoardVisit[]): string[] {
  return sortEmergenciesFirst(visits.filter(({ status }) => status === 'waiting')).map(({ id }) => id);
}

export function listAttentionItems(visits: BoardVisit[]) {
  return sortEmergenciesFirst(visits).flatMap((visit) => {
    const awaitsCheckIn = visit.alerts.includes('no-check-in') && isOpenVisit(visit) && !visit.confirmed;
    const firing = FIRING_ALERTS.find((alert) => visit.alerts.includes(alert));
    const kind =
      firing ?? (awaitsCheckIn && visit.estimate?.mode === 'in-person' ? ('no-check-in' as const) : undefined);
    return kind ? [{ visitId: visit.id, kind }] : [];
  });
}

function sortEmergenciesFirst(visits: BoardVisit[]): BoardVisit[] {
  return visits.toSorted((left, right) => Number(right.class === 'emergency') - Number(left.class === 'emergency'));
}

function createPlaceholderVisit({ settings }: Site, date: string, { id, state, wantedFrom }: DispatchRequest) {
  const rules = getRequestRules(settings, state);
  return {
    id,
    requestId: id,
    date,
    class: state.class,
    language: state.language ?? state.provisionalLanguage ?? 'und',
    location: state.location,
    dueAt: new Date(state.start ?? wantedFrom ?? 0),
    bookedMinutes: state.minutes,
    seat: 1,
    placeId: rules.placeId,
    directions: getVisitDirections(state, rules),
    needs: getVisitRequirements(state, rules),
    ...({ status: 'waiting', state: 'queued', confirmed: false } as const),
    ...{ estimate: null, evidence: [], startedAt: null, endedAt: null },
    waitMinutes: null,
    override: null,
    overriddenBy: null,
    alerts: [] as DispatchVisit['alerts'],
  };
}
