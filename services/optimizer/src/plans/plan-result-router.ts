import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { Clock } from '#platform';
import type { Site } from '#reference';
import { getClosingTime } from '#staffing';
import type { Evening, Plan, PlanPurpose } from '#tables/optimizer';
import { LookAheadPlanner } from '../ahead/look-ahead.js';
import { CoordinatorAlerts } from '../coordinator-alerts.js';
import { updateEvening, lockEvening, transitionEvening } from '../evening.store.js';
import type { PlanDay } from '../inputs/plan-inputs.js';
import { PlanSubmitter } from '../orders/plan-submitter.js';
import { toSolvedColumns, updateQueuedPlan } from './plan-result.store.js';
import { PlanReviewer } from './plan-reviewer.js';
import type { Solution } from './plan-solver.js';

type Step = (manager: EntityManager, site: Site, evening: Evening, plan: Plan) => Promise<void>;

interface PurposeRules {
  /** Run in order once the plan is solved. */
  steps: Step[];
  /** The steps are skipped if the day has ended, as it may after an outage. */
  expiresAtClosing?: true;
}

/** Routes a finished plan by its purpose, in the transaction that stores it, so that a crash leaves both or neither. */
@Injectable()
export class PlanResultRouter {
  private readonly rulesByPurpose: Record<PlanPurpose, PurposeRules>;

  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly submitter: PlanSubmitter,
    private readonly reviewer: PlanReviewer,
    private readonly alerts: CoordinatorAlerts,
    lookAhead: LookAheadPlanner,
  ) {
    const submitPlan: Step = (manager, site, evening, plan) =>
      submitter.submitPlan(manager, site, evening, plan, plan.requestedBy);
    this.rulesByPurpose = {
      draft: { steps: [setCurrentPlan] },
      adjustment: { steps: [setCurrentPlan] },
      'cut-off': { steps: [setCurrentPlan, submitter.holdOrSubmitPlan.bind(submitter)], expiresAtClosing: true },
      run: { steps: [setCurrentPlan, submitPlan] },
      replacement: { steps: [setCurrentPlan, submitter.submitReplacements.bind(submitter)], expiresAtClosing: true },
      review: { steps: [reviewer.proposeAmendment.bind(reviewer)] },
      early: { steps: [lookAhead.handleSolvedPlan.bind(lookAhead)] },
    };
  }

  handleSolved(site: Site, queued: Plan, day: PlanDay, solution: Solution): Promise<void> {
    return this.finishPlan(queued, toSolvedColumns(day, solution), async (manager, evening, plan) => {
      const { steps, expiresAtClosing } = this.rulesByPurpose[plan.purpose];
      if (expiresAtClosing && this.clock.now() >= getClosingTime(site, plan.date)) return;
      for (const step of steps) await step(manager, site, evening, plan);
    });
  }

  handleFailed(queued: Plan, failure: string): Promise<void> {
    return this.finishPlan(queued, { status: 'failed', failure }, async (manager, evening, plan) => {
      if (plan.purpose === 'replacement') return this.submitter.reportReplacements(manager, plan, []);
      if (plan.purpose === 'review') await this.reviewer.reportFailure(manager, plan);
      if (evening.status !== 'deciding') return;
      await transitionEvening(manager, evening, 'draft');
      await this.alerts.setNoOrderAlert(
        manager,
        evening,
        `No plan could be made: ${failure}\n\nAsk IT to check the optimizer service. Meanwhile, you can book shifts on the Tomorrow page.`,
      );
    });
  }

  private finishPlan(
    { id, siteId, date }: Plan,
    columns: Partial<Plan>,
    onStored: (manager: EntityManager, evening: Evening, plan: Plan) => Promise<void>,
  ): Promise<void> {
    return this.dataSource.transaction(async (manager) => {
      const evening = await lockEvening(manager, siteId, date);
      const plan = await updateQueuedPlan(manager, id, { ...columns, solvedAt: this.clock.now() });
      if (plan) await onStored(manager, evening, plan);
    });
  }
}

/** On an ordered date `outdated` refers to the approved plan, so it stays. */
function setCurrentPlan(manager: EntityManager, _site: Site, evening: Evening, plan: Plan): Promise<void> {
  return updateEvening(manager, evening, { planId: plan.id, ...(evening.status !== 'ordered' && { outdated: null }) });
}
