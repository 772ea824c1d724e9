import { Controller } from '@nestjs/common';
import { type RouteCall, Route } from '../http/route-decorator.js';
import { formatChargebackCsv, formatTimesheetsCsv } from './month-end-csv.js';
import { MonthEndService } from './month-end-service.js';

@Controller()
export class MonthEndController {
  constructor(private readonly monthEnd: MonthEndService) {}

  @Route('GET /sites/:siteId/months/:month')
  readMonth({ site, params }: RouteCall<'GET /sites/:siteId/months/:month'>) {
    return this.monthEnd.readMonth(site, params.month);
  }

  @Route('GET /sites/:siteId/months/:month/chargeback.csv')
  async exportChargeback({ site, params: { month } }: RouteCall<'GET /sites/:siteId/months/:month/chargeback.csv'>) {
    const content = formatChargebackCsv(await this.monthEnd.readMonth(site, month));
    return { fileName: `chargeback-${month}.csv`, content };
  }

  @Route('POST /sites/:siteId/months/:month/close')
  closeMonth({ caller, site, params, body }: RouteCall<'POST /sites/:siteId/months/:month/close'>) {
    return this.monthEnd.closeMonth(caller, site, params.month, body);
  }

  @Route('GET /sites/:siteId/timesheets')
  readTimesheets({ site, query }: RouteCall<'GET /sites/:siteId/timesheets'>) {
    return this.monthEnd.readTimesheets(site, query);
  }

  @Route('GET /sites/:siteId/timesheets.csv')
  async exportTimesheets({ site, query }: RouteCall<'GET /sites/:siteId/timesheets.csv'>) {
    const content = formatTimesheetsCsv(await this.monthEnd.readTimesheets(site, query), site.timeZone);
    return { fileName: `timesheets-${query.from}-to-${query.to}.csv`, content };
  }
}
