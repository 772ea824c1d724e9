import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { type EventContext, type EventEnvelope } from '#events';
import { Clock } from '#platform';
import { type Site, SiteRepository } from '#reference';
import { EventHandlers } from '#events/nest';
import { OrderAnswerService } from './orders/order-answer.service.js';
import { LinkedLineService } from './orders/linked-line.service.js';
import { ManualOrderService } from './orders/manual-order.service.js';
import { PlanCommandService } from './plans/plan-command.service.js';
import { PlanWorker } from './plans/plan-worker.js';
import { SweepWorker } from './plans/sweep-worker.js';

@EventHandlers()
export class CommandHandlers {
  constructor(
    private readonly clock: Clock,
    private readonly sites: SiteRepository,
    private readonly requests: PlanCommandService,
    private readonly answers: OrderAnswerService,
    private readonly manualOrders: ManualOrderService,
    private readonly linkedLines: LinkedLineService,
    private readonly plans: PlanWorker,
    private readonly sweeps: SweepWorker,
  ) {}

  @EventPattern('evening.run')
  async onRun(@Payload() event: EventEnvelope<'evening.run'>, @Ctx() context: EventContext) {
    return {
      alreadyOrdered: await this.requests.runEvening(
        context.manager,
        await this.prepareCommand(event, context),
        event.data,
      ),
    };
  }

  @EventPattern('plan.request')
  async onRequest(@Payload() event: EventEnvelope<'plan.request'>, @Ctx() context: EventContext) {
    return {
      planId: await this.requests.requestDraft(context.manager, await this.prepareCommand(event, context), event.data),
    };
  }

  @EventPattern('plan.adjust')
  async onAdjust(@Payload() event: EventEnvelope<'plan.adjust'>, @Ctx() context: EventContext) {
    return {
      planId: await this.requests.adjustPlan(context.manager, await this.prepareCommand(event, context), event.data),
    };
  }

  @EventPattern('plan.approve')
  async onApprove(@Payload() event: EventEnvelope<'plan.approve'>, @Ctx() context: EventContext) {
    await this.requests.approvePlan(context.manager, await this.prepareCommand(event, context), event.data);
  }

  @EventPattern('plan.discard')
  async onDiscard(@Payload() event: EventEnvelope<'plan.discard'>, @Ctx() context: EventContext) {
    await this.requests.discardPlan(context.manager, await this.prepareCommand(event, context), event.data);
  }

  @EventPattern('hire.resolve')
  async onResolve(@Payload() event: EventEnvelope<'hire.resolve'>, @Ctx() context: EventContext) {
    await this.linkedLines.resolveLine(context.manager, await this.prepareCommand(event, context), event.data);
  }

  @EventPattern('hire.answered')
  async onAnswer(@Payload() event: EventEnvelope<'hire.answered'>, @Ctx() context: EventContext) {
    await this.answers.recordAnswers(context.manager, await this.prepareCommand(event, context), event.data);
  }

  @EventPattern('offer.answered')
  async onOwnAnswer(@Payload() event: EventEnvelope<'offer.answered'>, @Ctx() context: EventContext) {
    await this.answers.recordPerDiemAnswer(context.manager, await this.prepareCommand(event, context), event.data);
  }

  @EventPattern('hire.book')
  async onBook(@Payload() event: EventEnvelope<'hire.book'>, @Ctx() context: EventContext) {
    return {
      lineId: await this.manualOrders.bookLine(context.manager, await this.prepareCommand(event, context), event.data),
    };
  }

  @EventPattern('hire.cancel')
  async onCancel(@Payload() event: EventEnvelope<'hire.cancel'>, @Ctx() context: EventContext) {
    await this.manualOrders.cancelLine(context.manager, await this.prepareCommand(event, context), event.data);
  }

  @EventPattern('plan.sweep')
  async onSweep(@Payload() event: EventEnvelope<'plan.sweep'>, @Ctx() context: EventContext) {
    const plan = await this.requests.getSolvedPlan(
      context.manager,
      await this.prepareCommand(event, context),
      event.data.planId,
    );
    await context.manager.query(
      `INSERT INTO plan_sweep (plan_id, site_id, status, requested_at) VALUES ($1, $2, 'queued', $3)
       ON CONFLICT (plan_id) DO UPDATE SET status = 'queued', requested_at = $3, failure = NULL
       WHERE plan_sweep.status = 'failed'`,
      [plan.id, plan.siteId, this.clock.now()],
    );
    context.afterCommit(() => this.sweeps.wake());
  }

  /** Returns the command's site, and wakes the plan worker after the commit. */
  private prepareCommand({ siteid }: EventEnvelope, context: EventContext): Promise<Site> {
    context.afterCommit(() => this.plans.wake());
    return this.sites.get(siteid, context.manager);
  }
}
