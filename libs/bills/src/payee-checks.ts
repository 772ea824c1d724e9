import type { EntityManager } from 'typeorm';
import {
  type BillLine,
  buildLedgers,
  checkAgencyBill,
  type CheckedLine,
  checkVendorBill,
  type LineCheck,
} from '#billing';
import { pluralize } from '#format';
import type { Agency, Interpreter, Site, Vendor } from '#reference';
import { listMatchableVisits, listWorkedShifts } from '#tables/dispatcher';
import { listDepartmentSessions } from '#tables/forecasting';
import { listOrderLinesWithReference } from '#tables/optimizer';
import { addDays, type DateRange } from '#time';
import { findLineVendor, getCallRate, priceUnorderedLine } from './contract-prices.js';

/** A smaller offset is within the tolerance of matching, and is neither reported nor corrected in the stored calls. */
const MIN_CORRECTED_OFFSET_MINUTES = 5;

export interface PayeeCheckInput {
  lines: BillLine[];
  earlierLines: CheckedLine[];
  range: DateRange;
}

export interface PayeeCheck {
  checks: LineCheck[];
  clockOffsetMinutes: number;
  warnings: string[];
}

function findFirstDate(records: { date: string }[]): string | null {
  return (
    records
      .map(({ date }) => date)
      .sort()
      .at(0) ?? null
  );
}

function describeUnrecordedLines(lines: BillLine[], firstRecordDate: string | null): string[] {
  const lineCount = lines.filter(({ date }) => firstRecordDate === null || date < firstRecordDate).length;
  return lineCount === 0
    ? []
    : [
        `The site has no records for the dates of ${pluralize(lineCount, 'line')}. Only prices and duplicates were checked there.`,
      ];
}

/** `vendors` are the entries of one company. */
export async function checkVendorLines(
  manager: EntityManager,
  site: Site,
  vendors: Vendor[],
  { lines, earlierLines, range }: PayeeCheckInput,
): Promise<PayeeCheck> {
  const paddedRange = { from: addDays(range.from, -1), to: addDays(range.to, 1) };
  const visits = await listMatchableVisits(manager, site, paddedRange);
  const logged = await listDepartmentSessions(manager, site, paddedRange);
  const loggedByVisit = new Map(logged.map((session) => [session.visitId, session]));
  const sessions = [
    ...visits.map((visit) => ({ ...visit, minutes: visit.minutes ?? loggedByVisit.get(visit.id)?.minutes ?? null })),
    ...logged.filter(({ visitId }) => visitId === null),
  ];
  const firstRecordDate = findFirstDate(sessions);
  const { checks, clockOffsetMinutes: offset } = checkVendorBill({
    ...{ lines, earlierLines, sessions, firstRecordDate },
    getRate: (line) => getCallRate(site, vendors, line),
  });
  const clockOffsetMinutes = Math.abs(offset) >= MIN_CORRECTED_OFFSET_MINUTES ? offset : 0;
  const otherModeLine = lines.find((line) => line.fee === null && line.mode !== findLineVendor(vendors, line).mode);
  const warnings = [
    clockOffsetMinutes !== 0 &&
      `The bill’s times are ${Math.abs(offset)} minutes ${offset > 0 ? 'ahead of' : 'behind'} the site’s records, and were moved to agree.`,
    otherModeLine &&
      `${vendors[0].name} has no ${otherModeLine.mode} rate, so those lines were checked at its ${vendors[0].mode} rate. Add the rate in Settings, then check the bill again.`,
  ].filter((warning) => typeof warning === 'string');
  return { checks, clockOffsetMinutes, warnings: [...warnings, ...describeUnrecordedLines(lines, firstRecordDate)] };
}

export async function checkAgencyLines(
  manager: EntityManager,
  site: Site,
  { agency, roster, today }: { agency: Agency; roster: readonly Interpreter[]; today: string },
  { lines, earlierLines, range }: PayeeCheckInput,
): Promise<PayeeCheck> {
  const orderLines = await listOrderLinesWithReference(manager, site.id, range);
  const shifts = await listWorkedShifts(manager, site.id, { ...range, to: range.to < today ? range.to : today });
  const languagesById = new Map<string, readonly string[]>([
    ...roster.map(({ id, languages }) => [id, languages] as const),
    ...orderLines.map(({ interpreterId, languages }) => [interpreterId, languages] as const),
  ]);
  const charges = buildLedgers({ plans: [], sessions: [], lines: orderLines, shifts }, today)
    .flatMap((ledger) => ledger.charges)
    .filter(({ agencyId }) => agencyId === agency.id)
    .map((charge) => ({ ...charge, languages: languagesById.get(charge.interpreterId) ?? [] }));
  const firstRecordDate = findFirstDate([...orderLines, ...shifts]);
  const checks = checkAgencyBill({
    ...{ lines, earlierLines, charges, firstRecordDate },
    getContractPrice: (line) => priceUnorderedLine(site, agency, roster, line),
  });
  return { checks, clockOffsetMinutes: 0, warnings: describeUnrecordedLines(lines, firstRecordDate) };
}
