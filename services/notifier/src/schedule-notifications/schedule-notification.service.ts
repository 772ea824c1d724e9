import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Any, type EntityManager, In } from 'typeorm';
import { formatAssignmentReference } from '#calendar';
import { buildInterpreterLinkSubject, lockForTransaction, upsertRows } from '#database';
import type { EventEnvelope } from '#events';
import { Clock, Settings, withCorrelation } from '#platform';
import { SiteRepository } from '#reference';
import { isUnnamedId } from '#staffing';
import { ScheduleNotification, Delivery, type InterpreterDayState } from '#tables/notifier';
import { getEarliest, toInstant, MINUTE_MS } from '#time';
import { DeliveryQueue } from '../queue/delivery-queue.js';
import {
  toReplacedDayState,
  createEmptyDayState,
  mergeAssignmentEvent,
  mergeSchedule,
} from './interpreter-day-state.js';
import { getDutyIntervals, ASSIGNMENT_GRACE_MS } from './net-changes.js';
import { selectMessages, type NotificationContext } from './message-selection.js';
import {
  type ScheduleNotificationContent,
  queryScheduleDeliveries,
  type ScheduleNotificationDelivery,
  getRecipientKey,
  getContentAssignments,
} from './last-notified-state.js';

export type ScheduleNotificationEvent = EventEnvelope<'schedule.published'> | EventEnvelope<'assignment.changed'>;
type NotificationKey = Pick<ScheduleNotification, 'siteId' | 'date' | 'interpreterId'>;

/** Stores each interpreter's day, and queues messages for its differences from the last notified state. */
@Injectable()
export class ScheduleNotificationService {
  constructor(
    private readonly clock: Clock,
    private readonly settings: Settings,
    private readonly sites: SiteRepository,
    private readonly queue: DeliveryQueue,
  ) {}

  /** Applies `events` in one batch per site and date. */
  async applyEvents(manager: EntityManager, events: ScheduleNotificationEvent[]): Promise<void> {
    const byDate = Map.groupBy(events, ({ siteid, data }) => `${siteid}/${data.date}`);
    for (const dateEvents of byDate.values()) {
      const interpreterIds = new Set(dateEvents.flatMap(({ data }) => data.interpreterId ?? []));
      await this.reviewInterpreters(
        manager,
        dateEvents[0].siteid,
        dateEvents[0].data.date,
        [...interpreterIds],
        dateEvents,
      );
    }
  }

  reviewInterpreter(manager: EntityManager, { siteId, date, interpreterId }: NotificationKey): Promise<void> {
    return this.reviewInterpreters(manager, siteId, date, [interpreterId], []);
  }

  /** Acquire this lock before locking any `delivery` row, to avoid deadlocks. */
  lock(manager: EntityManager, siteId: string): Promise<void> {
    return lockForTransaction(manager, `briefings ${siteId}`);
  }

  private async reviewInterpreters(
    manager: EntityManager,
    siteId: string,
    date: string,
    interpreterIds: string[],
    events: ScheduleNotificationEvent[],
  ) {
    if (interpreterIds.length === 0) return;
    await this.lock(manager, siteId);
    const query = queryScheduleDeliveries(manager, siteId, date).andWhere({ recipientId: Any(interpreterIds) });
    const deliveries = (await query.setLock('pessimistic_write').getMany()) as ScheduleNotificationDelivery[];
    const stored = await manager.findBy(ScheduleNotification, { siteId, date, interpreterId: Any(interpreterIds) });
    const inFlight = await this.queue.findInFlightIds(manager, deliveries);
    const now = this.clock.now();
    const notifications: ScheduleNotification[] = [];
    for (const interpreterId of interpreterIds) {
      const recipientDeliveries = deliveries.filter(({ recipientId }) => recipientId === interpreterId);
      const notification =
        stored.find((row) => row.interpreterId === interpreterId) ??
        createNotification({ siteId, date, interpreterId }, now);
      for (const event of events) if (event.data.interpreterId === interpreterId) applyEvent(notification, event, now);
      await this.queueChanges(manager, notification, { deliveries: recipientDeliveries, inFlight, now });
      notifications.push(notification);
    }
    await upsertRows(manager, ScheduleNotification, notifications);
  }

