import { Controller } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { AgencyRepository, RosterRepository } from '#reference';
import { findDelivery, listAlerts, listDeliveries } from '#tables/notifier';
import { AuditedCommands } from '../access/audited.commands.js';
import { requireFound } from '../http/api-error.js';
import { readPage } from '../http/paging.js';
import { type RouteCall, Route } from '../http/route-decorator.js';
import { getRecipientName } from './recipient-name.js';

/** The notifier's deliveries and alerts. */
@Controller()
export class MessagesController {
  constructor(
    private readonly dataSource: DataSource,
    private readonly commands: AuditedCommands,
    private readonly roster: RosterRepository,
    private readonly agencies: AgencyRepository,
  ) {}

  @Route('GET /sites/:siteId/deliveries')
  async listDeliveries({ site, query }: RouteCall<'GET /sites/:siteId/deliveries'>) {
    const [roster, agencies] = [await this.roster.list(site.id), await this.agencies.list(site.id)];
    const { items, next } = await readPage(
      query,
      (page) => listDeliveries(this.dataSource.manager, site.id, page),
      ({ sequence }) => sequence,
    );
    return {
      items: items.map((delivery) => ({ ...delivery, recipientName: getRecipientName(delivery, roster, agencies) })),
      next,
    };
  }

  @Route('POST /sites/:siteId/deliveries/:deliveryId/retry')
  async retry({
    caller,
    params: { siteId, deliveryId },
  }: RouteCall<'POST /sites/:siteId/deliveries/:deliveryId/retry'>) {
    const { id, reference } = requireFound(await findDelivery(this.dataSource.manager, siteId, deliveryId), 'delivery');
    return this.commands.send(caller, { siteId, subject: reference }, 'delivery.retry', {
      deliveryId: id,
      by: caller.actor,
    });
  }

  @Route('GET /sites/:siteId/alerts')
  listAlerts({ site, query }: RouteCall<'GET /sites/:siteId/alerts'>) {
    return readPage(query, (page) => listAlerts(this.dataSource.manager, site.id, page));
  }
}
