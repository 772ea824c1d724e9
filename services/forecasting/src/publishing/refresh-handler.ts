import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { type EventContext, type EventEnvelope, CommandRejectedError } from '#events';
import { SiteRepository } from '#reference';
import { EventHandlers } from '#events/nest';
import type { ForecastUpdate } from './forecast-publisher.js';
import { ForecastService } from './forecast-service.js';

@EventHandlers()
export class RefreshHandler {
  constructor(
    private readonly forecasts: ForecastService,
    private readonly sites: SiteRepository,
  ) {}

  @EventPattern('forecast.refresh')
  async onRefresh(
    @Payload() { siteid, data }: EventEnvelope<'forecast.refresh'>,
    @Ctx() { manager }: EventContext,
  ): Promise<ForecastUpdate> {
    const site = await this.sites.find(siteid, manager);
    if (!site) throw new CommandRejectedError(`There is no site "${siteid}".`);
    return this.forecasts.refresh(manager, site, data.date);
  }
}
