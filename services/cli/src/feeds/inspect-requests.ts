import type { Command } from 'commander';
import type { ReadingContext } from '#clinical';
import { readFhirFile } from '#fhir';
import { readHl7, splitFile } from '#hl7';
import { previewRequests, toIncomingMessage } from '#services/ingest/preview';
import { formatTable, sanitizeForTerminal, printResult } from '../output.js';
import type { FeedFile } from './feed-file.js';

const HEADER = ['Start (UTC)', 'Minutes', 'Class', 'Status', 'Language', 'Interpreter', 'Location'];

export async function inspectRequests(
  { path, format, open }: FeedFile,
  baseContext: ReadingContext,
  now: Date,
  command: Command,
) {
  const context = { ...baseContext, now: now.getTime() };
  async function* readHl7Messages() {
    for await (const bytes of splitFile(open(), path)) yield toIncomingMessage(readHl7(bytes, context, context.now));
  }
  const preview = await previewRequests(
    format === 'fhir' ? readFhirFile(open, path, context) : readHl7Messages(),
    context,
    now,
  );
  const formatInstant = (instant: string | null) => instant?.replace('.000Z', 'Z') ?? null;
  // Ids are random on each run, so they are omitted to keep outputs comparable.
  const requests = preview.requests.map(({ requestId, patientId, parentRequestId, enteredBy, ...request }) => ({
    ...request,
    ...{
      start: formatInstant(request.start),
      end: formatInstant(request.end),
      bookedAt: formatInstant(request.bookedAt),
    },
    emergencyArrivalAt: formatInstant(request.emergencyArrivalAt),
  }));
  printResult(command, { requests, warnings: preview.warnings }, ({ warnings }) => {
    const rows = requests.map((request) => [
      request.start,
      request.minutes,
      request.class,
      request.status,
      request.language,
      request.interpreter,
      request.location,
    ]);
    const table = rows.length > 0 ? formatTable(HEADER, rows) : 'The file leaves no request for an interpreter.';
    return [table, ...(warnings.length > 0 ? ['', ...warnings.map(sanitizeForTerminal)] : [])].join('\n');
  });
}
