import { Between, type EntityManager } from 'typeorm';
import {
  buildLedgers,
  buildTimesheets,
  calculateAdjustments,
  calculateChargeback,
  type Ledger,
  type PeriodAdjustments,
  type PeriodFigures,
} from '#billing';
import type { Site } from '#reference';
import { getUnitSetting } from '#staffing';
import { ClosedMonthRow } from '#tables/console';
import { listShiftSessions } from '#tables/dispatcher';
import { addMonths, type DateRange, getMonthRange, toLocalDate } from '#time';
import { readBillingRecords } from '../reports/billing-records.js';

/** A closed month is compared with its records for this long, which bounds the cost of reading an open month. */
const MAX_ADJUSTMENT_AGE_MONTHS = 12;

export interface PeriodContext {
  manager: EntityManager;
  site: Site;
  now: Date;
}

/** Calculates the figures of `range` from the records as they are now, with the cost centers in `units`. */
export async function readPeriod(
  { manager, site, now }: PeriodContext,
  range: DateRange,
  units = site.settings.units,
): Promise<{ ledgers: Ledger[]; figures: PeriodFigures }> {
  const today = toLocalDate(now, site.timeZone);
  const records = await readBillingRecords(manager, site, range, today);
  const shiftSessions = await listShiftSessions(manager, site.id, range);
  const ledgers = buildLedgers(records, today);
  const chargeback = calculateChargeback(ledgers, shiftSessions, (location) =>
    getUnitSetting({ units }, location, 'costCenter'),
  );
  return { ledgers, figures: { chargeback, timesheets: buildTimesheets(records, shiftSessions, { today, now }) } };
}

/** Returns the corrections that the open `month` carries: those to the closed months directly before it. */
export async function readAdjustments(context: PeriodContext, month: string): Promise<PeriodAdjustments> {
  const recentRows = await context.manager.findBy(ClosedMonthRow, {
    siteId: context.site.id,
    month: Between(addMonths(month, -MAX_ADJUSTMENT_AGE_MONTHS), addMonths(month, -1)),
  });
  const rowsByMonth = new Map(recentRows.map((row) => [row.month, row]));
  const posted = recentRows.map(({ adjustments }) => adjustments);
  const adjustments: PeriodAdjustments = { chargeback: [], timesheets: [] };
  for (let row = rowsByMonth.get(addMonths(month, -1)); row; row = rowsByMonth.get(addMonths(row.month, -1))) {
    const { figures } = await readPeriod(context, getMonthRange(row.month), row.units);
    const { chargeback, timesheets } = calculateAdjustments(row.month, figures, row.figures, posted);
    adjustments.chargeback.unshift(...chargeback);
    adjustments.timesheets.unshift(...timesheets);
  }
  return adjustments;
}
