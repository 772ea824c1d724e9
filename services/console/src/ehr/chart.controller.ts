import { Controller } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { findChartEntry, listChartEntries } from '#tables/ingest';
import { AuditedCommands } from '../access/audited.commands.js';
import { requireFound } from '../http/api-error.js';
import { readPage } from '../http/paging.js';
import { type RouteCall, Route } from '../http/route-decorator.js';

type EntryCall = RouteCall<'POST /sites/:siteId/chart-entries/:deliveryId/retry'>;

@Controller()
export class ChartController {
  constructor(
    private readonly dataSource: DataSource,
    private readonly commands: AuditedCommands,
  ) {}

  @Route('GET /sites/:siteId/chart-entries')
  async list({ site, query }: RouteCall<'GET /sites/:siteId/chart-entries'>) {
    const { items, next } = await readPage(
      query,
      (page) => listChartEntries(this.dataSource.manager, site.id, page),
      ({ sequence }) => sequence,
    );
    return { items: items.map((entry) => ({ ...entry, ...entry.outcome })), next };
  }

  @Route('POST /sites/:siteId/chart-entries/retry')
  retryFailed({ caller, site }: RouteCall<'POST /sites/:siteId/chart-entries/retry'>) {
    const command = { entryId: null, action: 'retry' as const, by: caller.actor };
    return this.commands.send(caller, { siteId: site.id, subject: 'failed entries' }, 'chart.settle', command);
  }

  @Route('POST /sites/:siteId/chart-entries/:deliveryId/retry')
  retry(call: EntryCall) {
    return this.sendSettleCommand(call, 'retry');
  }

  @Route('POST /sites/:siteId/chart-entries/:deliveryId/dismiss')
  dismiss(call: EntryCall) {
    return this.sendSettleCommand(call, 'dismiss');
  }

  private async sendSettleCommand({ caller, params: { siteId, deliveryId } }: EntryCall, action: 'retry' | 'dismiss') {
    const { id, reference } = requireFound(
      await findChartEntry(this.dataSource.manager, siteId, deliveryId),
      'chart entry',
    );
    const command = { entryId: id, action, by: caller.actor };
    return this.commands.send(caller, { siteId, subject: reference }, 'chart.settle', command);
  }
}
