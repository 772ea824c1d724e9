import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import type { DispatchVisit } from '#tables/dispatcher';
import type { Board } from '../board/board.js';
import { BoardReader } from '../board/board.reader.js';
import { BoardStore } from '../board/board.store.js';
import { getAffectedShifts } from '../board/changed-rows.js';
import { updateShiftTotals } from '../board/timeline.js';
import { RequestStore } from '../inputs/request.store.js';
import { PolicyAssigner } from '../policy/policy-assigner.js';
import { revertFutureTransitions } from './clock-rewind.js';
import { assignFixedVisits, assignWholeDayVisits } from './fixed-assignments.js';
import { reassignOverdueVisits } from './overdue-reassignment.js';
import { processQueueDeadlines, getNextRoundTime, advanceActiveAssignments } from './deadlines.js';
import { syncShifts } from './shift-sync.js';
import { syncVisits } from './visit-sync.js';

const MAX_PASSES = 4;

/** One dispatch round for one site. It depends only on stored state, so it can be repeated or interrupted. */
@Injectable()
export class DispatchRound {
  constructor(
    private readonly boards: BoardStore,
    private readonly reader: BoardReader,
    private readonly requests: RequestStore,
    private readonly policy: PolicyAssigner,
  ) {}

  /** Reloads the changed requests and dispatches. Returns when the next round is due. */
  async run(manager: EntityManager, siteId: string, changedRequestIds: string[] = []): Promise<Date> {
    let deadlines: (Date | null)[] = [];
    const runPasses = async (board: Board) => {
      await this.reader.readRequests(manager, board, changedRequestIds);
      const deferredUntil = await this.requests.getImportDeferralEnd(manager, board);
      revertFutureTransitions(board);
      advanceActiveAssignments(board);
      processQueueDeadlines(board);
      syncShifts(board);
      const syncRequests = () => this.loadPreviousInterpreters(manager, syncVisits(board, deferredUntil !== null));
      await syncRequests();
      // A decision can create a visit, as when an inpatient loses a whole-day interpreter, so repeat until stable.
      for (
        let pass = 0, previousVisitCount = -1;
        pass < MAX_PASSES && previousVisitCount < board.visits.length;
        pass++
      ) {
        previousVisitCount = board.visits.length;
        assignWithoutPolicy(board);
        await syncRequests();
        deadlines = [deferredUntil, await this.assignByPolicy(board)];
        await syncRequests();
      }
    };
    const decided = await this.boards.change(manager, siteId, runPasses, 'round');
    return getNextRoundTime(decided, deadlines);
  }

  /** Returns the policy's next review time. */
  private async assignByPolicy(board: Board): Promise<Date | null> {
    // Closing a visit may have removed its call-in.
    syncShifts(board);
    updateShiftTotals(board, getAffectedShifts(board));
    let reviewAt = await this.policy.assignVisits(board, board.today);
    // Runs after the policy, so that unassigned visits take priority over unanswered ones.
    if (reassignOverdueVisits(board)) reviewAt = await this.policy.assignVisits(board, board.today);
    for (const day of board.getActiveDays().slice(1)) await this.policy.assignVisits(board, day);
    return reviewAt;
  }

  private async loadPreviousInterpreters(manager: EntityManager, visits: DispatchVisit[]): Promise<void> {
    const returning = visits.filter(
      (visit) => visit.status === 'waiting' && (visit.class === 'inpatient' || visit.parentRequestId !== null),
    );
    const interpreterByPatient = await this.requests.findLastInterpreters(
      manager,
      returning.map(({ patientId }) => patientId),
    );
    for (const visit of returning) visit.previousInterpreterId = interpreterByPatient.get(visit.patientId) ?? null;
  }
}

function assignWithoutPolicy(board: Board): void {
  // After an outage, a visit may be too old as soon as it is opened.
  processQueueDeadlines(board);
  const overrideDays = board.visits.filter(({ override }) => override).map((visit) => board.getSchedulingDay(visit));
  for (const day of new Set([...board.getActiveDays(), ...overrideDays])) assignFixedVisits(board, day);
  for (const day of board.getActiveDays()) assignWholeDayVisits(board, day);
}
