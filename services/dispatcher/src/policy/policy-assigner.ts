import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { type VisitDecision } from '#planning';
import { SolverPool } from '#solver-pool';
import type { DispatchVisit } from '#tables/dispatcher';
import { getEarliest, getLatest, addMinutes } from '#time';
import { assignToVendor, assignToInterpreter, dispatchIfDue, unassignVisit } from '../board/assignment-lifecycle.js';
import type { Board } from '../board/board.js';
import type { SiteDay } from '../board/site-day.js';
import { findShiftAt, getOnDutyShifts } from '../board/available-shifts.js';
import { UNKNOWN_LANGUAGE } from '../inputs/request-state.js';
import { isAssignmentFixed, hasToleratedDelay } from '../round/fixed-assignments.js';
import { getWaitDeadline } from '../round/deadlines.js';
import { type LanguageGroup, buildLanguageGroups } from './language-groups.js';
import { buildPolicyInput } from './policy-input.js';
import { PolicyResultCache } from './policy-result-cache.js';

/** Assigns waiting visits with the live policy, which also decides when phone or video replaces a long wait. */
@Injectable()
export class PolicyAssigner implements OnApplicationShutdown {
  /** The policy runs off the event loop. */
  private readonly pool = new SolverPool({ threads: 1 });
  private readonly cache = new PolicyResultCache();

  onApplicationShutdown(): Promise<void> {
    return this.pool.close();
  }

  /** Returns the policy's next review time. */
  async assignVisits(board: Board, day: SiteDay): Promise<Date | null> {
    const team = getOnDutyShifts(board, day).filter(
      (shift) => shift.date < day.date || !board.hasWholeDayAssignment(shift),
    );
    const visits: DispatchVisit[] = [];
    for (const visit of board.getUndispatchedVisits(day, (visit) => !board.findAssignment(visit)?.wholeDay)) {
      if (visit.override || hasToleratedDelay(board, visit)) visits.push(visit);
      else if (isAssignmentFixed(board, visit)) continue;
      else if (visit.language !== UNKNOWN_LANGUAGE) visits.push(visit);
      // The coordinator has until the maximum wait to identify an unknown language.
      else if (board.now >= getWaitDeadline(board, visit)) fallBackToVendor(board, visit);
    }
    const groups = buildLanguageGroups(team, visits, Object.keys(day.forecast.emergencyArrivalsPerHour));
    const reviewTimes: Date[] = [];
    for (const group of groups) {
      const reviewAt = await this.cache.getOrCompute(board, day, group, () => this.assignGroup(board, day, group));
      if (reviewAt) reviewTimes.push(reviewAt);
    }
    if (reviewTimes.length === 0) return null;
    const reviewAt = getEarliest(...reviewTimes);
    return reviewAt > board.now ? reviewAt : addMinutes(board.now, 1);
  }

  private async assignGroup(board: Board, day: SiteDay, group: LanguageGroup): Promise<Date | null> {
    if (group.visits.every((visit) => isAssignmentFixed(board, visit))) return null;
    const input = buildPolicyInput(board, day, group);
    const { visits: decisions, reviewAt } = await this.pool.dispatch(input.day, input.state);
    for (const decision of decisions) {
      const visit = group.visits[Number(decision.visit)];
      if (!isAssignmentFixed(board, visit)) applyDecision(board, day, visit, decision);
    }
    return reviewAt === null ? null : day.toInstant(reviewAt);
  }
}

/** Starts a due visit by phone or video, if it has a vendor. */
function fallBackToVendor(board: Board, visit: DispatchVisit): void {
  const vendor = board.findVendor(visit);
  if (vendor && visit.dueAt <= board.now) dispatchIfDue(board, assignToVendor(board, visit, vendor));
}

function applyDecision(board: Board, day: SiteDay, visit: DispatchVisit, decision: VisitDecision): void {
  const vendor = board.findVendor(visit);
  const start = getLatest(visit.dueAt, day.toInstant(decision.start ?? 0), board.now);
  const shift = decision.interpreter === null ? undefined : findShiftAt(board, day, decision.interpreter, start);
  if (decision.mode === 'remote' && vendor) dispatchIfDue(board, assignToVendor(board, visit, vendor));
  else if (decision.start === null || !shift) unassignVisit(board, visit);
  else {
    const travel = Math.round(decision.start - (decision.setOff ?? decision.start));
    const assignment = assignToInterpreter(board, visit, shift, { start, travel });
    if (decision.startNow && day === board.today) dispatchIfDue(board, assignment);
  }
}
