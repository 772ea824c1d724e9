import { Controller } from '@nestjs/common';
import type { OrderLineAnswer } from '#api';
import { Clock } from '#platform';
import { type Site, SiteRepository } from '#reference';
import { toLocalDate } from '#time';
import { AuditedCommands } from '../access/audited.commands.js';
import type { Caller } from '../access/caller.js';
import { requireFound } from '../http/api-error.js';
import { type RouteCall, Route } from '../http/route-decorator.js';
import { OrderReader } from './order.reader.js';

@Controller()
export class OrdersController {
  constructor(
    private readonly clock: Clock,
    private readonly sites: SiteRepository,
    private readonly orders: OrderReader,
    private readonly commands: AuditedCommands,
  ) {}

  @Route('GET /orders')
  async list({ caller, query }: RouteCall<'GET /orders'>) {
    const scope = requireFound(caller.orders, 'order');
    const site = await this.sites.get(scope.siteId);
    const fromDate = query.from ?? toLocalDate(this.clock.now(), site.timeZone);
    return { items: await this.orders.find(site, 'id' in scope ? scope : { ...scope, fromDate }, query.limit) };
  }

  @Route('GET /orders/:orderId')
  async read({ caller, params }: RouteCall<'GET /orders/:orderId'>) {
    return this.getAuthorizedOrder(caller, await this.getCallerSite(caller), params.orderId);
  }

  @Route('POST /orders/:orderId/answers')
  async answer({ caller, params, body }: RouteCall<'POST /orders/:orderId/answers'>) {
    return this.sendAnswers(caller, await this.getCallerSite(caller), params.orderId, body.answers);
  }

  @Route('POST /sites/:siteId/orders/:orderId/answers')
  recordAnswer({ caller, site, params, body }: RouteCall<'POST /sites/:siteId/orders/:orderId/answers'>) {
    return this.sendAnswers(caller, site, params.orderId, body.answers);
  }

  @Route('GET /sites/:siteId/evenings/:date/quotes')
  async quote({ site, params, query }: RouteCall<'GET /sites/:siteId/evenings/:date/quotes'>) {
    return { items: await this.orders.listQuotes(site, params.date, query) };
  }

  @Route('POST /sites/:siteId/evenings/:date/lines')
  book({ caller, params: { siteId, date }, body }: RouteCall<'POST /sites/:siteId/evenings/:date/lines'>) {
    const { from, to, ...booking } = body;
    return this.commands.send(caller, { siteId, subject: date }, 'hire.book', {
      date,
      ...booking,
      block: { from, to },
      by: caller.actor,
    });
  }

  @Route('POST /sites/:siteId/lines/:lineId/cancellation')
  async cancel({
    caller,
    params: { siteId, lineId },
    body,
  }: RouteCall<'POST /sites/:siteId/lines/:lineId/cancellation'>) {
    const { date } = requireFound(await this.orders.findLine(siteId, lineId), 'line');
    return this.commands.send(caller, { siteId, subject: date }, 'hire.cancel', {
      lineId,
      ...body,
      by: caller.actor,
    });
  }

  @Route('POST /sites/:siteId/lines/:lineId/resolution')
  async resolve({
    caller,
    params: { siteId, lineId },
    body,
  }: RouteCall<'POST /sites/:siteId/lines/:lineId/resolution'>) {
    const { date } = requireFound(await this.orders.findLine(siteId, lineId), 'line');
    return this.commands.send(caller, { siteId, subject: date }, 'hire.resolve', { lineId, ...body, by: caller.actor });
  }

  private async sendAnswers(caller: Caller, site: Site, id: string, answers: OrderLineAnswer[]) {
    const { id: orderId, reference } = await this.getAuthorizedOrder(caller, site, id);
    const auditTarget = { siteId: site.id, subject: reference };
    const { status } = await this.commands.send(caller, auditTarget, 'hire.answered', {
      orderId,
      answers,
      by: caller.actor,
    });
    return { status, order: await this.getAuthorizedOrder(caller, site, id) };
  }

  private getCallerSite({ orders }: Caller): Promise<Site> {
    return this.sites.get(requireFound(orders, 'order').siteId);
  }

  /** Another agency's order gives 404 and not 403, so that its existence is not revealed. */
  private async getAuthorizedOrder({ orders: scope }: Caller, site: Site, id: string) {
    const [order] = await this.orders.find(site, { id });
    const isAuthorized =
      order && (!scope || ('id' in scope ? scope.id === order.id : scope.agencyId === order.agencyId));
    return requireFound(isAuthorized ? order : null, 'order');
  }
}
