import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { parseUpload, ROSTER_COLUMNS, saveRoster, writeRoster, writeRosterWorkbook } from '#department-files';
import { loadColumnChoices, saveColumnChoices } from '#forecasting-store';
import { Clock } from '#platform';
import { AgencyRepository, RosterRepository } from '#reference';
import { listColumnMeanings } from '#tabular';
import { toLocalDate } from '#time';
import { AuditLog } from '../access/audit-log.js';
import type { RouteCall } from '../http/route-decorator.js';
import { lockReferenceData } from './document-editor.js';

type Upload = Pick<RouteCall<'POST /sites/:siteId/roster/import'>, 'caller' | 'site' | 'query' | 'body'>;

/** Imports and exports the roster as a spreadsheet. */
@Injectable()
export class RosterFileService {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly roster: RosterRepository,
    private readonly agencies: AgencyRepository,
    private readonly audit: AuditLog,
  ) {}

  async detectColumns({ site, query, body }: RouteCall<'POST /sites/:siteId/roster/columns'>) {
    const rememberedColumns = await loadColumnChoices(this.dataSource.manager, site.id, 'roster');
    const options = { ...query, rememberedColumns, today: toLocalDate(this.clock.now(), site.timeZone) };
    const columns = await parseUpload('rosterColumns', body, query.fileName, options);
    return { columns, meanings: listColumnMeanings(ROSTER_COLUMNS) };
  }

  async previewImport({ site, query, body }: Upload, manager = this.dataSource.manager) {
    const [existing, agencies] = await this.loadRosterAndAgencies(site.id, manager);
    const rememberedColumns = await loadColumnChoices(manager, site.id, 'roster');
    const today = toLocalDate(this.clock.now(), site.timeZone);
    return parseUpload('roster', body, query.fileName, {
      ...query,
      today,
      rememberedColumns,
      existing,
      agencies,
      places: site.settings.places,
    });
  }

  importFile(upload: Upload) {
    const { caller, site, query } = upload;
    return this.dataSource.transaction(async (manager) => {
      await lockReferenceData(manager, site.id);
      const preview = await this.previewImport(upload, manager);
      await saveRoster(manager, { roster: this.roster, agencies: this.agencies }, site.id, preview);
      await saveColumnChoices(manager, site.id, 'roster', preview.columns);
      const getIdsByChange = (changeKind: string) =>
        preview.rows.filter(({ change }) => change === changeKind).map(({ id }) => id);
      const detail = {
        added: getIdsByChange('add'),
        updated: getIdsByChange('update'),
        agencies: preview.agencies.map(({ id }) => id),
      };
      const auditEvent = { siteId: site.id, action: 'roster.import', subject: query.fileName, detail };
      await this.audit.record(caller, auditEvent, manager);
      return preview;
    });
  }

  async exportCsv(siteId: string) {
    return writeRoster(...(await this.loadRosterAndAgencies(siteId)));
  }

  async exportWorkbook(siteId: string) {
    return writeRosterWorkbook(...(await this.loadRosterAndAgencies(siteId)));
  }

  private async loadRosterAndAgencies(siteId: string, manager = this.dataSource.manager) {
    return [await this.roster.list(siteId, manager), await this.agencies.list(siteId, manager)] as const;
  }
}
