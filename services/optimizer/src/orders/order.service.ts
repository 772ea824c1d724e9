import { Injectable } from '@nestjs/common';
import { type EntityManager, IsNull } from 'typeorm';
import { roundToCents } from '#format';
import { DEFAULT_AGENCY_ID, type Site } from '#reference';
import {
  diffPlanAgainstOrders,
  isPartTimer,
  getInterpreterName,
  type OrderChanges,
  subtractIntervals,
} from '#staffing';
import { AgencyOrder, type Evening, OrderLine, Plan } from '#tables/optimizer';
import { CoordinatorAlerts } from '../coordinator-alerts.js';
import { type DateState, DateStateReader, isEarly } from '../date-state.js';
import { transitionEvening } from '../evening.store.js';
import { describeCancellation } from '../order-text.js';
import { addLineDetails } from './line-details.js';
import { type LineUpdate, OrderPublisher } from './order-publisher.js';
import { isAwaited, createOrderLine, createAgencyOrder } from './order-line.js';
import { linkToLostLines } from './replacement-limits.js';

const STALE_NOTE = 'This was planned while our booking feed was out of date, so an amendment may follow.';

export type OrderLineChanges = OrderChanges<OrderLine>;
export type OrderPlacement = { added: OrderLine[] } | { unavailable: string[] };

/** Changes a date's orders, telling each agency only what changes for it. Callers hold the evening's lock. */
@Injectable()
export class OrderService {
  constructor(
    private readonly states: DateStateReader,
    private readonly publisher: OrderPublisher,
    private readonly alerts: CoordinatorAlerts,
  ) {}

  /** Amends the orders to match `plan`. If a hire is unavailable it changes nothing, unless `allowPartial` is set. */
  async placeOrders(
    manager: EntityManager,
    site: Site,
    evening: Evening,
    plan: Plan,
    by: string,
    allowPartial = false,
  ): Promise<OrderPlacement> {
    const { dayFile, result, blocks } = plan;
    if (!result || !dayFile) throw new Error(`Plan ${plan.id} cannot be ordered: result or dayFile is null`);
    const state = await this.states.read(manager, site, evening);
    const { now, roster } = state;
    const { unavailable, ...changes } = diffPlanAgainstOrders({ dayFile, result, blocks }, state);
    const names = unavailable.map((id) => getInterpreterName(roster, id));
    if (names.length > 0 && !allowPartial) return { unavailable: names };

    const isFirst = evening.status !== 'ordered';
    await manager.update(Plan, plan.id, { approvedAt: now, approvedBy: by });
    await transitionEvening(manager, evening, 'ordered', {
      approvedPlanId: plan.id,
      orderedAt: evening.orderedAt ?? now,
      earlyPlanId: null,
      choicesBeforeProposal: null,
      withdrawal: null,
      outdated: null,
    });
    if (isFirst) await this.resetReminderTimers(manager, evening, now);
    const notes = plan.warnings.some(({ code }) => code === 'stale-feed') ? [STALE_NOTE] : [];
    const added = await this.amendOrders(manager, state, changes, notes, isFirst ? getRosterAgencyIds(state) : []);
    await this.alerts.setNoOrderAlert(manager, evening, null, 'The order has been placed.');
    const reportedCancellations = changes.ended.filter(
      ({ reason, fee }) => reason !== 'not-needed' || (fee > 0 && isFirst),
    );
    const remarks = [
      ...reportedCancellations.map(describeCancellation),
      ...names.map((name) => `${name} was planned, but could not be ordered.`),
    ];
    if (remarks.length > 0) await this.alerts.notifyTeamChanged(manager, evening, remarks);
    return { added };
  }

  /** Returns the new lines. Each of `requiredAgencyIds` gets an order if it has none, even an empty one. */
  async amendOrders(
    manager: EntityManager,
    state: DateState,
    changes: Partial<OrderLineChanges>,
    notes: string[] = [],
    requiredAgencyIds: string[] = [],
  ): Promise<OrderLine[]> {
    const { added, moved, ended } = await addLineDetails(manager, state, {
      added: linkToLostLines(state, changes.added ?? []),
      moved: changes.moved ?? [],
      ended: changes.ended ?? [],
    });
    const agencyIds = [...added, ...[...moved, ...ended].map(({ line }) => line)].map(({ agencyId }) => agencyId);
    const lines: OrderLine[] = [];
    for (const agencyId of new Set([...requiredAgencyIds, ...agencyIds])) {
      const isForAgency = ({ line }: { line: OrderLine }) => line.agencyId === agencyId;
      const agencyChanges = {
        added: added.filter((hire) => hire.agencyId === agencyId),
        moved: moved.filter(isForAgency),
        ended: ended.filter(isForAgency),
      };
      lines.push(...(await this.issueOrder(manager, state, agencyId, agencyChanges, notes)));
    }
    await this.publisher.publishTeam(manager, state.evening);
    return lines;
  }

