import type { Command } from 'commander';
import { feedSettingsSchema, type InspectEntry, toInspectEntry, type ReadingContext } from '#clinical';
import { readFhirFile } from '#fhir';
import { readHl7, splitFile } from '#hl7';
import { InputError } from '#input';
import { isTimeZone, getSystemTimeZone } from '#time';
import { readJsonFile } from '../user-file.js';
import { type FeedFile, openFeedFile } from './feed-file.js';
import { printList } from './list-printer.js';

export interface InspectFlags {
  timezone?: string;
  settings?: string;
  requests?: boolean;
  now?: Date;
}

type Entry = InspectEntry & { type: string; controlId: string };

export async function inspectFile(path: string, flags: InspectFlags, command: Command): Promise<void> {
  const settings = await readSettings(flags.settings);
  // The zone is the site's, as in `serve`: a feed's own zone is among its settings.
  const context = { settings, siteTimeZone: flags.timezone ?? settings.timeZone ?? getDefaultTimeZone() };
  if (flags.now && !flags.requests) throw new InputError('--now goes with --requests');
  const file = await openFeedFile(path);
  if (file.format === 'other') throw new InputError(`${path}: neither HL7 v2, which begins with MSH, nor FHIR as JSON`);
  if (flags.requests)
    return (await import('./inspect-requests.js')).inspectRequests(file, context, flags.now ?? new Date(), command);
  await printList(command, readEntries(file, context), {
    header: ['#', 'Type', 'Kind', 'Class', 'Status', 'Start (UTC)', 'Minutes', 'Language', 'Interpreter', 'Warnings'],
    toRow: (entry, position) => [
      ...[position, entry.type, entry.kind, entry.class, entry.status, entry.start, entry.minutes],
      ...[entry.language, entry.interpreter, entry.warnings.join('. ')],
    ],
    whenEmpty: 'The file holds no HL7 message, and no Patient, Appointment or Encounter.',
  });
}

async function* readEntries({ path, format, open }: FeedFile, context: ReadingContext): AsyncGenerator<Entry> {
  if (format === 'fhir') {
    for await (const { type, controlId, update } of readFhirFile(open, path, context)) {
      yield { type, controlId, ...toInspectEntry(update) };
    }
    return;
  }
  for await (const bytes of splitFile(open(), path)) {
    const { header, update } = readHl7(bytes, context);
    yield { type: header.type, controlId: header.controlId, ...toInspectEntry(update) };
  }
}

/** The file holds the settings themselves, or a whole feed. */
async function readSettings(path: string | undefined) {
  const document = path ? await readJsonFile(path, 1) : {};
  const isFeed = typeof document === 'object' && document !== null && 'settings' in document;
  const parsed = feedSettingsSchema.safeParse(isFeed ? document.settings : document);
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues.map((issue) => [issue.path.join('.'), issue.message].filter(Boolean).join(': '));
  throw new InputError(`${path}: ${problems.join('; ')}`);
}

function getDefaultTimeZone(): string {
  const configured = process.env.DRAGOMAN_TIMEZONE?.trim();
  const zone = configured || getSystemTimeZone();
  if (isTimeZone(zone)) return zone;
  throw new InputError('DRAGOMAN_TIMEZONE must be an IANA zone, such as America/Chicago');
}
