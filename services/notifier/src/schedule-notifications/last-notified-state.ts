import type { EntityManager } from 'typeorm';
import { isCancelledOrDeclined } from '#calendar';
import { buildInterpreterLinkSubject } from '#database';
import { Delivery, type DeliveryContent, type PublishedSchedule, type PublishedAssignment } from '#tables/notifier';

export type ScheduleNotificationContent = Extract<DeliveryContent, { type: 'schedule' | 'assignment' }>;
export type ScheduleNotificationDelivery = Delivery & { content: ScheduleNotificationContent };

/** The state last sent to a recipient. `isUnsure` is true if that message may not have arrived. */
export interface LastNotifiedState {
  duty: { schedule: PublishedSchedule; isUnsure: boolean } | null;
  sessions: Map<string, { state: PublishedAssignment; isUnsure: boolean }>;
}

/** The schedules and assignments that were queued for a date, oldest first. */
export function queryScheduleDeliveries(manager: EntityManager, siteId: string, date: string) {
  const condition = `kind IN ('schedule', 'assignment') AND site_id = :siteId AND content -> 'data' ->> 'date' = :date`;
  return manager.createQueryBuilder(Delivery, 'delivery').where(condition, { siteId, date }).orderBy('sequence');
}

export function getContentAssignments(content: ScheduleNotificationContent): PublishedAssignment[] {
  return content.type === 'schedule' ? content.data.assignments : [content.data];
}

/** An interpreter and each substitute who stood in for them are different people. */
export function getRecipientKey({ recipientId, content }: ScheduleNotificationDelivery): string {
  return buildInterpreterLinkSubject(recipientId, content.data.date, content.data.substitute);
}

/** Replays one recipient's deliveries. A skipped delivery counts only if it may have arrived. */
export function computeLastNotifiedState(deliveries: ScheduleNotificationDelivery[]): LastNotifiedState {
  const lastNotified: LastNotifiedState = { duty: null, sessions: new Map() };
  for (const { status, content, attempts, leasedUntil } of deliveries) {
    const isUnsure = status === 'skipped';
    if (isUnsure && leasedUntil === null && !attempts.some(({ outcome }) => outcome === 'ambiguous')) continue;
    if (content.type === 'schedule' && !content.sessionsOnly) lastNotified.duty = { schedule: content.data, isUnsure };
    for (const state of getContentAssignments(content))
      lastNotified.sessions.set(state.assignmentId, { state, isUnsure });
  }
  return lastNotified;
}

/** Returns each recipient's last notified state for `date`, from deliveries with status `sent`. */
export async function readLastNotifiedStates(manager: EntityManager, siteId: string, date: string) {
  const query = queryScheduleDeliveries(manager, siteId, date).andWhere({ status: 'sent' });
  const sent = (await query.getMany()) as ScheduleNotificationDelivery[];
  return [...Map.groupBy(sent, getRecipientKey).values()].map((recipientDeliveries) => {
    const { duty, sessions } = computeLastNotifiedState(recipientDeliveries);
    return {
      interpreterId: recipientDeliveries[0].recipientId,
      substitute: recipientDeliveries[0].content.data.substitute,
      /** Null if they never had a schedule. */
      shifts: duty?.schedule.shifts ?? null,
      sessions: [...sessions.values()].map(({ state }) => state).filter((session) => !isCancelledOrDeclined(session)),
    };
  });
}
