import type { Command } from 'commander';
import { clearStage } from './command-progress.js';

export function isJsonOutput(command: Command): boolean {
  return command.optsWithGlobals<{ json?: boolean }>().json === true;
}

/** Prints a command's result: the value itself with `--json`, else its description for people. */
export function printResult<T>(command: Command, result: T, describe: (result: T) => string): void {
  clearStage();
  process.stdout.write(`${isJsonOutput(command) ? JSON.stringify(result, null, 2) : describe(result)}\n`);
}

/** Aligns `rows` under `header`. Numeric columns are right-aligned. */
export function formatTable(header: string[], rows: (string | number | null)[][]): string {
  const body = rows.map((row) => row.map((cell) => sanitizeForTerminal(String(cell ?? ''))));
  const widths = header.map((title, column) =>
    body.reduce((maxWidth, row) => Math.max(maxWidth, row[column].length), title.length),
  );
  const isNumeric = header.map((_, column) => body.every((row) => /^([-−+]?\$?[\d,.]+ ?%?)?$/.test(row[column])));
  const pad = (cell: string, column: number) =>
    isNumeric[column] ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return [header, ...body].map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}

/** Replaces control characters, so that text from a file or feed cannot inject terminal escapes. */
export function sanitizeForTerminal(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}
