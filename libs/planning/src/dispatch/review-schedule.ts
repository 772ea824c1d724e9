import { NOWHERE, type PlanningProblem } from '../problem/problem.types.js';
import { findNextStart } from '../problem/shift-rules.js';
import { NEVER, REVIEW_MINUTES } from '../problem/time-constants.js';
import type { PendingVisit, PolicyInterpreter } from './policy-state.js';

/** Finds the minutes at which the policy has something to decide. `pending` is always in ascending order of time. */
export class ReviewSchedule {
  /** The longest travel or notice. No visit needs a decision sooner than this before it is due. */
  readonly leadMinutes: number;

  constructor(
    private readonly problem: PlanningProblem,
    private readonly interpreters: PolicyInterpreter[],
    private readonly waitingReviewMinutes: number,
  ) {
    const notices = interpreters.map(({ shift }) => shift.onCall?.notice ?? 0);
    this.leadMinutes = Math.max(...problem.travel.map((row) => Math.max(...row)), ...notices);
  }

  /**
   * Returns a lower bound on the next minute at which an interpreter could depart or a vendor could start, unless a
   * session ends first. It is at most `now` if that could happen now.
   */
  findEarliestAction(now: number, pending: PendingVisit[]): number {
    const { leadMinutes, problem } = this;
    let earliest = NEVER;
    for (let index = 0; index < pending.length && pending[index].at - leadMinutes < earliest; index++) {
      const { at, place, demandClass, eligible } = pending[index];
      if (demandClass.remoteRate < Infinity) earliest = Math.min(earliest, at);
      for (const { session, shift, hasHomes, place: origin } of eligible.interpreters) {
        if (earliest <= now) return earliest;
        if (session) continue;
        const start = findNextStart(shift.windows, Math.max(at, now));
        if (shift.onCall || hasHomes) earliest = Math.min(earliest, at - leadMinutes);
        else if (start < NEVER) {
          earliest = Math.min(earliest, start - problem.travel[origin === NOWHERE ? place : origin][place]);
        }
      }
    }
    return earliest;
  }

  /** While a visit is near and a session is in progress, each review shows whether that session overruns. */
  findPeriodicReview(now: number, pending: PendingVisit[]): number {
    const { leadMinutes, problem } = this;
    if (pending.length === 0) return NEVER;
    let isWaitingForVendor = false;
    let index = 0;
    for (; index < pending.length && pending[index].at <= now; index++) {
      isWaitingForVendor ||= pending[index].demandClass.remoteRate < Infinity;
    }
    const nextLead = index < pending.length ? pending[index].at - leadMinutes : NEVER;
    const review = nextLead > now ? nextLead : NEVER;
    if (pending[0].at - leadMinutes > now || !this.interpreters.some(({ session }) => session)) return review;
    const exactInterval = isWaitingForVendor ? this.waitingReviewMinutes : REVIEW_MINUTES;
    const interval = problem.isOnPeriodGrid ? problem.periodMinutes : exactInterval;
    return Math.min(review, problem.start + (Math.floor((now - problem.start) / interval) + 1) * interval);
  }
}
