import type { PlanPurpose } from './plan.entity.js';

export type EveningStatus = 'draft' | 'deciding' | 'held' | 'ordered';

interface EveningStateRules {
  /** An order is due and has not been sent, so the scheduler checks the date on every poll. */
  isOrderPending: boolean;
  /** The purpose of the plan that is queued when a staff change invalidates the current one. */
  replanPurpose: PlanPurpose;
  to: readonly EveningStatus[];
}

/**
 * Every state of the staffing decision for one site and date, and the states that may follow it. The optimizer changes
 * `Evening.status` only through `transitionEvening`, which enforces this table.
 */
export const EVENING_STATES: Record<EveningStatus, EveningStateRules> = {
  /**
   * The initial state: plans are previews, although single lines may be booked early or by the coordinator. The cut-off
   * or `evening.run` leads to `deciding`, and the coordinator's approval to `ordered`.
   */
  draft: { isOrderPending: false, replanPurpose: 'draft', to: ['deciding', 'ordered'] },
  /**
   * The plan to be ordered is queued or being solved. It is then `ordered`, or `held` for approval. The date returns
   * to `draft` if planning fails, the day ends or the site closes.
   */
  deciding: { isOrderPending: true, replanPurpose: 'draft', to: ['held', 'ordered', 'draft'] },
  /**
   * A solved plan awaits approval until `sendAt`, and is then `ordered`. After a database restore `sendAt` is null and
   * only a person can send it. Replanning leads to `deciding`, and the end of the day or a closure to `draft`.
   */
  held: { isOrderPending: true, replanPurpose: 'cut-off', to: ['ordered', 'deciding', 'draft'] },
  /** `approvedPlanId` has been ordered, and later plans amend the order. Closing the site on the date leads to `draft`. */
  ordered: { isOrderPending: false, replanPurpose: 'review', to: ['draft'] },
};

export const ORDER_PENDING_STATUSES = (Object.keys(EVENING_STATES) as EveningStatus[]).filter(
  (status) => EVENING_STATES[status].isOrderPending,
);

export function isEveningTransitionAllowed(from: EveningStatus, to: EveningStatus): boolean {
  return from === to || EVENING_STATES[from].to.includes(to);
}
