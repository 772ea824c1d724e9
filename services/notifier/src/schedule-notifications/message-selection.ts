import { isCancelledOrDeclined } from '#calendar';
import type { ScheduleNotification, InterpreterDayState, TrackedAssignment } from '#tables/notifier';
import { HOUR_MS } from '#time';
import {
  type PendingChange,
  isExpectedByRecipient,
  getDutyIntervals,
  isContentCurrent,
  computeNetChanges,
  hasOmittedAssignments,
  getUpcomingAssignments,
} from './net-changes.js';
import {
  type ScheduleNotificationContent,
  type ScheduleNotificationDelivery,
  type LastNotifiedState,
  computeLastNotifiedState,
} from './last-notified-state.js';

/** Maximum delay under continuous changes, as a multiple of `settleMs`. */
const MAX_DEBOUNCE_MULTIPLIER = 3;
/** Changes due later than this are batched for longer. */
const DISTANT_CHANGE_MS = 6 * HOUR_MS;
const DISTANT_DEBOUNCE_MULTIPLIER = 12;

export interface NotificationContext {
  notification: Pick<ScheduleNotification, 'interpreterId' | 'date' | 'changedAt' | 'unsettledSince'>;
  /** The day state for this recipient. */
  day: InterpreterDayState;
  /** The recipient's deliveries, oldest first. */
  deliveries: ScheduleNotificationDelivery[];
  /** Ids of the deliveries that are being sent. */
  inFlight: Set<string>;
  now: Date;
  settleMs: number;
}

export interface MessageSelection {
  drop: ScheduleNotificationDelivery[];
  send: ScheduleNotificationContent[];
  /** Time of the next review, or null if no change is pending. */
  lookAt: Date | null;
}

/** Selects the messages to send to one recipient now, and the unsent deliveries that are obsolete. */
export function selectMessages(context: NotificationContext): MessageSelection {
  const { day, deliveries, inFlight, now } = context;
  const selection = selectCurrentMessages(context);
  // An in-flight schedule that omits an assignment must be replaced if it is postponed or fails.
  const isIncomplete = deliveries.some(({ id, content }) => inFlight.has(id) && hasOmittedAssignments(content, day));
  return isIncomplete ? { ...selection, lookAt: now } : selection;
}

function selectCurrentMessages(context: NotificationContext): MessageSelection {
  const { day, deliveries, inFlight, now } = context;
  const unsent = deliveries.filter(({ status }) => status === 'pending' || status === 'failed');
  const stale = unsent.filter(
    ({ id, content }) => !isContentCurrent(content, day) || (!inFlight.has(id) && hasOmittedAssignments(content, day)),
  );
  // The next message depends on the outcome of the in-flight one, so wait for it.
  if (stale.some(({ id }) => inFlight.has(id))) return { drop: [], send: [], lookAt: now };

  const getLastNotifiedWithout = (dropped: ScheduleNotificationDelivery[]) =>
    computeLastNotifiedState(
      deliveries.map((delivery) =>
        dropped.includes(delivery) ? { ...delivery, status: 'skipped' as const } : delivery,
      ),
    );
  const isDue = ({ dueAt }: PendingChange) => dueAt <= now.getTime();
  const isSentIndividually = (change: PendingChange) => isDue(change) && change.session?.isAlone === true;
  const changes = computeNetChanges(day, getLastNotifiedWithout(stale), now);
  const batched = changes.filter((change) => !isSentIndividually(change));
  const send = changes.flatMap((change) =>
    isSentIndividually(change) && change.session ? [buildAssignmentContent(change.session, day)] : [],
  );
  if (batched.length === 0) return { drop: stale, send, lookAt: null };
  const sendAt = getDebounceEnd(batched, context);
  if (sendAt > now.getTime()) return { drop: stale, send, lookAt: new Date(sendAt) };

  // After an outage or quiet hours, one message replaces all non-urgent unsent ones.
  const isSupersedable = ({ id, content, status }: ScheduleNotificationDelivery) =>
    !inFlight.has(id) && (content.type === 'schedule' || (status === 'pending' && !content.wasDue));
  const drop = [...new Set([...stale, ...unsent.filter(isSupersedable)])];
  const lastNotified = getLastNotifiedWithout(drop);
  const allChanges = computeNetChanges(day, lastNotified, now);
  const urgent = allChanges.flatMap((change) =>
    isSentIndividually(change) && change.session ? [buildAssignmentContent(change.session, day)] : [],
  );
  const batchedChanges = allChanges.filter((change) => !isSentIndividually(change));
  return { drop, send: [...urgent, ...buildBatchedContents(batchedChanges, lastNotified, context)], lookAt: null };
}

function getDebounceEnd(changes: PendingChange[], { notification, now, settleMs }: NotificationContext): number {
  const since = (notification.unsettledSince ?? now).getTime();
  const dueAt = Math.min(...changes.map((change) => change.dueAt));
  const isDistant = changes.every(({ session }) => session) && dueAt - now.getTime() > DISTANT_CHANGE_MS;
  if (isDistant) return Math.min(dueAt, since + DISTANT_DEBOUNCE_MULTIPLIER * settleMs);
  return Math.min(dueAt, notification.changedAt.getTime() + settleMs, since + MAX_DEBOUNCE_MULTIPLIER * settleMs);
}

function buildAssignmentContent(
  { state }: TrackedAssignment,
  { substitute }: InterpreterDayState,
  wasDue = true,
): ScheduleNotificationContent {
  return { type: 'assignment', data: { ...state, announce: true, substitute }, wasDue };
}

function buildBatchedContents(
  changes: PendingChange[],
  lastNotified: LastNotifiedState,
  { notification, day }: NotificationContext,
): ScheduleNotificationContent[] {
  if (changes.length === 0) return [];
  const [{ session: first }] = changes;
  if (changes.length === 1 && first?.isAlone) return [buildAssignmentContent(first, day, false)];

  const { interpreterId, date } = notification;
  const cancelled = Object.values(day.sessions).flatMap(({ state }) => (isCancelledOrDeclined(state) ? [state] : []));
  const assignments = [
    ...getUpcomingAssignments(day),
    ...cancelled.filter((session) => isExpectedByRecipient(lastNotified, session)),
  ];
  const noDuty = {
    interpreterId,
    date,
    version: 1,
    shifts: [],
    onCall: [],
    reason: null,
    lunch: null,
    calledIn: false,
  };
  const data = { ...(day.schedule ?? noDuty), substitute: day.substitute, assignments };
  return [
    {
      type: 'schedule',
      data,
      formerShifts: lastNotified.duty?.schedule.shifts ?? [],
      changed: changes.flatMap(({ session }) => session?.state.assignmentId ?? []),
      sessionsOnly: getDutyIntervals(data).length === 0 && changes.every(({ session }) => session),
    },
  ];
}
