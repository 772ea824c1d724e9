import { writeFile } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import type { Command } from 'commander';
import { type BillDetail, formatDisputesCsv, type PayeeReference, reconcileBill } from '#bills';
import { BILL_LIMITS } from '#department-files';
import { formatDollars, pluralize } from '#format';
import { InputError } from '#input';
import { DEFAULT_SITE_ID } from '#reference';
import type { DateOrder } from '#tabular';
import { recordAuditEntry } from '../command-audit.js';
import { createImportContext } from '../forecast/history-import.js';
import { withRuntime } from '../host/runtime.js';
import { printResult, sanitizeForTerminal } from '../output.js';
import { readUserFile, toFileError } from '../user-file.js';
import { showStage } from '../command-progress.js';

const MAX_PRINTED_FINDINGS = 50;

export interface ReconcileFlags {
  vendor?: string;
  agency?: string;
  site?: string;
  disputes?: string;
  dryRun?: boolean;
  dateOrder?: DateOrder;
  column?: Record<string, string>;
  sheet?: string;
}

function getPayee({ vendor, agency }: ReconcileFlags): PayeeReference {
  if (vendor !== undefined) return { kind: 'vendor', id: vendor };
  if (agency !== undefined) return { kind: 'agency', id: agency };
  throw new InputError('say who sent the bill: pass --vendor ID or --agency ID');
}

function describeBill(bill: BillDetail & { saved: boolean }): string {
  const { fileName, payeeName, from, to, lineCount, matchedCount, billed, expected, disputed, findings } = bill;
  const findingLines = findings
    .toSorted((left, right) => Math.abs(right.amount) - Math.abs(left.amount))
    .slice(0, MAX_PRINTED_FINDINGS)
    .map(
      ({ row, sheet, kind, amount, detail, settlement }) =>
        `  Row ${row}${sheet ? ` of ${sheet}` : ''}, ${kind}, ${formatDollars(amount)}${settlement ? `, ${settlement.decision}` : ''}: ${detail}`,
    );
  const omittedCount = findings.length - findingLines.length;
  return [
    `${fileName}: ${payeeName}, ${from} to ${to}; ${matchedCount} of ${pluralize(lineCount, 'line')} matched`,
    `Billed ${formatDollars(billed)}, expected ${formatDollars(expected)}, disputed ${formatDollars(disputed)}`,
    findings.length === 0 ? 'No findings.' : `${pluralize(findings.length, 'finding')}, largest first:`,
    ...findingLines,
    ...(omittedCount > 0 ? [`  and ${omittedCount} more; --json lists them all`] : []),
    ...bill.warnings,
    ...(bill.saved ? [] : ['A dry run, so nothing was saved.']),
  ]
    .map(sanitizeForTerminal)
    .join('\n');
}

export async function runReconcile(path: string, flags: ReconcileFlags, command: Command): Promise<void> {
  const payee = getPayee(flags);
  const { disputes: disputesPath, dryRun, dateOrder, sheet, column: columns } = flags;
  if (disputesPath !== undefined && resolve(disputesPath) === resolve(path))
    throw new InputError(`--disputes ${disputesPath} would overwrite the bill`);
  const bytes = await readUserFile(path, BILL_LIMITS.maxMegabytes);
  showStage(`Checking ${path}`);
  const { bill, timeZone } = await withRuntime(async (runtime) => {
    const site = await runtime.sites.get(flags.site ?? DEFAULT_SITE_ID);
    const reconciled = await reconcileBill(runtime.dataSource, site, bytes, basename(path), {
      ...{ payee, dryRun, dateOrder, sheet, columns, ...createImportContext(runtime) },
      alongside: (manager, { id, fileName, payeeId, billed, expected }) => {
        const detail = { fileName, payeeId, billed, expected };
        return recordAuditEntry(runtime, manager, { siteId: site.id, action: 'bill.reconcile', subject: id, detail });
      },
    });
    return { bill: reconciled, timeZone: site.timeZone };
  });
  if (disputesPath !== undefined) {
    await writeFile(disputesPath, formatDisputesCsv(bill, timeZone)).catch((error: unknown) => {
      throw toFileError(disputesPath, error);
    });
  }
  printResult(command, { ...bill, saved: !dryRun }, describeBill);
}
