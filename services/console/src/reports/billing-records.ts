import type { EntityManager } from 'typeorm';
import type { BillingRecords } from '#billing';
import type { Site } from '#reference';
import { listAdjustments } from '#tables/console';
import { listWorkedShifts } from '#tables/dispatcher';
import { listBilledAmounts } from '#tables/forecasting';
import { listOrderLinesWithReference, listPlannedDays } from '#tables/optimizer';
import type { DateRange } from '#time';
import { readSessionRecords } from './session-records.js';

/** Reads what prices the shifts, which is all that an invoice needs. Shifts after `today` are omitted. */
export async function readPayRecords(
  manager: EntityManager,
  site: Site,
  range: DateRange,
  today: string,
): Promise<BillingRecords> {
  return {
    shifts: await listWorkedShifts(manager, site.id, { ...range, to: range.to < today ? range.to : today }),
    lines: await listOrderLinesWithReference(manager, site.id, range),
    adjustments: await listAdjustments(manager, site.id, range),
    plans: [],
    sessions: [],
  };
}

/** Reads the input of `buildLedgers`, for the reports and for month end. */
export async function readBillingRecords(
  manager: EntityManager,
  site: Site,
  range: DateRange,
  today: string,
): Promise<BillingRecords> {
  return {
    ...(await readPayRecords(manager, site, range, today)),
    plans: await listPlannedDays(manager, site.id, range),
    billed: await listBilledAmounts(manager, site.id, range),
    sessions: await readSessionRecords(manager, site, range),
  };
}