  async stopWaitingIfAnswered(manager: EntityManager, order: AgencyOrder): Promise<void> {
    const lines = await manager.findBy(OrderLine, { orderId: order.id });
    if (!lines.some(isAwaited)) await this.stopWaiting(manager, order, 'Every line has been answered.');
  }

  async stopWaiting(
    manager: EntityManager,
    order: AgencyOrder,
    cause: string,
    ending: 'resolved' | 'expired' = 'resolved',
  ): Promise<void> {
    await manager.update(AgencyOrder, order.id, { awaitedSince: null, overdue: false });
    if (order.overdue) await this.alerts.setUnansweredAlert(manager, order, ending, cause);
  }

  /** Restarts the reminder timer of unanswered early orders, which now use `reminderMinutes`. */
  private async resetReminderTimers(manager: EntityManager, { siteId, date }: Evening, now: Date): Promise<void> {
    await manager.query(
      'UPDATE agency_order SET awaited_since = $3, reminded_at = NULL WHERE (site_id, date) = ($1, $2) AND awaited_since IS NOT NULL',
      [siteId, date, now],
    );
  }

  private async issueOrder(
    manager: EntityManager,
    { evening, hires, now }: DateState,
    agencyId: string | null,
    { added, moved, ended }: OrderLineChanges,
    notes: string[],
  ): Promise<OrderLine[]> {
    const { siteId, date } = evening;
    const existingOrder = await manager.findOneBy(AgencyOrder, { siteId, date, agencyId: agencyId ?? IsNull() });
    if (existingOrder && added.length + moved.length + ended.length === 0) return [];
    const order = existingOrder
      ? { ...existingOrder, revision: existingOrder.revision + 1 }
      : createAgencyOrder(evening, agencyId, now);
    const updates: LineUpdate[] = [];
    const updateLine = async (line: OrderLine, changes: Partial<OrderLine>, fee: number) => {
      await manager.update(OrderLine, line.id, {
        ...changes,
        cancellationFee: roundToCents(line.cancellationFee + fee),
      });
      Object.assign(line, changes, { cancellationFee: roundToCents(line.cancellationFee + fee) });
    };

    for (const { line, shifts, terms, fee, reportTo = line.reportTo } of moved) {
      const formerShifts = line.shifts;
      const isRelocated = line.reportTo !== null && reportTo?.placeId !== line.reportTo.placeId;
      // Added hours and a new place must be accepted again.
      await updateLine(
        line,
        {
          shifts,
          terms,
          reportTo,
          ...((isRelocated || subtractIntervals(shifts, formerShifts).length > 0) && { status: 'ordered' }),
        },
        fee,
      );
      updates.push({ line, formerShifts, fee });
    }
    for (const { line, reason, fee } of ended) {
      await updateLine(
        line,
        { status: 'cancelled', endReason: reason, endedAt: now, awaitsReturn: reason === 'sick' },
        fee,
      );
      updates.push({ line, fee });
    }
    const lines: OrderLine[] = [];
    for (const hire of added) {
      const byHand = hire.byHand ?? evening.pinnedIn.includes(hire.interpreterId);
      lines.push({ ...createOrderLine(order, [...hires, ...lines], hire, now), byHand, early: isEarly(evening) });
    }
    if (lines.length > 0 || moved.some(({ line }) => isAwaited(line)))
      Object.assign(order, { awaitedSince: now, remindedAt: null });
    if (existingOrder) await manager.update(AgencyOrder, order.id, order);
    else await manager.insert(AgencyOrder, order);
    await manager.insert(OrderLine, lines);
    await this.stopWaitingIfAnswered(manager, order);
    await this.publisher.publishOrder(
      manager,
      existingOrder ? 'amendment' : 'order',
      order,
      [...lines.map((line) => ({ line })), ...updates],
      notes,
    );
    return lines;
  }
}

/** The agencies that get the first order even when it is empty, so that a missing order always means a fault. */
function getRosterAgencyIds({ roster, agencies }: DateState): string[] {
  const activePartTimers = roster.filter(isPartTimer).filter(({ active }) => active);
  const hasNoSupplier = activePartTimers.length === 0 && agencies.every(({ rateCard }) => rateCard.length === 0);
  return hasNoSupplier ? [DEFAULT_AGENCY_ID] : activePartTimers.flatMap(({ agencyId }) => agencyId ?? []);
}
