import { Controller } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { findPlanHeader, findPlanSweep } from '#tables/optimizer';
import { AuditedCommands } from '../access/audited.commands.js';
import { requireFound } from '../http/api-error.js';
import { type RouteCall, Route } from '../http/route-decorator.js';
import { quoteBlock } from './block-quote.js';
import { EveningReader } from './evening.reader.js';
import { OrderReader } from './order.reader.js';
import { OutlookReader } from './outlook.reader.js';
import { describeSweep } from './sweep.view.js';

@Controller()
export class PlansController {
  constructor(
    private readonly dataSource: DataSource,
    private readonly evenings: EveningReader,
    private readonly orders: OrderReader,
    private readonly outlooks: OutlookReader,
    private readonly commands: AuditedCommands,
  ) {}

  @Route('GET /sites/:siteId/evenings/:date')
  read({ site, params }: RouteCall<'GET /sites/:siteId/evenings/:date'>) {
    return this.evenings.read(site, params.date);
  }

  @Route('GET /sites/:siteId/evenings')
  list({ site, query }: RouteCall<'GET /sites/:siteId/evenings'>) {
    return this.outlooks.read(site, query);
  }

  @Route('GET /sites/:siteId/evenings/:date/hours')
  async readHours({ params }: RouteCall<'GET /sites/:siteId/evenings/:date/hours'>) {
    return { items: await this.evenings.readHourlyLoads(params.siteId, params.date) };
  }

  @Route('POST /sites/:siteId/evenings/:date/plan')
  plan({ caller, params: { siteId, date }, body }: RouteCall<'POST /sites/:siteId/evenings/:date/plan'>) {
    return this.commands.send(caller, { siteId, subject: date }, 'plan.request', { date, ...body, by: caller.actor });
  }

  @Route('PUT /sites/:siteId/evenings/:date/hires/:interpreterId')
  adjust({ caller, params, body }: RouteCall<'PUT /sites/:siteId/evenings/:date/hires/:interpreterId'>) {
    const { siteId, date, interpreterId } = params;
    const data = { date, interpreterId, ...body, by: caller.actor };
    return this.commands.send(caller, { siteId, subject: date }, 'plan.adjust', data);
  }

  @Route('GET /sites/:siteId/evenings/:date/hires/:interpreterId/quote')
  async quoteBlock({ site, params, query }: RouteCall<'GET /sites/:siteId/evenings/:date/hires/:interpreterId/quote'>) {
    const [ordering] = await this.orders.loadOrderings(site, [params.date]);
    return requireFound(quoteBlock(ordering, params.interpreterId, query), 'hourly interpreter available on that date');
  }

  @Route('POST /sites/:siteId/plans/:planId/approval')
  async approve({ caller, params }: RouteCall<'POST /sites/:siteId/plans/:planId/approval'>) {
    const { id: planId, siteId, date } = await this.getPlanHeader(params);
    return this.commands.send(caller, { siteId, subject: date }, 'plan.approve', { planId, by: caller.actor });
  }

  @Route('POST /sites/:siteId/plans/:planId/dismissal')
  async discard({ caller, params }: RouteCall<'POST /sites/:siteId/plans/:planId/dismissal'>) {
    const { id: planId, siteId, date } = await this.getPlanHeader(params);
    return this.commands.send(caller, { siteId, subject: date }, 'plan.discard', { planId, by: caller.actor });
  }

  @Route('GET /sites/:siteId/plans/:planId/sensitivity')
  async readSensitivity({ params }: RouteCall<'GET /sites/:siteId/plans/:planId/sensitivity'>) {
    const sweep = await findPlanSweep(this.dataSource.manager, (await this.getPlanHeader(params)).id);
    return {
      status: sweep?.status ?? ('none' as const),
      failure: sweep?.failure ?? null,
      sweeps: sweep?.result?.sweeps.map(describeSweep) ?? [],
    };
  }

  @Route('POST /sites/:siteId/plans/:planId/sensitivity')
  async startSensitivity({ caller, params }: RouteCall<'POST /sites/:siteId/plans/:planId/sensitivity'>) {
    const { id: planId, siteId, date } = await this.getPlanHeader(params);
    return this.commands.send(caller, { siteId, subject: date }, 'plan.sweep', { planId, by: caller.actor });
  }

  private async getPlanHeader({ siteId, planId }: { siteId: string; planId: string }) {
    return requireFound(await findPlanHeader(this.dataSource.manager, siteId, planId), 'plan');
  }
}
