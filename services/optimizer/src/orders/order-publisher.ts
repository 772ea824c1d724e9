import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { type EventData, Outbox } from '#events';
import { Clock } from '#platform';
import { SiteRepository } from '#reference';
import type { TimeInterval } from '#staffing';
import { type AgencyOrder, type Evening, OrderLine } from '#tables/optimizer';
import { toLocalDate } from '#time';
import { isEarly } from '../date-state.js';
import { updateEvening } from '../evening.store.js';
import { isMissingName } from './order-line.js';

/** The `planId` of hires that were booked before their date had a plan. */
const NO_PLAN_ID = '00000000-0000-0000-0000-000000000000';

export interface LineUpdate {
  line: OrderLine;
  formerShifts?: TimeInterval[];
  /** What this change costs in cancellation fees. */
  fee?: number;
}

/** Publishes what has been ordered. */
@Injectable()
export class OrderPublisher {
  constructor(
    private readonly outbox: Outbox,
    private readonly clock: Clock,
    private readonly sites: SiteRepository,
  ) {}

  /** Publishes one `order.issued` for an agency, or one `offer.issued` for each of the hospital's own per-diems. */
  async publishOrder(
    manager: EntityManager,
    kind: EventData<'order.issued'>['kind'],
    { id: orderId, siteId, reference, revision, date, agencyId }: AgencyOrder,
    updates: LineUpdate[],
    notes: string[] = [],
  ): Promise<void> {
    const lines = updates.map(({ line, formerShifts, fee }) => ({
      ...line,
      lineId: line.id,
      name: line.substitute?.name ?? line.interpreterName,
      unnamed: isMissingName(line) || undefined,
      formerShifts,
      cancellationFee: fee || undefined,
    }));
    if (agencyId !== null) {
      const order = { orderId, kind, reference, revision, date, agencyId, lines, notes };
      return void (await this.outbox.publish(manager, 'order.issued', siteId, order));
    }
    for (const line of lines) {
      const offerKind = line.status === 'cancelled' ? 'withdrawal' : line.formerShifts ? 'change' : 'offer';
      const offer = { kind: kind === 'reminder' ? kind : offerKind, orderId, revision, date, line } as const;
      await this.outbox.publish(manager, 'offer.issued', siteId, offer);
    }
  }

  /** Publishes `plan.approved` with all of the date's current lines. */
  async publishTeam(manager: EntityManager, evening: Evening): Promise<void> {
    const { siteId, date, approvedPlanId } = evening;
    await updateEvening(manager, evening, { version: evening.version + 1 });
    const lines = await manager.find(OrderLine, { where: { siteId, date }, order: { agencyId: 'ASC', number: 'ASC' } });
    const today = toLocalDate(this.clock.now(), (await this.sites.get(siteId, manager)).timeZone);
    await this.outbox.publish(manager, 'plan.approved', siteId, {
      planId: approvedPlanId ?? NO_PLAN_ID,
      date,
      version: evening.version,
      hires: lines.map((line) => ({ ...line, lineId: line.id })),
      early: (isEarly(evening) && date > today) || undefined,
    });
  }
}
