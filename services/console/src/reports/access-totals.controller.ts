import { Controller } from '@nestjs/common';
import type { AccessTotal, AccessTotals } from '#api';
import { getLanguageName } from '#languages';
import type { Site } from '#reference';
import { writeCsv } from '#tabular';
import type { DateRange } from '#time';
import { type RouteCall, Route } from '../http/route-decorator.js';
import { calculateAccessTotals, toCountedSession } from './access-totals.js';
import { ReportReader } from './report.reader.js';

const COLUMNS: Record<string, keyof AccessTotal> = {
  proven: 'proven',
  unconfirmed: 'presumed',
  'not served': 'unserved',
  waived: 'waived',
  'no-shows': 'noShows',
  'logged calls': 'loggedCalls',
  minutes: 'minutes',
  'within target': 'withinTarget',
  'share within target': 'share',
  'assessed against target': 'assessed',
  'other logged sessions': 'loggedSessions',
};

@Controller()
export class AccessTotalsController {
  constructor(private readonly reports: ReportReader) {}

  @Route('GET /sites/:siteId/reports/language-access/totals')
  read({ site, query }: RouteCall<'GET /sites/:siteId/reports/language-access/totals'>) {
    return this.readTotals(site, query);
  }

  @Route('GET /sites/:siteId/reports/language-access/totals.csv')
  async export({ site, query }: RouteCall<'GET /sites/:siteId/reports/language-access/totals.csv'>) {
    const content = formatTotalsCsv(await this.readTotals(site, query));
    return { fileName: `language-access-totals-${query.from}-to-${query.to}.csv`, content };
  }

  private async readTotals(site: Site, range: DateRange): Promise<AccessTotals> {
    const batches = await Array.fromAsync(this.reports.readAccessLogBatches(site, range), (records) =>
      records.map(toCountedSession),
    );
    return calculateAccessTotals(site.settings, batches.flat());
  }
}

function formatTotalsCsv({ all, byClass, byLanguage, byUnit, byMode }: AccessTotals): string {
  const language = byLanguage.map((total) => ({ ...total, key: total.key && getLanguageName(total.key) }));
  const groups: Record<string, AccessTotal[]> = { all: [all], class: byClass, language, unit: byUnit, mode: byMode };
  const rows = Object.entries(groups).flatMap(([dimension, totals]) =>
    totals.map((total) => [dimension, total.key, ...Object.values(COLUMNS).map((column) => total[column])]),
  );
  return writeCsv(['by', 'name', ...Object.keys(COLUMNS)], rows);
}
