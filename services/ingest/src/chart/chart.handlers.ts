import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { type EventContext, type EventEnvelope } from '#events';
import { EventHandlers } from '#events/nest';
import { ChartQueue } from './chart-queue.js';

@EventHandlers()
export class ChartHandlers {
  constructor(private readonly queue: ChartQueue) {}

  @EventPattern('visit.ended')
  handleVisitEnded(@Payload() { siteid, data }: EventEnvelope<'visit.ended'>, @Ctx() { manager }: EventContext) {
    return this.queue.addOutcome(manager, siteid, data);
  }

  @EventPattern('chart.settle')
  handleSettle(@Payload() { siteid, data }: EventEnvelope<'chart.settle'>, @Ctx() { manager }: EventContext) {
    return this.queue.settleEntries(manager, siteid, data);
  }
}
