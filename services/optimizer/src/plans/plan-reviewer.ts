import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { formatDollars } from '#format';
import type { Site } from '#reference';
import { diffPlanAgainstOrders } from '#staffing';
import type { Evening, Plan } from '#tables/optimizer';
import { CoordinatorAlerts } from '../coordinator-alerts.js';
import { DateStateReader } from '../date-state.js';
import { updateEvening } from '../evening.store.js';
import { describeOrderChanges } from '../order-text.js';
import { PlanQueue } from './plan-queue.js';

/** A review is proposed only if it saves both this many dollars and this share of the plan's cost. */
const MIN_SAVING = { dollars: 20, share: 0.01 };

/** Decides whether a `review` plan becomes a proposed amendment. Callers hold the evening's lock. */
@Injectable()
export class PlanReviewer {
  constructor(
    private readonly states: DateStateReader,
    private readonly queue: PlanQueue,
    private readonly alerts: CoordinatorAlerts,
  ) {}

  async proposeAmendment(manager: EntityManager, site: Site, evening: Evening, plan: Plan): Promise<void> {
    const { dayFile, result, blocks } = plan;
    if (!dayFile || !result || evening.status !== 'ordered') return;
    const state = await this.states.read(manager, site, evening);
    const changes = describeOrderChanges(diffPlanAgainstOrders({ dayFile, result, blocks }, state), site);
    const saving = plan.saving ?? 0;
    const minSaving = Math.max(MIN_SAVING.dollars, MIN_SAVING.share * (result.live?.cost ?? result.objective));
    if (changes === '' || saving < minSaving) {
      await this.queue.withdrawProposal(
        manager,
        evening,
        'The day has changed, and the proposal would no longer save money.',
      );
      // `cause` names lost staff, who may have reported sick on their own page without the coordinator's knowledge.
      if (plan.cause)
        await this.alerts.notifyPlanReviewed(
          manager,
          plan,
          `Staffing has changed for ${plan.date}`,
          'The order is unchanged, because a new plan would save little or nothing. To book someone anyway, open the Tomorrow page.',
        );
      return;
    }
    await updateEvening(manager, evening, { planId: plan.id, withdrawal: null });
    await this.alerts.notifyPlanReviewed(
      manager,
      plan,
      `A change to the order for ${plan.date} awaits approval`,
      `A new plan would save about ${formatDollars(saving, 0)}. Approve or discard this change on the Tomorrow page:\n${changes}`,
    );
  }

  /** A review with no `cause` is routine, so its failure is not reported. */
  async reportFailure(manager: EntityManager, plan: Plan): Promise<void> {
    if (!plan.cause) return;
    await this.alerts.notifyPlanReviewed(
      manager,
      plan,
      `Check the staffing for ${plan.date}`,
      `No new plan could be made: ${plan.failure}\n\nIf you need more interpreters, book a shift on the Tomorrow page.`,
    );
  }
}
