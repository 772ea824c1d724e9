// How long `advise` takes, as a whole process, on a synthetic campus log.
// Usage: node bench/advice.mjs [--days N] [--baseline DIR]. The default is 7 days; a campus year is --days 365.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { addDays } from '#time';
import { runCheckout, printTable } from './planning-harness.mjs';

import { interpreterSchema, agencySchema } from '#reference';
import { writeRoster } from '#department-files';
import { CAMPUS_PROFILE, generateSessionLog } from '#synthetic';

const ZONE = 'America/Chicago';
const scratch = mkdtempSync(join(tmpdir(), 'dragoman-advice-'));
const FIRST_DATE = '2026-01-01';

function writeTempFile(name, content) {
  writeFileSync(join(scratch, name), content);
  return join(scratch, name);
}

function writeCampusFiles(firstDate, lastDate) {
  const hospital = { seed: 1, timeZone: ZONE, facility: 'MAIN', profile: CAMPUS_PROFILE };
  const roster = CAMPUS_PROFILE.generateRoster(1).map((person) => interpreterSchema.parse(person));
  const agencies = CAMPUS_PROFILE.agencies.map((agency) => agencySchema.parse(agency));
  return [
    writeTempFile('log.csv', generateSessionLog(hospital, firstDate, lastDate)),
    ...['--roster', writeTempFile('roster.csv', writeRoster(roster, agencies))],
    ...['--settings', writeTempFile('settings.json', JSON.stringify({ settings: CAMPUS_PROFILE.settings, agencies }))],
  ];
}

const { values: options } = parseArgs({
  options: { days: { type: 'string', default: '7' }, baseline: { type: 'string' } },
});
const checkouts = { This: join(import.meta.dirname, '..'), ...(options.baseline && { Baseline: options.baseline }) };
try {
  const files = writeCampusFiles(FIRST_DATE, addDays(FIRST_DATE, Number(options.days) - 1));
  const rows = Object.entries(checkouts).map(([name, checkout]) => {
    const { period, positions, seconds, cpu, megabytes } = runCheckout(checkout, [
      'advise',
      ...files,
      '--staff-per-hour',
      '38',
      '--timezone',
      ZONE,
    ]);
    const usage = [seconds, cpu, megabytes].map((value) => value.toFixed(0));
    return [name, period.sessions, `${period.replayedDays} of ${period.days}`, positions.length, ...usage];
  });
  printTable(['Checkout', 'Sessions', 'Days replayed', 'Positions', 'Seconds', 'Processor seconds', 'MB'], rows);
} finally {
  rmSync(scratch, { recursive: true });
}
