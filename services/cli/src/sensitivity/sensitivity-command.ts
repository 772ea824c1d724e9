import { writeFile } from 'node:fs/promises';
import type { Command } from 'commander';
import { runSensitivity, type SensitivityOptions, type SensitivityResult } from '#planning';
import { formatTable, sanitizeForTerminal, printResult } from '../output.js';
import type { DayFlags } from '../planning/planning-flags.js';
import { readDayFile, withSolveContext } from '../planning/solve-context.js';
import { toFileError } from '../user-file.js';
import { renderReport } from './sensitivity-report.js';
import { buildSensitivityNotes, SWEEP_TITLES, buildSweepTable } from './sweep-table.js';

type SensitivityFlags = DayFlags & SensitivityOptions & { html?: string };

export async function runSensitivityCommand(path: string, flags: SensitivityFlags, command: Command): Promise<void> {
  const { seed, samples, validation, pinIn, pinOut, dispatch, html } = flags;
  const dayFile = await readDayFile(path);
  const options = { seed, samples, validation, pinIn, pinOut, dispatch };
  const result = await withSolveContext(flags, (context) => runSensitivity(dayFile, options, context));
  // Printed first, so that a report which cannot be written does not lose the figures.
  printResult(command, result, describeSensitivity);
  if (html === undefined) return;
  await writeFile(html, renderReport(result)).catch((error: unknown) => {
    throw toFileError(html, error);
  });
  process.stderr.write(`Wrote the report to ${sanitizeForTerminal(html)}\n`);
}

function describeSensitivity(result: SensitivityResult): string {
  const tables = result.sweeps.map((sweep) => {
    const { header, rows } = buildSweepTable(sweep);
    return `${SWEEP_TITLES[sweep.parameter]}\n${formatTable(header, rows)}`;
  });
  return [`Sensitivity of the plan for ${result.date}`, ...tables, buildSensitivityNotes(result).join('\n')].join(
    '\n\n',
  );
}
