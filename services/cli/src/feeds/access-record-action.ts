import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import { type AccessRecordEncounter, accessRecordSearchSchema, type PatientAccessRecord } from '#api';
import { describeRecordedSession } from '#format';
import { InputError } from '#input';
import { parseInput } from '#reference';
import { searchAccessRecord } from '#services/console/cli';
import { COMMAND_LINE_ACTOR } from '#tables/console';
import { toLocalDate, toLocalTime } from '#time';
import { applyIngestBacklogOrWarn } from '../host/ingest-backlog.js';
import { withRuntime } from '../host/runtime.js';
import { formatTable, printResult, sanitizeForTerminal } from '../output.js';

export interface AccessRecordFlags {
  site: string;
  from?: string;
  to?: string;
}

const HEADER = ['Due', 'Held', 'Minutes', 'Type', 'Outcome', 'Mode', 'Interpreter', 'Credentials', 'Evidence'];

export async function printAccessRecord({ site, from, to }: AccessRecordFlags, command: Command): Promise<void> {
  const search = parseInput(
    accessRecordSearchSchema,
    { recordNumber: await readRecordNumber(), from, to },
    'the search',
  );
  const actor = { actor: COMMAND_LINE_ACTOR, address: null };
  const record = await withRuntime(
    async (runtime) => {
      await applyIngestBacklogOrWarn(runtime);
      return searchAccessRecord(runtime, actor, await runtime.sites.get(site), search);
    },
    { access: 'update' },
  );
  printResult(command, record, formatRecord);
}

/** An argument would be visible in the shell's history and the process list. */
async function readRecordNumber(): Promise<string> {
  if (process.stdin.isTTY) process.stderr.write('Record number: ');
  const lines = createInterface({ input: process.stdin });
  const first = await lines[Symbol.asyncIterator]().next();
  lines.close();
  if (first.done) throw new InputError('give the record number on standard input');
  return first.value;
}

function formatRecord(record: PatientAccessRecord): string {
  const { siteName, timeZone, from, to, patients, isExactMatch, retentionDays } = record;
  const period = from || to ? `, ${from ?? 'the first encounter'} to ${to ?? 'today'}` : '';
  const lines = [`Language access record, ${siteName}${period}. Times are in ${timeZone}.`];
  if (patients.length === 0) lines.push('No patient has this record number.');
  if (!isExactMatch) lines.push('The number matched only apart from letter case, separators or leading zeros.');
  for (const { id, issuers, recordCount, encounters } of patients) {
    const issuedBy = issuers.length > 0 ? `, with a number from ${issuers.join(', ').toUpperCase()}` : '';
    lines.push('', `Patient ${id}${issuedBy}${recordCount > 1 ? `, merged from ${recordCount} records` : ''}`);
    if (encounters.length === 0) lines.push('No encounter is recorded as needing an interpreter.');
    lines.push(...encounters.flatMap((encounter) => formatEncounter(record, encounter)));
  }
  lines.push('', `An encounter can be found for ${retentionDays} days.`);
  return lines.map(sanitizeForTerminal).join('\n');
}

function formatEncounter({ timeZone, languageNames }: PatientAccessRecord, encounter: AccessRecordEncounter): string[] {
  const { start, end, language, location, sessions, gaps, openSessionCount } = encounter;
  const formatTime = (instant: string | null) => (instant ? toLocalTime(new Date(instant), timeZone) : '?');
  const formatInstant = (instant: string) => `${toLocalDate(new Date(instant), timeZone)} ${formatTime(instant)}`;
  const period = [start, end].flatMap((instant) => (instant ? formatInstant(instant) : [])).join(' to ');
  const rows = sessions.map((session) => {
    const { outcome, interpreter, credentials } = describeRecordedSession(session);
    const { dueAt, startedAt, endedAt, minutes, type, mode, evidence } = session;
    const times = startedAt || endedAt ? `${formatTime(startedAt)}-${formatTime(endedAt)}` : null;
    const sources = evidence.map(({ description, at }) => `${description} at ${formatInstant(at)}`).join('; ');
    return [formatInstant(dueAt), times, minutes, type, outcome, mode, interpreter, credentials, sources || 'None'];
  });
  return [
    '',
    [period, encounter.class, language && languageNames[language], location].filter(Boolean).join(', '),
    ...(rows.length > 0 ? formatTable(HEADER, rows).split('\n') : ['No session is recorded.']),
    ...gaps.map(({ from, to }) => `Gap: no confirmed session or waiver on ${from}${to === from ? '' : ` to ${to}`}`),
    ...(openSessionCount > 0 ? [`Sessions waiting or in progress: ${openSessionCount}`] : []),
  ];
}
