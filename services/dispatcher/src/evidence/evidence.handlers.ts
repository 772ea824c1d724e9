import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { type EventContext, type EventEnvelope } from '#events';
import { EventHandlers } from '#events/nest';
import type { Board } from '../board/board.js';
import { BoardStore } from '../board/board.store.js';
import { DispatchLoop } from '../round/dispatch-loop.js';
import { findVisitIdsByImport, loadSurroundingDays, loadVisits } from './past-visits.js';
import { settleVisit } from './settlement.js';
import { recordVendorCalls } from './vendor-calls.js';

/** Applies evidence that arrives after a visit has ended, however old the visit is. */
@EventHandlers()
export class EvidenceHandlers {
  constructor(
    private readonly boards: BoardStore,
    private readonly loop: DispatchLoop,
  ) {}

  @EventPattern('visit.settle')
  async onSettle(@Payload() event: EventEnvelope<'visit.settle'>, @Ctx() context: EventContext): Promise<void> {
    await this.applyCommand(event, context, async (board) => {
      await loadSurroundingDays(context.manager, board, event.data.visitId);
      settleVisit(board, event.data);
    });
  }

  @EventPattern('vendor-calls.record')
  async onCalls(@Payload() event: EventEnvelope<'vendor-calls.record'>, @Ctx() context: EventContext): Promise<void> {
    const { importId, replace, calls } = event.data;
    await this.applyCommand(event, context, async (board) => {
      const billedIds = replace ? await findVisitIdsByImport(context.manager, board.site.id, importId) : [];
      await loadVisits(context.manager, board, [...billedIds, ...calls.map(({ visitId }) => visitId)]);
      recordVendorCalls(board, event.data);
    });
  }

  private async applyCommand(event: EventEnvelope, context: EventContext, change: (board: Board) => Promise<void>) {
    await this.boards.change(context.manager, event.siteid, change);
    // Dispatch rounds must not see the past rows that were added to the board.
    await this.boards.invalidateCaches(context.manager, event.siteid);
    await this.loop.trigger(context, event);
  }
}
