import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { type EventContext, type EventEnvelope } from '#events';
import { EventHandlers } from '#events/nest';
import type { Board } from '../board/board.js';
import { BoardReader } from '../board/board.reader.js';
import { BoardStore } from '../board/board.store.js';
import { DispatchLoop } from '../round/dispatch-loop.js';
import { applyAssignmentAction } from './assignment-actions.js';
import { applyWithinWeeklyCap } from './call-in-cap.js';
import { applyCallIn, applyOverride, reportAbsence } from './coordinator-actions.js';
import { applyUnitReport } from './unit-reports.js';

/** Applies interpreters', units' and coordinators' commands immediately, and triggers a round for their consequences. */
@EventHandlers()
export class CommandHandlers {
  constructor(
    private readonly boards: BoardStore,
    private readonly reader: BoardReader,
    private readonly loop: DispatchLoop,
  ) {}

  @EventPattern('assignment.act')
  async onAct(@Payload() event: EventEnvelope<'assignment.act'>, @Ctx() context: EventContext): Promise<void> {
    await this.applyCommand(event, context, (board) => applyAssignmentAction(board, event.data, new Date(event.time)));
  }

  @EventPattern('request.assign')
  async onAssign(@Payload() event: EventEnvelope<'request.assign'>, @Ctx() context: EventContext): Promise<void> {
    await this.applyCommand(event, context, async (board) => {
      await this.reader.readRequests(context.manager, board, [event.data.requestId]);
      const { to } = event.data;
      const apply = () => applyOverride(board, event.data);
      if (to.kind === 'interpreter') await applyWithinWeeklyCap(context.manager, board, to.interpreterId, apply);
      else apply();
    });
  }

  @EventPattern('visit.report')
  async onUnitReport(@Payload() event: EventEnvelope<'visit.report'>, @Ctx() context: EventContext): Promise<void> {
    await this.applyCommand(event, context, (board) => applyUnitReport(board, event.data));
  }

  @EventPattern('absence.report')
  async onAbsence(@Payload() event: EventEnvelope<'absence.report'>, @Ctx() context: EventContext): Promise<void> {
    await this.applyCommand(event, context, (board) => reportAbsence(board, event.data));
  }

  @EventPattern('shift.call-in')
  async onCallIn(@Payload() event: EventEnvelope<'shift.call-in'>, @Ctx() context: EventContext): Promise<void> {
    await this.applyCommand(event, context, (board) =>
      applyWithinWeeklyCap(context.manager, board, event.data.interpreterId, () => applyCallIn(board, event.data)),
    );
  }

  private async applyCommand(
    event: EventEnvelope,
    context: EventContext,
    change: (board: Board) => unknown,
  ): Promise<void> {
    await this.boards.change(context.manager, event.siteid, change);
    await this.loop.trigger(context, event);
  }
}
