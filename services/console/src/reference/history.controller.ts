import { Controller } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Outbox } from '#events';
import { type ImportContext, importHistory, listImports, loadColumnChoices, removeImport } from '#forecasting-store';
import { HISTORY_COLUMNS, parseLogUpload, parseUpload } from '#department-files';
import { Clock } from '#platform';
import { listColumnMeanings } from '#tabular';
import { AuditLog } from '../access/audit-log.js';
import type { Actor } from '../access/caller.js';
import { createNotFoundError } from '../http/api-error.js';
import { type RouteCall, Route } from '../http/route-decorator.js';

@Controller()
export class HistoryController {
  constructor(
    private readonly dataSource: DataSource,
    private readonly audit: AuditLog,
    private readonly clock: Clock,
    private readonly outbox: Outbox,
  ) {}

  @Route('POST /sites/:siteId/history/columns')
  async columns({ site, query, body }: RouteCall<'POST /sites/:siteId/history/columns'>) {
    const rememberedColumns = await loadColumnChoices(this.dataSource.manager, site.id, 'history');
    const columns = await parseUpload('logColumns', body, query.fileName, { ...query, rememberedColumns });
    return { columns, meanings: listColumnMeanings(HISTORY_COLUMNS) };
  }

  @Route('POST /sites/:siteId/history/preview')
  preview({ caller, site, query, body }: RouteCall<'POST /sites/:siteId/history/preview'>) {
    return importHistory(this.dataSource, site, body, query.fileName, {
      ...query,
      ...this.createContext(caller),
      readLog: parseLogUpload,
      dryRun: true,
    });
  }

  @Route('POST /sites/:siteId/history/import')
  import({ caller, site, query, body }: RouteCall<'POST /sites/:siteId/history/import'>) {
    return importHistory(this.dataSource, site, body, query.fileName, {
      ...query,
      ...this.createContext(caller),
      readLog: parseLogUpload,
      alongside: (manager, { importId, sessions, from, to }) => {
        const auditEvent = {
          siteId: site.id,
          action: 'history.import',
          subject: query.fileName,
          detail: { importId, sessions, from, to },
        };
        return this.audit.record(caller, auditEvent, manager);
      },
    });
  }

  @Route('GET /sites/:siteId/imports')
  async list({ site }: RouteCall<'GET /sites/:siteId/imports'>) {
    return { items: await listImports(this.dataSource.manager, site.id) };
  }

  @Route('DELETE /sites/:siteId/imports/:importId')
  async remove({ caller, site, params }: RouteCall<'DELETE /sites/:siteId/imports/:importId'>) {
    await this.dataSource.transaction(async (manager) => {
      const record = await removeImport(manager, site, params.importId, this.createContext(caller));
      if (!record) throw createNotFoundError('import');
      const { id, fileName, vendor, from, to, rowCount } = record;
      const detail = { fileName, vendor, from, to, rowCount };
      await this.audit.record(caller, { siteId: site.id, action: 'history.remove', subject: id, detail }, manager);
    });
  }

  private createContext({ actor }: Actor): ImportContext {
    return { now: this.clock.now(), actor, outbox: this.outbox };
  }
}
