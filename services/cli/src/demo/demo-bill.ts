import { reconcileBill } from '#bills';
import type { Site } from '#reference';
import { generateVendorBill } from '#synthetic';
import { listVisitRecords } from '#tables/dispatcher';
import { listBills } from '#tables/forecasting';
import { getMinutesBetween, getMonthRange } from '#time';
import { createImportContext } from '../forecast/history-import.js';
import type { Runtime } from '../host/runtime.js';

const BILL_SEED = 31;
/** About this many errors are planted, whatever the number of calls. */
const ERROR_COUNT = 12;
const MAX_ERROR_SHARE = 0.2;

/** Adds the first vendor's synthetic bill for `month`, with planted errors, unless the month has a bill. */
export async function addDemoBill(runtime: Runtime, site: Site, month: string): Promise<void> {
  const { dataSource } = runtime;
  const range = getMonthRange(month);
  const vendor = site.settings.vendors.at(0);
  if (!vendor || (await listBills(dataSource.manager, site.id, range)).length > 0) return;
  const calls = (await listVisitRecords(dataSource.manager, site.id, range))
    .flatMap(({ vendorName, startedAt, endedAt, language, unit }) =>
      vendorName === vendor.name && startedAt && endedAt
        ? { startedAt, minutes: getMinutesBetween(startedAt, endedAt), language, unit }
        : [],
    )
    .sort((left, right) => left.startedAt.getTime() - right.startedAt.getTime());
  if (calls.length === 0) return;
  const { csv } = generateVendorBill(calls, {
    seed: BILL_SEED,
    timeZone: site.timeZone,
    pricePerMinute: vendor.pricePerMinute,
    errorShare: Math.min(MAX_ERROR_SHARE, ERROR_COUNT / calls.length),
  });
  await reconcileBill(dataSource, site, Buffer.from(csv), `synthetic-bill-${month}.csv`, {
    ...createImportContext(runtime),
    payee: { kind: 'vendor', id: vendor.id },
  });
}
