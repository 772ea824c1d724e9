import type { EventData, NewEvent } from '#events';
import { isSignLanguage, getLanguageName } from '#languages';
import { canInterpret } from '#staffing';
import { type Assignment, type DispatchVisit, FIRING_ALERTS, isOpenVisit, type VisitAlert } from '#tables/dispatcher';
import { toLocalTime, getMinutesBetween, addMinutes } from '#time';
import type { Board } from '../board/board.js';
import { getOnDutyShifts } from '../board/available-shifts.js';
import { isPatientPresent, UNKNOWN_LANGUAGE } from '../inputs/request-state.js';

/** How long before an appointment the coordinator is warned that no in-person interpreter is available. */
const WARNING_MINUTES = 60;
const CHECK_IN_TIMEOUT_MINUTES = 15;

type AlertText = [headline: string, detail: string];

/** Each check returns the alert text if its condition holds, or null. */
const ALERT_CHECKS: Record<VisitAlert, (board: Board, visit: DispatchVisit) => AlertText | null> = {
  uncovered: checkUncovered,
  'not-found': checkNotFound,
  unanswered: checkUnanswered,
  unreachable: checkUnreachable,
  remote: checkRemote,
  'no-check-in': checkMissingCheckIn,
};
const ALERT_KINDS = Object.keys(ALERT_CHECKS) as VisitAlert[];
const isFiringKind = (kind: VisitAlert) => FIRING_ALERTS.some((firingKind) => firingKind === kind);

/** Returns alert events. An alert fires until its condition clears; a notice is sent once per visit. */
export function raiseAlerts(board: Board, isAfterRound: boolean): NewEvent[] {
  const events: NewEvent[] = [];
  const emitAlert = (
    visit: DispatchVisit,
    kind: VisitAlert,
    state: EventData<'alert.changed'>['state'],
    text: AlertText,
  ) => {
    visit.alerts =
      state === 'resolved' ? visit.alerts.filter((existingKind) => existingKind !== kind) : [...visit.alerts, kind];
    const [key, summary, detail] = [`${kind}:${visit.id}`, `${text[0]}: ${describeVisit(board, visit)}`, text[1]];
    const expired = (state === 'resolved' && hasEndedWithoutInterpreter(visit)) || undefined;
    const data = {
      key,
      state,
      expired,
      summary,
      detail,
      audience: 'coordinator',
      at: board.now.toISOString(),
    } as const;
    events.push({ type: 'alert.changed', siteId: visit.siteId, correlationId: visit.correlationId, data });
  };
  for (const visit of board.visits.filter((visit) => canRaiseAlert(board, visit))) {
    for (const kind of ALERT_KINDS) {
      const [text, isRaised] = [ALERT_CHECKS[kind](board, visit), visit.alerts.includes(kind)];
      if (text && !isRaised && (isAfterRound || kind !== 'uncovered'))
        emitAlert(visit, kind, isFiringKind(kind) ? 'firing' : 'notice', text);
      else if (!text && isRaised && isFiringKind(kind)) emitAlert(visit, kind, 'resolved', describeEnding(visit));
    }
  }
  return events;
}

/** Fast filter that excludes visits that are far ahead or closed without a possible alert. */
function canRaiseAlert(board: Board, visit: DispatchVisit): boolean {
  if (visit.alerts.some(isFiringKind)) return true;
  if (isOpenVisit(visit)) return visit.estimate !== null || visit.misses.length > 0 || isDueSoon(board, visit);
  return visit.state === 'unserved' || (visit.state === 'presumed' && visit.class === 'emergency');
}

/** Returns the instants at which an open visit can raise an alert without any event. */
export function getAlertDeadlines(visit: DispatchVisit): (Date | null)[] {
  const awaitsCheckIn = visit.class === 'emergency' && !visit.confirmed && visit.estimate;
  return [
    addMinutes(visit.dueAt, -WARNING_MINUTES),
    awaitsCheckIn ? addMinutes(new Date(awaitsCheckIn.start), CHECK_IN_TIMEOUT_MINUTES) : null,
  ];
}

function checkUncovered(board: Board, visit: DispatchVisit): AlertText | null {
  if (visit.state === 'unserved' && isPatientStillWaiting(board, visit)) {
    return [
      'No interpreter in time',
      'The patient is still here and has had no interpreter. Assign someone on the Today page.',
    ];
  }
  if (visit.status !== 'waiting' || visit.state === 'not-found' || visit.override) return null;
  const assignment = board.findAssignment(visit);
  if (assignment?.sentAt && assignment.lateMinutes === 0) return null;
  const limit = board.site.settings.longestWaitMinutes[visit.class];
  const isInTime = assignment !== undefined && getMinutesBetween(visit.dueAt, assignment.startsAt) <= limit;
  // A provisional assignment does not resolve the alert, to avoid flapping.
  if (!isDueSoon(board, visit) || (isInTime && !visit.alerts.includes('uncovered'))) return null;
  const availability = assignment
    ? `The earliest start is ${toLocalTime(assignment.startsAt, board.site.timeZone)}.`
    : 'Nobody on duty can take it.';
  return [
    visit.seat > 1 ? 'No second interpreter' : 'No interpreter in time',
    `${availability} ${getCoverageAdvice(visit)}`,
  ];
}

function getCoverageAdvice({ language, needs, seat }: DispatchVisit): string {
  if (language === UNKNOWN_LANGUAGE) return 'Find out the language, and set it on the Language review page.';
  if (needs.inPersonOnly || seat > 1)
    return 'The patient needs an interpreter in person: call someone in and assign them.';
  const remoteModes = isSignLanguage(language) ? 'video' : 'phone or video';
  return `Offer ${remoteModes}, or call someone in, and record your choice on the Today page.`;
}

