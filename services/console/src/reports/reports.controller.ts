import { Controller } from '@nestjs/common';
import type { DateRange } from '#time';
import { readPage } from '../http/paging.js';
import { type RouteCall, Route } from '../http/route-decorator.js';
import { formatCostsCsv, formatInvoicesCsv, streamAccessLogCsv } from './report-csv.js';
import { ReportReader } from './report.reader.js';
import { getSortKey } from './session-records.js';

const buildFileName = (report: string, { from, to }: DateRange) => `${report}-${from}-to-${to}.csv`;

@Controller()
export class ReportsController {
  constructor(private readonly reports: ReportReader) {}

  @Route('GET /sites/:siteId/reports/costs')
  async readCosts({ site, query }: RouteCall<'GET /sites/:siteId/reports/costs'>) {
    return { items: await this.reports.readCosts(site, query) };
  }

  @Route('GET /sites/:siteId/reports/costs.csv')
  async exportCosts({ site, query }: RouteCall<'GET /sites/:siteId/reports/costs.csv'>) {
    return {
      fileName: buildFileName('costs', query),
      content: formatCostsCsv(await this.reports.readCosts(site, query)),
    };
  }

  @Route('GET /sites/:siteId/reports/invoices')
  async readInvoices({ site, query }: RouteCall<'GET /sites/:siteId/reports/invoices'>) {
    return this.reports.readInvoices(site, query);
  }

  @Route('GET /sites/:siteId/reports/invoices.csv')
  async exportInvoices({ site, query }: RouteCall<'GET /sites/:siteId/reports/invoices.csv'>) {
    return {
      fileName: buildFileName('invoices', query),
      content: formatInvoicesCsv((await this.reports.readInvoices(site, query)).items, site.timeZone),
    };
  }

  @Route('GET /sites/:siteId/reports/per-diems.csv')
  async exportPerDiems({ site, query }: RouteCall<'GET /sites/:siteId/reports/per-diems.csv'>) {
    const { perDiems: lines, perDiemAdjustments: adjustments } = await this.reports.readInvoices(site, query);
    return {
      fileName: buildFileName('per-diems', query),
      content: formatInvoicesCsv([{ agencyName: '', lines, adjustments }], site.timeZone),
    };
  }

  @Route('GET /sites/:siteId/reports/spending')
  async readSpending({ site, query }: RouteCall<'GET /sites/:siteId/reports/spending'>) {
    return { items: await this.reports.readSpending(site, query) };
  }

  @Route('GET /sites/:siteId/reports/language-access')
  readAccessLog({ site, query }: RouteCall<'GET /sites/:siteId/reports/language-access'>) {
    return readPage(
      query,
      (page) => this.reports.readAccessLogPage(site, page),
      (row) => getSortKey(row),
    );
  }

  @Route('GET /sites/:siteId/reports/language-access.csv')
  exportAccessLog({ site, query }: RouteCall<'GET /sites/:siteId/reports/language-access.csv'>) {
    const batches = this.reports.readAccessLogBatches(site, query);
    return { fileName: buildFileName('language-access', query), content: streamAccessLogCsv(batches, site.timeZone) };
  }
}
