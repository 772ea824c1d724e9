import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { type EventData, CommandRejectedError } from '#events';
import { AgencyRepository, isOpenOn, RosterRepository, type Site } from '#reference';
import { hasSupply } from '#staffing';
import { type Evening, OrderLine, Plan } from '#tables/optimizer';
import { DateStateReader } from '../date-state.js';
import { lockEvening } from '../evening.store.js';
import { OrderService } from '../orders/order.service.js';
import { PlanSubmitter } from '../orders/plan-submitter.js';
import { validateAdjustment } from './adjustment-rules.js';
import { NO_CHOICES } from './coordinator-choices.js';
import { PlanAdjuster } from './plan-adjuster.js';
import { BACKGROUND_PURPOSES, PlanQueue, ORDERING_PURPOSES } from './plan-queue.js';

const NEWER_PLAN = 'There is a newer plan for this date. Look at that one first.';
const BEING_ORDERED = 'An order for this date is being prepared. Try again in a moment.';

/** Handles users' commands on a date's plan. Each is applied, or rejected with a reason. */
@Injectable()
export class PlanCommandService {
  constructor(
    private readonly roster: RosterRepository,
    private readonly agencies: AgencyRepository,
    private readonly states: DateStateReader,
    private readonly queue: PlanQueue,
    private readonly adjuster: PlanAdjuster,
    private readonly submitter: PlanSubmitter,
    private readonly orders: OrderService,
  ) {}

  /** Returns true if the date was already ordered. */
  async runEvening(
    manager: EntityManager,
    site: Site,
    { date, amend, by }: EventData<'evening.run'>,
  ): Promise<boolean> {
    const evening = await lockEvening(manager, site.id, date);
    const wasOrdered = evening.status === 'ordered';
    if (wasOrdered && !amend) return true;
    await this.checkPlannable(manager, site, date);
    const queued = await this.queue.findQueued(manager, evening);
    if (evening.status === 'held' && !queued) {
      await this.submitter.submitPlan(manager, site, evening, await this.getCurrentPlan(manager, evening), by);
    } else if (queued?.purpose !== 'run') {
      await this.queue.enqueue(manager, evening, 'run', by);
    }
    return wasOrdered;
  }

  async requestDraft(
    manager: EntityManager,
    site: Site,
    { date, clearPins, by }: EventData<'plan.request'>,
  ): Promise<string> {
    const { evening } = await this.lockForChanges(manager, site, date);
    if (clearPins) await this.adjuster.saveChoices(manager, evening, NO_CHOICES);
    if (clearPins) await manager.update(OrderLine, { siteId: site.id, date }, { byHand: false });
    return this.queue.enqueue(manager, evening, 'draft', by);
  }

  async adjustPlan(manager: EntityManager, site: Site, change: EventData<'plan.adjust'>): Promise<string> {
    const { evening, queued } = await this.lockForChanges(manager, site, change.date);
    const state = await this.states.read(manager, site, evening);
    validateAdjustment(state, change);
    return this.adjuster.adjust(manager, state, queued, change);
  }

  async discardPlan(manager: EntityManager, site: Site, { planId }: EventData<'plan.discard'>): Promise<void> {
    const { date } = await this.getSolvedPlan(manager, site, planId);
    const evening = await lockEvening(manager, site.id, date);
    if (evening.status !== 'ordered') throw new CommandRejectedError('Only a change to an order can be discarded.');
    if (evening.approvedPlanId === planId) throw new CommandRejectedError('This change has already been ordered.');
    if (evening.planId === evening.approvedPlanId) return;
    if (evening.planId !== planId || (await this.findForegroundPlan(manager, evening)))
      throw new CommandRejectedError(NEWER_PLAN);
    await this.queue.discardProposal(manager, evening);
  }

  async approvePlan(manager: EntityManager, site: Site, { planId, by }: EventData<'plan.approve'>): Promise<void> {
    const { date } = await this.getSolvedPlan(manager, site, planId);
    const evening = await lockEvening(manager, site.id, date);
    if (evening.approvedPlanId === planId) return;
    if (evening.planId !== planId && evening.withdrawal)
      throw new CommandRejectedError(`This change has been withdrawn. ${evening.withdrawal.cause}`);
    if (evening.planId !== planId || (await this.findForegroundPlan(manager, evening)))
      throw new CommandRejectedError(NEWER_PLAN);
    if (!isOpenOn(site, date)) throw new CommandRejectedError(`${site.name} is closed on ${date}.`);
    await this.queue.cancelQueued(manager, evening);
    const placed = await this.orders.placeOrders(
      manager,
      site,
      evening,
      await this.getCurrentPlan(manager, evening),
      by,
    );
    if ('unavailable' in placed)
      throw new CommandRejectedError(`${placed.unavailable.join(', ')} can no longer work on ${date}. Plan it again.`);
  }

  async getSolvedPlan(manager: EntityManager, site: Site, id: string): Promise<Plan> {
    const plan = await manager.findOneBy(Plan, { siteId: site.id, id });
    if (plan?.status === 'solved') return plan;
    throw new CommandRejectedError(plan ? 'This plan has not been solved.' : 'There is no such plan.');
  }

  private async lockForChanges(manager: EntityManager, site: Site, date: string) {
    await this.checkPlannable(manager, site, date);
    const evening = await lockEvening(manager, site.id, date);
    const queued = await this.findForegroundPlan(manager, evening);
    if (queued && ORDERING_PURPOSES.includes(queued.purpose)) throw new CommandRejectedError(BEING_ORDERED);
    return { evening, queued };
  }

  /** Returns the queued plan, or null if there is none or it is a background plan. */
  private async findForegroundPlan(manager: EntityManager, evening: Evening): Promise<Plan | null> {
    const queued = await this.queue.findQueued(manager, evening);
    return queued && !BACKGROUND_PURPOSES.includes(queued.purpose) ? queued : null;
  }

  private async checkPlannable(manager: EntityManager, site: Site, date: string): Promise<void> {
    if (!isOpenOn(site, date)) throw new CommandRejectedError(`${site.name} is closed on ${date}.`);
    if (!hasSupply(await this.roster.list(site.id, manager), await this.agencies.list(site.id, manager))) {
      throw new CommandRejectedError(
        `The roster of ${site.name} is empty, so nothing is planned. Import a roster first.`,
      );
    }
  }

  private getCurrentPlan(manager: EntityManager, { siteId, date, planId }: Evening): Promise<Plan> {
    if (planId === null) throw new Error(`Evening ${siteId}/${date} has no planId`);
    return manager.findOneByOrFail(Plan, { id: planId });
  }
}