function checkNotFound(_board: Board, { state }: DispatchVisit): AlertText | null {
  const detail = 'The patient should be in the building. Find out where they are, and assign someone.';
  return state === 'not-found' ? ['Patient not found', detail] : null;
}

function checkUnanswered(board: Board, visit: DispatchVisit): AlertText | null {
  if (visit.state !== 'presumed' || visit.class !== 'emergency' || visit.estimate?.mode !== 'in-person') return null;
  const wasUnanswered = board.findAssignment(visit)?.answeredAt === null && board.site.settings.answerMinutes !== null;
  if (!wasUnanswered || !isPatientStillWaiting(board, visit)) return null;
  const detail = `${visit.estimate.interpreterName} never answered or checked in. Check them out if they came, or assign someone.`;
  return ['No confirmed interpreter', detail];
}

function checkUnreachable(board: Board, visit: DispatchVisit): AlertText | null {
  const assignment = isOpenVisit(visit) && !visit.confirmed ? board.findAssignment(visit) : undefined;
  const shift = assignment && board.findShift(assignment.date, assignment.interpreterId);
  if (!shift?.duty?.unnamed || !isDueSoon(board, visit)) return null;
  return [
    'Interpreter cannot be notified',
    `The agency has not named the interpreter for ${shift.name}. Ask the agency for the name, or assign someone else.`,
  ];
}

function checkRemote(board: Board, visit: DispatchVisit): AlertText | null {
  const assignment = isOpenVisit(visit) ? board.findAssignment(visit) : undefined;
  if (!assignment || assignment.mode === 'in-person' || visit.override || !isDueSoon(board, visit)) return null;
  if (board.requests.getVisitRules(visit).remoteByRule || isRoutineVendorUse(board, visit, assignment)) return null;
  const reason = board.getDay(assignment.date).isWithinHours(assignment.startsAt)
    ? 'No interpreter on site is free in time.'
    : 'It is outside on-site hours.';
  const call = assignment.vendor?.dial ? ` Call ${assignment.vendor.name} on ${assignment.vendor.dial}.` : '';
  return [`Use ${assignment.mode} interpreting`, `${reason}${call} You can assign someone on the Today page instead.`];
}

/**
 * Using a listed vendor needs no notice, unless an interpreter declined or no shift covers an ED patient's language.
 */
function isRoutineVendorUse(board: Board, visit: DispatchVisit, { vendor }: Assignment): boolean {
  const listed = board.site.settings.vendors.find(({ id }) => id === vendor?.id);
  if (visit.declinedBy.length > 0 || !listed || listed.alertOnEveryVisit) return false;
  return (
    visit.class !== 'emergency' ||
    getOnDutyShifts(board, board.today).some(({ terms }) => canInterpret(terms, visit.language))
  );
}

function checkMissingCheckIn(board: Board, visit: DispatchVisit): AlertText | null {
  if (!isOpenVisit(visit) || visit.class !== 'emergency' || visit.estimate?.mode !== 'in-person') return null;
  const expectedAt = new Date(visit.estimate.start);
  if (visit.confirmed || board.now < addMinutes(expectedAt, CHECK_IN_TIMEOUT_MINUTES)) return null;
  const sent = toLocalTime(expectedAt, board.site.timeZone);
  return [
    'No check-in',
    `${visit.estimate.interpreterName} was due there at ${sent}. Check them in, or assign someone else.`,
  ];
}

/** Returns true if the patient of a closed visit is still present and has no later visit. */
function isPatientStillWaiting(board: Board, visit: DispatchVisit): boolean {
  const request = board.requests.get(visit.requestId);
  if (!request || !isPatientPresent(request.state) || visit.seat > 1) return false;
  const isLater = (candidate: DispatchVisit) => candidate.dueAt > visit.dueAt && candidate.date <= board.today.date;
  return !board.requests
    .getPatientRequests(request)
    .some((patientRequest) =>
      board.getRequestVisits(patientRequest).some((candidate) => isLater(candidate) && candidate.state !== 'withdrawn'),
    );
}

function hasEndedWithoutInterpreter({ status }: DispatchVisit): boolean {
  return status === 'unserved' || status === 'unconfirmed';
}

function describeEnding(visit: DispatchVisit): AlertText {
  if (!hasEndedWithoutInterpreter(visit)) return [describeResolution(visit), ''];
  const headline = 'Expired with no confirmed interpreter';
  return [headline, `${headline}. If the patient did have one, record it on the Sessions page.`];
}

function describeResolution({ state, status, override, confirmed }: DispatchVisit): string {
  if (state === 'not-found') return 'Patient not found';
  if (state === 'queued' || state === 'planned') return override ? 'Taken over by a coordinator' : 'Back in the queue';
  if (status === 'no-show') return 'The patient did not come';
  if (status === 'withdrawn' || status === 'waived') return 'No longer needed';
  return confirmed ? 'Now has an interpreter' : 'Now assigned';
}

function isDueSoon(board: Board, visit: DispatchVisit): boolean {
  return getMinutesBetween(board.now, visit.dueAt) <= WARNING_MINUTES;
}

function describeVisit(board: Board, visit: DispatchVisit): string {
  const language = visit.language === UNKNOWN_LANGUAGE ? 'unknown language' : getLanguageName(visit.language);
  const parts = [language, visit.class, visit.location, toLocalTime(visit.dueAt, board.site.timeZone)];
  return parts.filter(Boolean).join(', ');
}
