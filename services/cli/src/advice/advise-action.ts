import { access, constants, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Command } from 'commander';
import { computeAdvice, type AdviceProgress, type AdviceSummary, buildAdviceSummary, renderAdvice } from '#advice';
import { formatPercent } from '#format';
import { ThreadRunner } from '#solver-pool';
import { describeColumns } from '../forecast/column-flag.js';
import { formatTable, sanitizeForTerminal, printResult } from '../output.js';
import { ProgressLine } from '../planning/progress-line.js';
import { toFileError } from '../user-file.js';
import { type QuestionFlags, readQuestion } from './question-files.js';

export interface AdviseFlags extends QuestionFlags {
  html?: string;
  effort: number;
  seed: number;
}

export async function runAdvise(path: string, flags: AdviseFlags, command: Command): Promise<void> {
  const { html, effort, seed } = flags;
  const { question, columns, siteName } = await readQuestion(
    path,
    flags,
    command.getOptionValueSource('timezone') === 'cli',
  );
  const rejectWithFileError = (error: unknown) => Promise.reject(toFileError(html ?? '', error) as Error);
  // Check the output directory before the slow replay.
  if (html) await access(dirname(html), constants.W_OK).catch(rejectWithFileError);
  process.stderr.write(`${sanitizeForTerminal(path)}\n${describeColumns(columns.history)}\n\n`);
  process.stderr.write(`${sanitizeForTerminal(flags.roster)}\n${describeColumns(columns.roster)}\n\n`);

  const line = new ProgressLine(process.stderr);
  const onProgress = process.stderr.isTTY ? line.show.bind(line) : createProgressLogger();
  const runner = new ThreadRunner();
  const advice = await computeAdvice(question, { effort, seed, runner, onProgress }).finally(() => runner.close());
  line.clear();
  if (html) await writeFile(html, renderAdvice(advice, siteName)).catch(rejectWithFileError);
  printResult(
    command,
    { ...advice, columns },
    () => formatAdviceSummary(buildAdviceSummary(advice)) + (html ? `\n\nWrote ${html}.` : ''),
  );
}

/** Reports progress to a non-terminal: one line per 25% of a stage. */
function createProgressLogger(): (progress: AdviceProgress) => void {
  let last = '';
  return ({ stage, done, total }) => {
    const text = `${stage}: ${formatPercent(Math.floor((4 * done) / total) / 4)}\n`;
    if (text !== last) process.stderr.write((last = text));
  };
}

function formatAdviceSummary({ basis, answers, cautions, tables, assumptions }: AdviceSummary): string {
  return [
    ...answers.map(({ headline, detail }) =>
      [`${headline}.`, ...detail.split('\n').map(sanitizeForTerminal)].join('\n  '),
    ),
    ...cautions.map((caution) => `Caution: ${sanitizeForTerminal(caution)}`),
    basis,
    ...tables.map(({ title, about, header, rows }) => `${title}\n${about}\n${formatTable(header, rows)}`),
    ['What was assumed', ...assumptions.map((text) => `- ${sanitizeForTerminal(text)}`)].join('\n'),
  ].join('\n\n');
}