  private async queueChanges(
    manager: EntityManager,
    notification: ScheduleNotification,
    { deliveries, inFlight, now }: Pick<NotificationContext, 'deliveries' | 'inFlight' | 'now'>,
  ): Promise<void> {
    const settleMs = this.settings.env.DRAGOMAN_SETTLE_MINUTES * MINUTE_MS;
    const reviewTimes: Date[] = [];
    for (const [recipientKey, day] of getDaysByRecipient(notification, deliveries)) {
      const recipientDeliveries = deliveries.filter((delivery) => getRecipientKey(delivery) === recipientKey);
      const { drop, send, lookAt } = selectMessages({
        notification,
        day,
        deliveries: recipientDeliveries,
        inFlight,
        now,
        settleMs,
      });
      await this.skipDeliveries(manager, drop);
      for (const content of send) {
        await withCorrelation(notification.correlationId ?? randomUUID(), () =>
          this.queueMessage(manager, notification, content),
        );
      }
      if (lookAt) reviewTimes.push(lookAt);
    }
    notification.lookAt = reviewTimes.length > 0 ? getEarliest(...reviewTimes) : null;
    notification.unsettledSince = notification.lookAt && (notification.unsettledSince ?? now);
  }

  private async skipDeliveries(manager: EntityManager, deliveries: Delivery[]): Promise<void> {
    if (deliveries.length === 0) return;
    const ids = In(deliveries.map(({ id }) => id));
    await manager.update(
      Delivery,
      { id: ids },
      { status: 'skipped', detail: 'superseded by a later change before it was sent' },
    );
  }

  private async queueMessage(
    manager: EntityManager,
    notification: ScheduleNotification,
    content: ScheduleNotificationContent,
  ): Promise<void> {
    const { siteId, date, interpreterId } = notification;
    const expiryTimes = getContentAssignments(content).map(({ end }) => Date.parse(end) + ASSIGNMENT_GRACE_MS);
    if (content.type === 'schedule') {
      const { timeZone } = await this.sites.get(siteId, manager);
      // A message about a night shift, or its cancellation, stays valid past midnight.
      const hours = [...getDutyIntervals(content.data), ...content.formerShifts];
      expiryTimes.push(toInstant(date, '24:00', timeZone).getTime(), ...hours.map(({ to }) => Date.parse(to)));
    }
    const expiresAt = new Date(Math.max(...expiryTimes));
    if (expiresAt <= this.clock.now()) return;

    const subjectId = content.type === 'schedule' ? `${date}/${interpreterId}` : content.data.assignmentId;
    const lastVersion = (await manager.maximum(Delivery, 'version', { siteId, subjectId })) ?? 0;
    const version = Math.max(content.data.version, lastVersion + 1);
    await this.queue.add(manager, {
      siteId,
      kind: content.type,
      subjectId,
      version,
      reference: content.type === 'schedule' ? date : formatAssignmentReference(subjectId),
      recipientKind: 'interpreter',
      recipientId: interpreterId,
      content: content.type === 'schedule' ? { ...content, data: { ...content.data, version } } : content,
      expiresAt,
    });
  }
}

/** Merges `event` into the stored day. An announced change restarts the debounce interval. */
function applyEvent(notification: ScheduleNotification, event: ScheduleNotificationEvent, now: Date): void {
  if (event.type === 'schedule.published') mergeSchedule(notification.day, event.data);
  else mergeAssignmentEvent(notification.day, event.data);
  const isAnnounced = event.type === 'schedule.published' || event.data.announce;
  if (isAnnounced) Object.assign(notification, { changedAt: now, correlationId: event.correlationid });
}

function createNotification(key: NotificationKey, now: Date): ScheduleNotification {
  return {
    ...key,
    day: createEmptyDayState(),
    lookAt: null,
    unsettledSince: null,
    changedAt: now,
    correlationId: null,
  };
}

/** Returns the day state by recipient: the current interpreter, unless unnamed, and each replaced one. */
function getDaysByRecipient(
  { interpreterId, date, day }: ScheduleNotification,
  deliveries: ScheduleNotificationDelivery[],
): Map<string, InterpreterDayState> {
  const daysByRecipient = new Map<string, InterpreterDayState>();
  for (const delivery of deliveries) {
    const recipientKey = getRecipientKey(delivery);
    if (!daysByRecipient.has(recipientKey))
      daysByRecipient.set(recipientKey, toReplacedDayState(day, delivery.content.data.substitute));
  }
  if (day.substitute || !isUnnamedId(interpreterId))
    daysByRecipient.set(buildInterpreterLinkSubject(interpreterId, date, day.substitute), day);
  return daysByRecipient;
}
