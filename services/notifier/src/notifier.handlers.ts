import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { type EntityManager, In, LessThan, MoreThan } from 'typeorm';
import { type EventContext, type EventEnvelope, WriteBatcher, CommandRejectedError } from '#events';
import { Clock } from '#platform';
import { SiteRepository } from '#reference';
import { Delivery } from '#tables/notifier';
import { HOUR_MS, toInstant } from '#time';
import { EventHandlers } from '#events/nest';
import { AlertService } from './alerts/alert.service.js';
import {
  type ScheduleNotificationEvent,
  ScheduleNotificationService,
} from './schedule-notifications/schedule-notification.service.js';
import { EveningHeartbeat } from './evening-heartbeat.js';
import { DeliveryQueue } from './queue/delivery-queue.js';
import { DeliveryWorker } from './queue/delivery-worker.js';

/** Queues deliveries for events. */
@EventHandlers()
export class NotifierHandlers {
  private readonly scheduleEventBatcher = new WriteBatcher<ScheduleNotificationEvent>(async (events, context) => {
    await this.notifications.applyEvents(context.manager, events);
    this.sendAfterCommit(context);
  });

  constructor(
    private readonly clock: Clock,
    private readonly sites: SiteRepository,
    private readonly queue: DeliveryQueue,
    private readonly notifications: ScheduleNotificationService,
    private readonly heartbeat: EveningHeartbeat,
    private readonly alerts: AlertService,
    private readonly worker: DeliveryWorker,
  ) {}

  @EventPattern('order.issued')
  async onOrder(
    @Payload() { siteid: siteId, time, data }: EventEnvelope<'order.issued'>,
    @Ctx() context: EventContext,
  ) {
    const { manager } = context;
    const { kind, orderId: subjectId } = data;
    // Skip the reminder while the order itself is undelivered.
    const unsent = { siteId, subjectId, status: In(['pending', 'failed']) };
    if (kind === 'reminder' && (await manager.existsBy(Delivery, unsent))) return;
    const dayEnds = await this.getEndOfDay(siteId, data.date, context);
    await this.queue.add(manager, {
      siteId,
      kind,
      subjectId,
      version:
        kind === 'reminder'
          ? await getNextReminderVersion(manager, { siteId, subjectId }, data.revision, time)
          : data.revision,
      reference: data.reference,
      recipientKind: 'agency',
      recipientId: data.agencyId,
      content: { type: 'order', data },
      // An order for a past date was requested manually, so it gets at least 6 hours.
      expiresAt: new Date(Math.max(dayEnds.getTime(), this.clock.now().getTime() + 6 * HOUR_MS)),
    });
    this.sendAfterCommit(context);
  }

  @EventPattern('plan.approved')
  async onPlan(@Payload() { siteid, time, data }: EventEnvelope<'plan.approved'>, @Ctx() { manager }: EventContext) {
    if (!data.early) await this.heartbeat.recordDecision(manager, siteid, data.date, new Date(time));
  }

  @EventPattern('offer.issued')
  async onOffer(
    @Payload() { siteid: siteId, time, data }: EventEnvelope<'offer.issued'>,
    @Ctx() context: EventContext,
  ) {
    const { line, kind, revision, date } = data;
    const subject = { siteId, subjectId: line.lineId };
    await this.queue.add(context.manager, {
      ...subject,
      kind: kind === 'reminder' ? kind : 'offer',
      version: kind === 'reminder' ? await getNextReminderVersion(context.manager, subject, revision, time) : revision,
      reference: date,
      recipientKind: 'interpreter',
      recipientId: line.interpreterId,
      content: { type: 'offer', data },
      expiresAt: await this.getEndOfDay(siteId, date, context),
    });
    this.sendAfterCommit(context);
  }

  @EventPattern('schedule.published')
  onSchedule(@Payload() event: EventEnvelope<'schedule.published'>, @Ctx() context: EventContext) {
    this.batchScheduleEvent(event, context);
  }

  @EventPattern('assignment.changed')
  onAssignment(@Payload() event: EventEnvelope<'assignment.changed'>, @Ctx() context: EventContext) {
    if (event.data.interpreterId !== null) this.batchScheduleEvent(event, context);
  }

  @EventPattern('code.requested')
  async onCode(@Payload() { siteid: siteId, data }: EventEnvelope<'code.requested'>, @Ctx() context: EventContext) {
    await this.queue.add(context.manager, {
      siteId,
      kind: 'code',
      subjectId: data.codeId,
      version: 1,
      reference: 'One-time code',
      recipientKind: 'interpreter',
      recipientId: data.interpreterId,
      content: { type: 'code', data },
      expiresAt: new Date(data.expiresAt),
    });
    this.sendAfterCommit(context);
  }

  @EventPattern('alert.changed')
  async onAlert(@Payload() { siteid, data }: EventEnvelope<'alert.changed'>, @Ctx() context: EventContext) {
    if (data.state === 'resolved') await this.alerts.resolve(context.manager, siteid, data.key, data.at, data);
    else await this.alerts.raise(context.manager, siteid, data);
    this.sendAfterCommit(context);
  }

  @EventPattern('delivery.retry')
  async onRetry(@Payload() { siteid: siteId, data }: EventEnvelope<'delivery.retry'>, @Ctx() context: EventContext) {
    const { manager } = context;
    const now = this.clock.now();
    const { affected } = await manager.update(
      Delivery,
      { siteId, id: data.deliveryId, status: In(['pending', 'failed']), expiresAt: MoreThan(now) },
      { status: 'pending', nextAttemptAt: now, textFailure: null },
    );
    if (affected) return this.sendAfterCommit(context);
    const delivery = await manager.findOneBy(Delivery, { siteId, id: data.deliveryId });
    if (!delivery) throw new CommandRejectedError('There is no such message.');
    throw new CommandRejectedError(
      delivery.status === 'sent' ? 'This message has been sent.' : 'This message is out of date.',
    );
  }

  private batchScheduleEvent(event: ScheduleNotificationEvent, context: EventContext): void {
    this.scheduleEventBatcher.add(context, [event.siteid, event.data.date, event.data.interpreterId].join('/'), event);
  }

  private async getEndOfDay(siteId: string, date: string, { manager }: EventContext): Promise<Date> {
    return toInstant(date, '24:00', (await this.sites.get(siteId, manager)).timeZone);
  }

  private sendAfterCommit(context: EventContext): void {
    context.afterCommit(() => this.worker.wake());
  }
}

/** Returns a new version for each reminder, since an early order can get two at the same `revision`. */
async function getNextReminderVersion(
  manager: EntityManager,
  subject: Pick<Delivery, 'siteId' | 'subjectId'>,
  revision: number,
  time: string,
): Promise<number> {
  const earlier = { ...subject, kind: 'reminder' as const, createdAt: LessThan(new Date(time)) };
  return Math.max(revision, ((await manager.maximum(Delivery, 'version', earlier)) ?? -1) + 1);
}
