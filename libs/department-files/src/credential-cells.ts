import type { Interpreter } from '#reference';
import { getCredentialExpiration, listExpiringCredentials } from '#staffing';
import { addDays } from '#time';
import type { RosterDraft, RosterRow } from './roster-draft.js';
import type { DateParser } from './time-off-cells.js';

const COLUMN = 'credentialExpirations';
const MONTH = String.raw`\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?`;
const DATE = new RegExp(
  String.raw`(?:(?:\d{1,2}[ -])?${MONTH}[ -](?:\d{1,2}(?:st|nd|rd|th)?,? )?\d{2,4}|\d+(?:[/.-]\d+){1,2}|\d{8}|\b\d{5}\b)(?:[ T][\d:.]+(?:Z| [AP]M)?)?(?=[\s)]*$)`,
  'i',
);
const MONTH_AND_YEAR = new RegExp(String.raw`^(?:(\d{1,2}|${MONTH})[ /.-](\d{4}|\d\d)|(\d{4})-(\d\d))$`, 'i');
const EXPIRATION_WORDS = /\b(?:exp(?:ir\w*)?|valid|good|through|thru|until|renew\w*|recert\w*|due|dates?|on|by)\b\.?/gi;
const GENERIC_WORDS = /\b(?:cert(?:if\w*)?s?|credentials?|licen[sc]es?|national|interpreter)\b\.?/gi;
const NO_EXPIRATION = /^(?:never|lifetime|permanent|no exp\w*|does not expire|not certified)$/i;
/** The comma in "March 1, 2027" is not a separator. */
const SEPARATOR = /\s*(?:[;|\n]|,(?! ?\d{4}(?![-/.\d])))\s*/;
/** Stands for a credential that a file calls "expired" without a date. */
const EXPIRED = 'expired';

const splitCell = (row: RosterRow, column: 'credentials' | typeof COLUMN) =>
  row.readValue(column) === '' ? [] : row.readText(column).split(SEPARATOR).filter(Boolean);
const cleanName = (text: string) => text.replace(EXPIRATION_WORDS, '').replace(/^[\s:=(–-]+|[\s:=()–-]+$/g, '');

/** Splits "CMI (exp 3/1/2027)" into a name and a date. Either may be empty. */
function splitEntry(entry: string): { name: string; dateText: string } {
  const match = DATE.exec(entry) ?? /\bexpired(?=\)?$)/i.exec(entry);
  return match ? { name: cleanName(entry.slice(0, match.index)), dateText: match[0] } : { name: entry, dateText: '' };
}

/** Sets `credentials` and `credentialExpirations`. A date may be in either column, or under "CMI Expiration". */
export function readCredentials(draft: RosterDraft, parseDate: DateParser, today: string): void {
  const { row, fields } = draft;
  const stored = { credentials: [], ...draft.before } as Pick<Interpreter, 'credentials' | typeof COLUMN>;
  const entries = splitCell(row, 'credentials').map((entry) => ({ entry, ...splitEntry(entry) }));
  // A number after a name is a certificate number unless it is a whole date.
  const isDated = ({ name, dateText }: (typeof entries)[number]) =>
    name !== '' && /[a-z/]|\d\D\d\d?\D\d/i.test(dateText);
  const credentials = draft.hasColumn('credentials')
    ? entries.map((entry) => (isDated(entry) ? entry.name : entry.entry))
    : [...stored.credentials];
  const dates = new Map<string, string>();
  const setDate = (source: RosterRow, column: 'credentials' | typeof COLUMN, name: string, text: string) => {
    const credential = credentials.find((listed) => listed.toLowerCase() === name.toLowerCase()) ?? name;
    if (!credentials.includes(credential)) credentials.push(credential);
    const yesterday = addDays(today, -1);
    const storedDate = getCredentialExpiration(stored, credential) ?? yesterday;
    if (text.toLowerCase() === EXPIRED) dates.set(credential, storedDate < today ? storedDate : yesterday);
    else
      dates.set(
        credential,
        parseExpiration(text, (written) => parseDate(draft, source, column, written)),
      );
  };

  for (const entry of entries.filter(isDated)) setDate(row, 'credentials', entry.name, entry.dateText);
  const replacedNames: string[] = [];
  for (const cell of row.splitByColumn(COLUMN)) {
    const headerName = cleanName(
      cell
        .getHeader(COLUMN)
        .replaceAll('_', ' ')
        .replace(/\(.*\)/, '')
        .replace(GENERIC_WORDS, ''),
    );
    const namedByHeader = /^(?:credentialExpirations|\d*)$/i.test(headerName) ? '' : headerName;
    replacedNames.push(...(namedByHeader ? [namedByHeader] : credentials));
    const items = splitCell(cell, COLUMN);
    const undated = credentials.filter((credential) => !dates.has(credential));
    for (const [index, item] of items.entries()) {
      if (NO_EXPIRATION.test(item)) continue;
      const { name, dateText } = splitEntry(item);
      if (!dateText)
        throw cell.createError(COLUMN, 'is not a date such as 2027-03-31, or "CMI 2027-03-31; CHI 2028-06-30"');
      const stated = name || namedByHeader;
      if (!stated && items.length > 1 && items.length !== undated.length)
        throw cell.createError(
          COLUMN,
          'does not have one date for each credential; write "CMI 2027-03-31; CHI 2028-06-30"',
        );
      const names = stated ? [stated] : items.length > 1 ? [undated[index]] : undated;
      if (names.length === 0) draft.addWarning('An expiration date without a credential is left out');
      if (names.length > 1) draft.addWarning("One expiration date is applied to all of the person's credentials");
      for (const credential of names) setDate(cell, COLUMN, credential, dateText);
    }
  }
  for (const credential of credentials.filter((name) => !dates.has(name))) {
    const isReplaced = replacedNames.some((name) => name.toLowerCase() === credential.toLowerCase());
    const storedDate = isReplaced ? undefined : getCredentialExpiration(stored, credential);
    if (storedDate) dates.set(credential, storedDate);
  }

  const person = { credentials, ...(dates.size > 0 && { credentialExpirations: Object.fromEntries(dates) }) };
  Object.assign(fields, person);
  for (const { isExpired } of fields.active === false ? [] : listExpiringCredentials(person, today))
    draft.addWarning(
      isExpired ? 'A credential has expired, and counts as absent' : 'A credential expires within 60 days',
    );
}

/** A month without a day means its last day. */
function parseExpiration(text: string, parseDate: (text: string) => string): string {
  const match = MONTH_AND_YEAR.exec(text);
  if (!match) return parseDate(text);
  const [month, year] = [match.at(1) ?? match[4], match.at(2) ?? match[3]];
  const fullYear = year.padStart(4, '20');
  const firstDay = parseDate(/\d/.test(month) ? `${fullYear}-${month}-1` : `${month} 1, ${fullYear}`);
  return addDays(`${addDays(firstDay, 31).slice(0, 7)}-01`, -1);
}

export function formatCredentialExpirations(person: Interpreter): string {
  return person.credentials
    .flatMap((credential) => {
      const date = getCredentialExpiration(person, credential);
      return date ? `${credential} ${date}` : [];
    })
    .join('; ');
}
