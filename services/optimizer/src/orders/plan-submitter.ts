import { Injectable } from '@nestjs/common';
import { type EntityManager, In, IsNull } from 'typeorm';
import { findFirstRestorationSince } from '#database';
import { Clock } from '#platform';
import type { Site } from '#reference';
import { diffPlanAgainstOrders, getCutOffTime } from '#staffing';
import { type Evening, OrderLine, Plan } from '#tables/optimizer';
import { toInstant, MINUTE_MS } from '#time';
import { CoordinatorAlerts } from '../coordinator-alerts.js';
import { DateStateReader } from '../date-state.js';
import { transitionEvening } from '../evening.store.js';
import { SYSTEM_ACTOR, PlanQueue, ORDERING_PURPOSES } from '../plans/plan-queue.js';
import { describeOrderChanges } from '../order-text.js';
import { OrderService } from './order.service.js';
import { selectReplacements } from './replacement-limits.js';

/** The approval deadline is at least this long before the site opens. */
const MIN_AGENCY_NOTICE_MINUTES = 60;
/** After this many solved plans that could not be ordered in full, the available hires are ordered. */
const MAX_UNORDERED_PLANS = 5;

/** Orders solved plans that need no approval, and holds those that do. Callers hold the evening's lock. */
@Injectable()
export class PlanSubmitter {
  constructor(
    private readonly clock: Clock,
    private readonly states: DateStateReader,
    private readonly queue: PlanQueue,
    private readonly orders: OrderService,
    private readonly alerts: CoordinatorAlerts,
  ) {}

  /** Holds a cut-off plan until the site's approval deadline, or submits it if there is none ahead. */
  async holdOrSubmitPlan(manager: EntityManager, site: Site, evening: Evening, plan: Plan): Promise<void> {
    const sendAt = getApprovalDeadline(site, plan.date);
    if (!sendAt || sendAt <= this.clock.now()) return this.submitPlan(manager, site, evening, plan, plan.requestedBy);
    if (await this.holdIfRestored(manager, site, evening)) return;
    await transitionEvening(manager, evening, 'held', { sendAt });
    await this.alerts.notifyPlanHeld(manager, site, plan, sendAt);
  }

  /** Orders `plan`. If one of its hires is no longer available, queues a new plan that is submitted in its place. */
  async submitPlan(manager: EntityManager, site: Site, evening: Evening, plan: Plan, by: string): Promise<void> {
    const isFirstOrder = evening.status !== 'ordered';
    if (isFirstOrder && by === SYSTEM_ACTOR && (await this.holdIfRestored(manager, site, evening))) return;
    const { siteId, date } = evening;
    const unorderedCount = await manager.countBy(Plan, {
      siteId,
      date,
      status: 'solved',
      purpose: In(ORDERING_PURPOSES),
      approvedAt: IsNull(),
    });
    const placement = await this.orders.placeOrders(
      manager,
      site,
      evening,
      plan,
      by,
      unorderedCount >= MAX_UNORDERED_PLANS,
    );
    if ('unavailable' in placement)
      await this.queue.enqueue(manager, evening, isFirstOrder ? 'run' : plan.purpose, by, { cause: plan.cause });
    else if (isFirstOrder) await this.alerts.notifyOrderWarnings(manager, plan);
  }

  /** Orders the hires of a replacement `plan` that make up for a loss. With any others it remains a proposal. */
  async submitReplacements(manager: EntityManager, site: Site, evening: Evening, plan: Plan): Promise<void> {
    const { dayFile, result, blocks } = plan;
    if (!dayFile || !result || !evening.approvedPlanId) return;
    const state = await this.states.read(manager, site, evening);
    const { added, moved, ended, unavailable } = diffPlanAgainstOrders({ dayFile, result, blocks }, state);
    const approvedPlan = await manager.findOneByOrFail(Plan, { id: evening.approvedPlanId });
    const replacements = selectReplacements(state, added, approvedPlan.dayFile, dayFile);
    const lines = replacements.length > 0 ? await this.orders.amendOrders(manager, state, { added: replacements }) : [];
    const remaining = added.filter((hire) => !lines.some(({ interpreterId }) => interpreterId === hire.interpreterId));
    const proposal = describeOrderChanges({ added: remaining, moved, ended }, site);
    // With no proposal the plan matches the order, so this only records it as the approved plan.
    if (!proposal) await this.orders.placeOrders(manager, site, evening, plan, SYSTEM_ACTOR, unavailable.length > 0);
    await this.reportReplacements(manager, plan, lines, proposal);
  }

  /** Tells the coordinator who is not coming, which lines the replacement `plan` added, and what it proposes. */
  async reportReplacements(manager: EntityManager, plan: Plan, added: OrderLine[], proposal = ''): Promise<void> {
    const notComing = await manager.find(OrderLine, {
      where: { siteId: plan.siteId, date: plan.date, status: In(['declined', 'replaced']) },
      order: { number: 'ASC' },
    });
    await this.alerts.notifyLinesDeclined(manager, plan, notComing, added, proposal);
  }

  /** A restore after the cut-off may have lost an order that the agency already has. Only a person can find out. */
  private async holdIfRestored(manager: EntityManager, site: Site, evening: Evening): Promise<boolean> {
    const restoration = await findFirstRestorationSince(manager, getCutOffTime(site, evening.date));
    if (!restoration) return false;
    await transitionEvening(manager, evening, 'held');
    await this.alerts.raiseRestoredOrderAlert(manager, site, evening, restoration.backedUpAt);
    return true;
  }
}

function getApprovalDeadline(site: Site, date: string): Date | null {
  const { approval, approvalMinutes, horizon } = site.settings;
  if (approval === 'automatic') return null;
  const latestMs = toInstant(date, horizon.start, site.timeZone).getTime() - MIN_AGENCY_NOTICE_MINUTES * MINUTE_MS;
  return new Date(Math.min(getCutOffTime(site, date).getTime() + approvalMinutes * MINUTE_MS, latestMs));
}
