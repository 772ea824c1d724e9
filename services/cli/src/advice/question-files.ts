import { basename } from 'node:path';
import { type AdviceInput, DEFAULT_ADVICE_PRICES } from '#advice';
import { readRoster, ROSTER_LIMITS } from '#department-files';
import { DEFAULT_SITE_ID } from '#reference';
import { createRowsError } from '#tabular';
import { getSystemTimeZone } from '#time';
import { type HistoryFlags, readHistoryFile } from '../forecast/history-file.js';
import { applySettingsChanges, createSiteFile, readSettingsChanges } from '../setup/settings-file.js';
import { readUserFile } from '../user-file.js';

export interface QuestionFlags extends HistoryFlags {
  roster: string;
  rosterColumn?: Record<string, string>;
  settings?: string;
  staffPerHour?: number;
}

/** Returns the keys of `value` at every depth. */
function listKeys(value: unknown): string[] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, child]) => [key, ...listKeys(child)]);
}

async function readSite(flags: QuestionFlags, hasTimeZoneFlag: boolean) {
  const defaults = createSiteFile(DEFAULT_SITE_ID, flags.timezone || getSystemTimeZone());
  const changes = flags.settings ? await readSettingsChanges(flags.settings) : {};
  const { id, name, timeZone, settings, agencies } = applySettingsChanges(defaults, changes, flags.settings ?? '');
  return {
    site: { id, name, timeZone: hasTimeZoneFlag ? defaults.timeZone : timeZone, settings },
    agencies,
    hasHours: Object.hasOwn(changes.settings ?? {}, 'horizon'),
    givenSettings: listKeys(changes.settings),
    siteName: changes.name === undefined ? undefined : name,
  };
}

/**
 * `hasTimeZoneFlag` is true if `--timezone` was given. The flag overrides the settings file; DRAGOMAN_TIMEZONE does not.
 */
export async function readQuestion(path: string, flags: QuestionFlags, hasTimeZoneFlag: boolean) {
  const { site, agencies, hasHours, givenSettings, siteName } = await readSite(flags, hasTimeZoneFlag);
  const log = await readHistoryFile(path, { ...flags, timezone: site.timeZone });
  const rosterBytes = await readUserFile(flags.roster, ROSTER_LIMITS.maxMegabytes);
  const readRosterAssuming = (agencyPerHour: number) =>
    readRoster(rosterBytes, flags.roster, {
      existing: [],
      agencies,
      dateOrder: flags.dateOrder,
      columns: flags.rosterColumn,
      assumedPay: { staffPerHour: flags.staffPerHour ?? DEFAULT_ADVICE_PRICES.staffPerHour, agencyPerHour },
    });
  const roster = await readRosterAssuming(DEFAULT_ADVICE_PRICES.agencyPerHour);
  if (roster.errors.length > 0)
    throw createRowsError(
      roster.errors,
      flags.roster,
      'Fix these rows, or say what a column holds with --roster-column.',
    );

  // A rate that follows the default is one that the file omits.
  const { rows: repricedRows } = await readRosterAssuming(2 * DEFAULT_ADVICE_PRICES.agencyPerHour);
  const assumedRateIds = roster.rows
    .filter(({ interpreter }, index) => interpreter.perHour !== repricedRows[index].interpreter.perHour)
    .map(({ id }) => id);

  // The report is shared, so notes omit directories. The warning about missing classes is dropped: the report has its
  // own.
  const formatNotes = (file: string, notes: string[]) =>
    notes.map((note) => `${basename(file)}: ${note.replace(`${file}, `, '')}`);
  const question: AdviceInput = {
    site,
    hasHours,
    givenSettings,
    assumedRateIds,
    roster: roster.rows.map(({ interpreter }) => interpreter),
    agencies: [...new Map([...agencies, ...roster.agencies].map((agency) => [agency.id, agency])).values()],
    sessions: log.sessions,
    cancelled: log.cancelled,
    hasClasses: log.hasClasses,
    isCallLog: log.isCallLog,
    staffPerHour: flags.staffPerHour,
    notes: [
      ...formatNotes(path, log.warnings.slice(log.hasClasses ? 0 : 1)),
      ...formatNotes(flags.roster, roster.warnings),
    ],
  };
  return { question, siteName, columns: { history: log.columns, roster: roster.columns } };
}
