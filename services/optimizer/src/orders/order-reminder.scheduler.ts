import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource, type EntityManager, IsNull, Not } from 'typeorm';
import { Clock, HostingContext, JobScheduler, runAllThenThrow } from '#platform';
import { type Site, SiteRepository } from '#reference';
import { getClosingTime, buildLineCancellation, hasBegun } from '#staffing';
import { AgencyOrder, type Evening, OrderLine } from '#tables/optimizer';
import { toInstant, getMinutesBetween } from '#time';
import { CoordinatorAlerts } from '../coordinator-alerts.js';
import { type DateState, DateStateReader, isEarly } from '../date-state.js';
import { lockEvening } from '../evening.store.js';
import { formatAttendeeNames } from '../order-text.js';
import { ReplacementService } from './replacement.service.js';
import { OrderPublisher } from './order-publisher.js';
import { OrderService } from './order.service.js';
import { isAwaited } from './order-line.js';
import { addCurrentRequirements } from './line-details.js';
import { findReplacementLines } from './replacement-lines.js';

const POLL_INTERVAL_MS = 15_000;
const MAX_ANSWER_TIMEOUT_MINUTES = 24 * 60;

/** Sends a reminder for an unanswered order, then reassigns its lines or raises an alert. */
@Injectable()
export class OrderReminderScheduler implements OnModuleInit {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly jobs: JobScheduler,
    private readonly hosting: HostingContext,
    private readonly sites: SiteRepository,
    private readonly states: DateStateReader,
    private readonly orders: OrderService,
    private readonly replacements: ReplacementService,
    private readonly publisher: OrderPublisher,
    private readonly alerts: CoordinatorAlerts,
  ) {}

  onModuleInit(): void {
    if (!this.hosting.serving) return;
    const options = { tables: ['agency_order'], intervalMs: POLL_INTERVAL_MS, isThrottled: true } as const;
    this.jobs.watch('chase unanswered orders', options, async () =>
      (await this.sendDueReminders()) > 0 ? 'poll' : 'idle',
    );
  }

  /** Returns the number of orders that were awaiting an answer. */
  async sendDueReminders(): Promise<number> {
    const awaited = await this.dataSource.manager.findBy(AgencyOrder, { awaitedSince: Not(IsNull()) });
    await runAllThenThrow(awaited, (order) =>
      this.dataSource.transaction((manager) => this.processAwaitedOrder(manager, order)),
    );
    return awaited.length;
  }

  private async processAwaitedOrder(manager: EntityManager, { id, siteId, date }: AgencyOrder): Promise<void> {
    const evening = await lockEvening(manager, siteId, date);
    const order = await manager.findOneByOrFail(AgencyOrder, { id });
    if (!order.awaitedSince) return;
    const [site, now] = [await this.sites.get(siteId, manager), this.clock.now()];
    if (now >= getClosingTime(site, date))
      return this.orders.stopWaiting(manager, order, 'The day is over.', 'expired');

    const elapsedTimeouts =
      getMinutesBetween(order.awaitedSince, now) / getAnswerTimeoutMinutes(site, evening, order.awaitedSince);
    if (elapsedTimeouts < 1) return;
    const lines = (await manager.find(OrderLine, { where: { orderId: id }, order: { number: 'ASC' } }))
      .filter(isAwaited)
      // An accepted early line needs no name until the date's cut-off.
      .filter(({ status }) => status !== 'accepted' || !isEarly(evening));
    if (lines.length === 0) return;
    if (!order.remindedAt) {
      await manager.update(AgencyOrder, id, { remindedAt: now });
      await this.publisher.publishOrder(
        manager,
        'reminder',
        order,
        lines.map((line) => ({ line })),
      );
    }
    if (elapsedTimeouts < 2 || (order.overdue && !lines.some(({ status }) => status === 'ordered'))) return;
    const reassignedIds = await this.reassignUnansweredLines(
      manager,
      await this.states.read(manager, site, evening),
      order,
    );
    const open = lines.filter((line) => !reassignedIds.includes(line.id));
    if (open.length > 0) await this.raiseUnansweredAlert(manager, evening, order, open);
  }

  /** Reassigns unanswered hourly and per-diem lines that have another candidate. Returns their ids. */
  private async reassignUnansweredLines(
    manager: EntityManager,
    state: DateState,
    order: AgencyOrder,
  ): Promise<string[]> {
    const { site, evening, now } = state;
    const unansweredLines = state.hires
      .filter(({ orderId, status, answeredAt }) => orderId === order.id && status === 'ordered' && !answeredAt)
      .filter((line) => (line.terms.perHour !== undefined || line.agencyId === null) && !hasBegun(line, now));
    const asEnded = unansweredLines.map((line) => ({
      ...line,
      status: 'cancelled' as const,
      endReason: 'unanswered' as const,
    }));
    const ids = [...findReplacementLines(state, await addCurrentRequirements(manager, state, asEnded)).keys()].map(
      ({ id }) => id,
    );
    const lost = unansweredLines.filter(({ id }) => ids.includes(id));
    if (lost.length === 0) return [];
    await this.orders.amendOrders(
      manager,
      state,
      { ended: lost.map((line) => buildLineCancellation(line, 'unanswered', now)) },
      ['We had no answer in time, so we have asked elsewhere.'],
    );
    await this.replacements.arrangeReplacements(manager, site, evening, {
      lost,
      causes: [`Order ${order.reference} was not answered in time.`],
    });
    return ids;
  }

  private async raiseUnansweredAlert(
    manager: EntityManager,
    evening: Evening,
    order: AgencyOrder,
    open: OrderLine[],
  ): Promise<void> {
    const [unnamed, unansweredLines] = [true, false].map((isAccepted) =>
      open.filter(({ status }) => (status === 'accepted') === isAccepted),
    );
    for (const { id } of unansweredLines) await manager.update(OrderLine, id, { status: 'timed-out' });
    await manager.update(AgencyOrder, order.id, { overdue: true });
    await this.publisher.publishTeam(manager, evening);
    const detail = [
      unansweredLines.length > 0 &&
        `There is no answer for ${formatAttendeeNames(unansweredLines)}. The plan still counts on them.`,
      unnamed.length > 0 &&
        `The agency has given no name for ${formatAttendeeNames(unnamed)}, so their assignments reach nobody.`,
      order.agencyId === null
        ? 'Phone them, and enter their answer in the console.'
        : 'Phone the agency, and enter its answer in the console.',
    ];
    await this.alerts.setUnansweredAlert(manager, order, 'firing', detail.filter(Boolean).join(' '));
  }
}

/** An order for a date that is days away can wait up to a day for its answer. */
function getAnswerTimeoutMinutes({ settings, timeZone }: Site, evening: Evening, askedAt: Date): number {
  const untilOpening = getMinutesBetween(askedAt, toInstant(evening.date, settings.horizon.start, timeZone));
  return Math.max(
    settings.reminderMinutes,
    isEarly(evening) ? Math.min(MAX_ANSWER_TIMEOUT_MINUTES, untilOpening / 4) : 0,
  );
}
