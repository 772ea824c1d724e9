import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { type EventContext, type EventEnvelope, WriteBatcher } from '#events';
import { EventHandlers } from '#events/nest';
import { DispatchLoop } from '../round/dispatch-loop.js';
import { MissedDischargeReporter } from './missed-discharge-reporter.js';
import { RequestStore } from './request.store.js';

/** Stores requests, hires and forecasts for `DispatchLoop`. */
@EventHandlers()
export class InputHandlers {
  private readonly changes = new WriteBatcher<EventEnvelope<'request.changed'>>(async (events, context) => {
    await this.discharges.report(context.manager, events);
    if (await this.requests.record(context.manager, events)) context.afterCommit(() => this.loop.wake(events.length));
  });

  constructor(
    private readonly requests: RequestStore,
    private readonly discharges: MissedDischargeReporter,
    private readonly loop: DispatchLoop,
  ) {}

  @EventPattern('request.changed')
  onRequest(@Payload() event: EventEnvelope<'request.changed'>, @Ctx() context: EventContext): void {
    this.changes.add(context, event.data.requestId.toLowerCase(), event);
  }

  @EventPattern('plan.approved')
  async onPlan(@Payload() event: EventEnvelope<'plan.approved'>, @Ctx() context: EventContext): Promise<void> {
    const { date, version, hires, early = false } = event.data;
    await context.manager.query(
      `INSERT INTO dispatch_day AS known (site_id, date, plan_version, hires, early) VALUES ($1, $2, $3, $4, $5)
       ON CONFLICT (site_id, date) DO UPDATE SET plan_version = $3, hires = $4, early = $5 WHERE known.plan_version < $3`,
      [event.siteid, date, version, JSON.stringify(hires), early],
    );
    await this.loop.trigger(context, event);
  }

  /** A forecast triggers no round; the next round uses it. */
  @EventPattern('forecast.updated')
  async onForecast(
    @Payload() event: EventEnvelope<'forecast.updated'>,
    @Ctx() { manager }: EventContext,
  ): Promise<void> {
    const { date, version, forecast, outpatientMinutesByBookedLength } = event.data;
    await manager.query(
      `INSERT INTO dispatch_day AS known (site_id, date, forecast_version, forecast, minutes_by_booked_length)
       VALUES ($1, $2, $3, $4, $5)
       ON CONFLICT (site_id, date) DO UPDATE SET forecast_version = $3, forecast = $4, minutes_by_booked_length = $5
       WHERE known.forecast_version < $3`,
      [event.siteid, date, version, JSON.stringify(forecast), JSON.stringify(outpatientMinutesByBookedLength)],
    );
  }
}
