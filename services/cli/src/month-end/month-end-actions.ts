import { writeFile } from 'node:fs/promises';
import type { Command } from 'commander';
import { dateRange, type MonthEnd, type Timesheets } from '#api';
import type { ChargebackRow, TimesheetEntry } from '#billing';
import { formatDollars, pluralize } from '#format';
import { InputError } from '#input';
import type { Site } from '#reference';
import {
  ApiError,
  COMMAND_LINE,
  createMonthEndService,
  formatChargebackCsv,
  formatTimesheetsCsv,
} from '#services/console/cli';
import { sum } from '#statistics';
import { addMonths, type DateRange, formatMonth, toLocalDate, toMonth } from '#time';
import type { DatabaseAccess } from '../host/database-access.js';
import { showStage } from '../command-progress.js';
import { withRuntime } from '../host/runtime.js';
import { formatTable, printResult, sanitizeForTerminal } from '../output.js';
import { toFileError } from '../user-file.js';

export interface MonthFlags {
  site: string;
  month?: string;
  acceptOpenItems?: boolean;
  out?: string;
}

export type TimesheetFlags = DateRange & Pick<MonthFlags, 'site' | 'out'>;

type Action<Result> = (service: ReturnType<typeof createMonthEndService>, site: Site, month: string) => Promise<Result>;

function withMonthEnd<Result>(
  flags: MonthFlags,
  action: Action<Result>,
  access: DatabaseAccess = 'read',
): Promise<Result> {
  return withRuntime(
    async (runtime) => {
      const site = await runtime.sites.get(flags.site);
      const month = flags.month ?? addMonths(toMonth(toLocalDate(runtime.clock.now(), site.timeZone)), -1);
      showStage('Reading the records');
      return action(createMonthEndService(runtime), site, month);
    },
    { access },
  );
}

async function writeOutput(path: string, content: string): Promise<void> {
  await writeFile(path, content).catch((error: unknown) => Promise.reject(toFileError(path, error) as Error));
}

export async function runMonthStatus(flags: MonthFlags, command: Command): Promise<void> {
  printResult(
    command,
    await withMonthEnd(flags, (service, site, month) => service.readMonth(site, month)),
    describeMonth,
  );
}

export async function runMonthClose(flags: MonthFlags, command: Command): Promise<void> {
  try {
    const closed = await withMonthEnd(
      flags,
      (service, site, month) => service.closeMonth(COMMAND_LINE, site, month, flags),
      'update',
    );
    printResult(command, closed, describeMonth);
  } catch (error) {
    throw error instanceof ApiError ? new InputError(sanitizeForTerminal(error.message)) : error;
  }
}

export async function runChargeback(flags: MonthFlags, command: Command): Promise<void> {
  const monthEnd = await withMonthEnd(flags, (service, site, month) => service.readMonth(site, month));
  if (flags.out) await writeOutput(flags.out, formatChargebackCsv(monthEnd));
  const { month, status, chargeback, adjustments } = monthEnd;
  const rows: (ChargebackRow & { month?: string })[] = [...chargeback.rows, ...adjustments.chargeback];
  const table = formatTable(
    ['Cost center', 'Facility', 'Minutes', 'Direct', 'Unused time and fees', 'Total', 'Corrects'],
    rows.map((row) => [
      ...[row.costCenter ?? '(none)', row.facility, row.minutes],
      ...[row.direct, row.shared, row.total].map((amount) => formatDollars(amount)),
      row.month ?? null,
    ]),
  );
  const result = { month, status, ...chargeback, adjustments: adjustments.chargeback };
  printResult(command, result, () => `${table}\n\n${describeMonth(monthEnd)}`);
}

export async function runTimesheets({ from, to, ...flags }: TimesheetFlags, command: Command): Promise<void> {
  const [issue] = dateRange.safeParse({ from, to }).error?.issues ?? [];
  if (issue) throw new InputError(`--${String(issue.path[0])} ${issue.message}`);
  const timesheets = await withMonthEnd(flags, async (service, site) => {
    const result = await service.readTimesheets(site, { from, to });
    if (flags.out) await writeOutput(flags.out, formatTimesheetsCsv(result, site.timeZone));
    return result;
  });
  printResult(command, timesheets, describeTimesheets);
}

function describeMonth({ month, status, closedAt, closedBy, openItems, chargeback, adjustments }: MonthEnd): string {
  const states = {
    closed: `was closed at ${closedAt} by ${closedBy}`,
    open: openItems.length > 0 ? 'has open items' : 'is ready to close',
    'in-progress': 'has not ended',
  };
  const adjustmentCount = adjustments.chargeback.length + adjustments.timesheets.length;
  const adjustedDollars = formatDollars(sum(adjustments.chargeback.map(({ total }) => total)));
  return [
    `${formatMonth(month)} ${states[status]}.`,
    ...openItems.map(({ message }) => `- ${message}`),
    `Billed and owed: ${formatDollars(chargeback.total)}. Estimated, and not charged back: ${formatDollars(chargeback.estimated)}.`,
    ...(adjustmentCount > 0
      ? [`${pluralize(adjustmentCount, 'adjustment')} to closed months: ${adjustedDollars}.`]
      : []),
  ]
    .map(sanitizeForTerminal)
    .join('\n');
}

function describeTimesheets({ items, adjustments }: Timesheets): string {
  const entriesByEmployee = Map.groupBy<string, TimesheetEntry>(
    [...items, ...adjustments],
    ({ interpreterId }) => interpreterId,
  );
  if (entriesByEmployee.size === 0) return 'No employee has an ended shift in this pay period.';
  const fields = [
    'regularMinutes',
    'overtimeMinutes',
    'callOutMinutes',
    'payableMinutes',
    'unconfirmedMinutes',
  ] as const;
  return formatTable(
    ['Employee', 'Name', 'Regular h', 'Overtime h', 'Call-out h', 'Payable h', 'Unconfirmed h', 'Pay beyond salary'],
    [...entriesByEmployee].map(([id, entries]) => [
      ...[id, entries[0].name],
      ...fields.map((field) => (sum(entries.map((entry) => entry[field])) / 60).toFixed(2)),
      formatDollars(sum(entries.map(({ pay }) => pay))),
    ]),
  );
}
