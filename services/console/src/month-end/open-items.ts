import type { OpenItem } from '#api';
import type { Ledger, PeriodFigures } from '#billing';
import { pluralize } from '#format';
import { AgencyRepository, type Site } from '#reference';
import { getUnitSetting } from '#staffing';
import { sum } from '#statistics';
import { type BillSummary, hasBills, listBills } from '#tables/forecasting';
import { getMonthRange, isInDateRange } from '#time';
import { getAgencyName } from '../evening/order.reader.js';
import type { PeriodContext } from './period.reader.js';

const MAX_LISTED_NAMES = 8;

function formatNames(names: string[]): string {
  const omittedCount = names.length - MAX_LISTED_NAMES;
  return names.slice(0, MAX_LISTED_NAMES).join(', ') + (omittedCount > 0 ? ` and ${omittedCount} more` : '');
}

/** Returns an empty list at a site that has no cost centers, and so does not charge back. */
function listUnitsWithoutCostCenter({ settings }: Site, ledgers: Ledger[]): string[] {
  if (settings.units.every(({ costCenter }) => costCenter === null)) return [];
  const sessions = ledgers
    .flatMap((ledger) => ledger.sessions)
    .filter(({ status, unit }) => status === 'served' && unit);
  const locations = new Map(
    sessions.map(({ unit, facility }) => [facility ? `${unit} (${facility})` : `${unit}`, { unit, facility }]),
  );
  return [...locations]
    .flatMap(([name, location]) => (getUnitSetting(settings, location, 'costCenter') ? [] : name))
    .sort();
}

/** Returns the vendors and agencies with charges on a date that none of their bills covers. */
async function listUnbilledPayees({ manager, site }: PeriodContext, ledgers: Ledger[], bills: BillSummary[]) {
  // A site that has never checked a bill is not asked for one.
  if (!(await hasBills(manager, site.id))) return [];
  const agencies = await new AgencyRepository(manager.connection).list(site.id, manager);
  const names = ledgers.flatMap(({ date, charges, sessions }) => {
    const dateBills = bills.filter((bill) => isInDateRange(bill, date));
    const agencyIds = charges
      .flatMap(({ agencyId }) => agencyId ?? [])
      .filter((id) => !dateBills.some(({ payeeKind, payeeId }) => payeeKind === 'agency' && payeeId === id));
    const vendorNames = sessions
      .flatMap(({ vendorName, chargeBasis }) => (chargeBasis === 'owed' ? (vendorName ?? []) : []))
      .filter((name) => !dateBills.some(({ payeeName }) => payeeName === name));
    return [...agencyIds.map((id) => getAgencyName(agencies, id)), ...vendorNames];
  });
  return [...new Set(names)].sort();
}

/** Lists what would change the figures of a month if it were settled after closing. */
export async function readOpenItems(
  context: PeriodContext,
  month: string,
  ledgers: Ledger[],
  { timesheets }: PeriodFigures,
): Promise<OpenItem[]> {
  const { manager, site } = context;
  const bills = await listBills(manager, site.id, getMonthRange(month));
  const unsettledBills = bills.filter(({ openCount }) => openCount > 0);
  const findingCount = sum(unsettledBills.map(({ openCount }) => openCount));
  const payees = await listUnbilledPayees(context, ledgers, bills);
  const unconfirmedCount = ledgers
    .flatMap(({ sessions }) => sessions)
    .filter(({ source, status }) => source === 'dispatch' && status === 'unconfirmed').length;
  const untimedShifts = timesheets.filter(({ unconfirmedMinutes }) => unconfirmedMinutes > 0);
  const units = listUnitsWithoutCostCenter(site, ledgers);
  const items: OpenItem[] = [
    {
      kind: 'unconfirmed-sessions',
      count: unconfirmedCount,
      message: `Record the outcome of ${pluralize(unconfirmedCount, 'unconfirmed session')}.`,
    },
    {
      kind: 'unconfirmed-hours',
      count: untimedShifts.length,
      message: `Enter the session times that would add payable hours to ${pluralize(untimedShifts.length, 'shift')}: ${formatNames(untimedShifts.map(({ name, date }) => `${name} on ${date}`))}.`,
    },
    {
      kind: 'bill-findings',
      count: findingCount,
      message: `Dispute or accept ${pluralize(findingCount, 'finding')} on the bills from ${formatNames([...new Set(unsettledBills.map(({ payeeName }) => payeeName))])}.`,
    },
    {
      kind: 'missing-bills',
      count: payees.length,
      message: `Check the bills from ${formatNames(payees)}. Until then, the charges are those that your records expect.`,
    },
    {
      kind: 'units-without-cost-center',
      count: units.length,
      message: `Give a cost center to ${pluralize(units.length, 'unit')}: ${formatNames(units)}.`,
    },
  ];
  return items.filter(({ count }) => count > 0);
}
