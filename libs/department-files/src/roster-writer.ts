import type { Agency, Interpreter } from '#reference';
import { toMeaningName, writeCsv } from '#tabular';
import { formatCredentialExpirations } from './credential-cells.js';
import { formatHomeLocation } from './home-cells.js';
import { formatWeeklyHours } from './weekly-hours-parser.js';
import { EXPORTED_COLUMNS as COLUMNS, type RosterColumn } from './roster-columns.js';
import { formatTimeRange } from './time-range.js';

type Value = string | number | null;

/** CSV that imports back as the same roster. */
export function writeRoster(interpreters: Interpreter[], agencies: Agency[]): string {
  return writeCsv(COLUMNS.map(toMeaningName), toRosterRows(interpreters, agencies));
}

export async function writeRosterWorkbook(interpreters: Interpreter[], agencies: Agency[]): Promise<Buffer> {
  const { writeXlsx } = await import('hucre/xlsx');
  const header = COLUMNS.map((column) => ({ value: toMeaningName(column), style: { font: { bold: true } } }));
  const sheet = {
    name: 'Roster',
    rows: [header, ...toRosterRows(interpreters, agencies)],
    columns: COLUMNS.map(() => ({ width: 20 })),
    freezePane: { rows: 1 },
  };
  return Buffer.from(await writeXlsx({ sheets: [sheet] }));
}

function toRosterRows(interpreters: Interpreter[], agencies: Agency[]): Value[][] {
  return interpreters.map((interpreter) => {
    const agencyId = interpreter.employment === 'part-time' ? interpreter.agencyId : undefined;
    const { lunch, onCall } = interpreter;
    const values: Partial<Record<RosterColumn, Value>> = {
      ...interpreter,
      languages: interpreter.languages.join('; '),
      agency: agencyId === null ? '(own)' : agencyId,
      lunch: lunch && `${lunch.minutes} min${lunch.at ? ` at ${lunch.at}` : ''}`,
      onCall: onCall && (onCall.weeklyHours ? formatWeeklyHours(onCall.weeklyHours) : 'yes'),
      onCallFee: onCall?.callOutFee,
      onCallPerHour: onCall?.perHour,
      onCallMinimumMinutes: onCall?.minimumMinutes,
      onCallNoticeMinutes: onCall?.noticeMinutes,
      agencyEmail: agencies.find(({ id }) => id === agencyId)?.emails.join('; '),
      weeklyHours: interpreter.weeklyHours && formatWeeklyHours(interpreter.weeklyHours),
      timeOff: interpreter.timeOff.map(({ from, to }) => (from === to ? from : `${from} to ${to}`)).join('; '),
      credentials: interpreter.credentials.join('; '),
      credentialExpirations: formatCredentialExpirations(interpreter),
      homeLocation: formatHomeLocation(interpreter),
      staysThere: interpreter.staysThere ? 'yes' : null,
      quietHours: interpreter.quietHours && formatTimeRange(interpreter.quietHours),
      active: interpreter.active ? 'yes' : 'no',
    };
    return COLUMNS.map((column) => values[column] ?? null);
  });
}
