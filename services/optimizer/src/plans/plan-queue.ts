import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { Clock, getCorrelationId } from '#platform';
import { type Evening, EVENING_STATES, Plan, type PlanPurpose } from '#tables/optimizer';
import { CoordinatorAlerts } from '../coordinator-alerts.js';
import { updateEvening, transitionEvening } from '../evening.store.js';

/** The `requestedBy` and `approvedBy` value of actions that no user requested. */
export const SYSTEM_ACTOR = 'Dragoman';

/** Purposes of plans that are ordered once solved, or after the approval deadline. */
export const ORDERING_PURPOSES: PlanPurpose[] = ['cut-off', 'run', 'replacement'];

/** Purposes of plans that no user requested. Any other request supersedes them. */
export const BACKGROUND_PURPOSES: PlanPurpose[] = ['review', 'early'];

/** Plans that wait to be solved: at most one for each site and date. Callers hold the evening's lock. */
@Injectable()
export class PlanQueue {
  constructor(
    private readonly clock: Clock,
    private readonly alerts: CoordinatorAlerts,
  ) {}

  findQueued(manager: EntityManager, { siteId, date }: Evening): Promise<Plan | null> {
    return manager.findOneBy(Plan, { siteId, date, status: 'queued' });
  }

  /** Queues a plan and returns its id. It supersedes any queued plan, whose result is discarded. */
  async enqueue(
    manager: EntityManager,
    evening: Evening,
    purpose: PlanPurpose,
    requestedBy: string,
    { team = null, blocks = {}, cause = null }: Partial<Pick<Plan, 'team' | 'blocks' | 'cause'>> = {},
  ): Promise<string> {
    const { siteId, date } = evening;
    const superseded = await this.findQueued(manager, evening);
    const causes = new Set([superseded?.purpose === purpose && superseded.cause, cause].filter(Boolean));
    await this.cancelQueued(manager, evening);
    const id = randomUUID();
    await manager.insert(Plan, {
      id,
      siteId,
      date,
      revision: ((await manager.maximum(Plan, 'revision', { siteId, date })) ?? 0) + 1,
      purpose,
      status: 'queued',
      requestedBy,
      requestedAt: this.clock.now(),
      correlationId: getCorrelationId() ?? id,
      team,
      blocks,
      cause: [...causes].join(' ') || null,
    });
    if (ORDERING_PURPOSES.includes(purpose) && evening.status !== 'ordered') {
      await transitionEvening(manager, evening, 'deciding');
    }
    return id;
  }

  /** Call after order lines change outside a plan. Discards or requeues plans that were based on the old lines. */
  async invalidatePlans(manager: EntityManager, evening: Evening, isTeamChanged: boolean): Promise<void> {
    const queued = await this.findQueued(manager, evening);
    const isOrdered = evening.status === 'ordered';
    if (isTeamChanged && isOrdered)
      await this.withdrawProposal(manager, evening, 'The staffing changed after the proposal was made.');
    else if (isTeamChanged) await updateEvening(manager, evening, { earlyPlanId: null });
    if (queued && queued.purpose !== 'adjustment') {
      // The solve under way could cancel a line that is now accepted.
      if (isTeamChanged || queued.purpose !== 'replacement')
        await this.enqueue(manager, evening, queued.purpose, queued.requestedBy);
    } else if (isTeamChanged) {
      await this.cancelQueued(manager, evening);
      if (!isOrdered && evening.planId)
        await this.enqueue(manager, evening, EVENING_STATES[evening.status].replanPurpose, SYSTEM_ACTOR);
    }
  }

  /** Returns an ordered date to its approved plan, and reverts the choices made for the proposal. */
  async discardProposal(manager: EntityManager, evening: Evening): Promise<void> {
    const { approvedPlanId: planId, choicesBeforeProposal } = evening;
    await updateEvening(manager, evening, { planId, ...choicesBeforeProposal, choicesBeforeProposal: null });
  }

  /** Discards an ordered date's proposal, if it has one, and tells the coordinator the `cause`. */
  async withdrawProposal(manager: EntityManager, evening: Evening, cause: string): Promise<void> {
    if (evening.planId === evening.approvedPlanId && !evening.choicesBeforeProposal) return;
    await this.alerts.notifyProposalWithdrawn(manager, evening, cause);
    await updateEvening(manager, evening, { withdrawal: { at: this.clock.now().toISOString(), cause } });
    await this.discardProposal(manager, evening);
  }

  async cancelQueued(manager: EntityManager, { siteId, date }: Evening): Promise<void> {
    await manager.update(Plan, { siteId, date, status: 'queued' }, { status: 'superseded' });
  }
}
