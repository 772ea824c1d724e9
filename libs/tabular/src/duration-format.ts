import { computePercentile } from '#statistics';
import { normalizeWords } from './header-words.js';
import { parseDecimal } from './number-parser.js';

/** The format of a column's durations that have no explicit unit. */
export interface DurationFormat {
  /** Minutes per unit of a plain number. */
  unit: number;
  colon: 'h:mm' | 'mm:ss';
  /** A spreadsheet took `03:06` for a time of day and added `:00`. */
  padded?: boolean;
}

const TWO_PARTS = /^(\d+):([0-5]\d)(:00)?$/;
const MAX_SESSION_HOURS = 12;

/** Returns the unit that `header` names, in minutes. The "Min" of "Min Hours" is not a unit. */
export function parseHeaderUnit(header: string): number | null {
  const words = normalizeWords(header);
  if (/\bminutes?\b|.\bmins?$|^mins$/.test(words)) return 1;
  if (/\b(?:hours?|hrs?)\b|\bh$/.test(words)) return 60;
  return /\b(?:seconds|secs?)\b|\bs$/.test(words) ? 1 / 60 : null;
}

function parseHeaderColonFormat(header: string): DurationFormat['colon'] | null {
  if (/h:mm/i.test(header) || parseHeaderUnit(header) === 60) return 'h:mm';
  return /m:ss|min\w*[:/ ]+sec/i.test(header) ? 'mm:ss' : null;
}

export function parseHeaderDurationFormat(header: string): DurationFormat {
  return { unit: parseHeaderUnit(header) ?? 1, colon: parseHeaderColonFormat(header) ?? 'h:mm' };
}

/** Infers the duration format from `texts` where `header` does not state it. `notes` describes each inference. */
export function inferDurationFormat(
  header: string,
  texts: string[],
  areCalls: boolean,
): DurationFormat & { notes: string[] } {
  const style = { ...parseHeaderDurationFormat(header), notes: [] as string[] };
  const addNote = (example: string, reading: string) =>
    style.notes.push(`"${header}" is read as ${reading}, judging by the whole column; the first is "${example}".`);

  const clocks = texts.filter((text) => text.includes(':'));
  const parts = clocks.map((text) => TWO_PARTS.exec(text)).filter((match) => match !== null);
  const isUnpadded = (match: RegExpExecArray) => match[3] === undefined;
  const ambiguousMatches = parts.length === clocks.length ? parts : parts.filter(isUnpadded);
  if (ambiguousMatches.length > 0) {
    const leading = ambiguousMatches.map((match) => Number(match[1]) + Number(match[2]) / 60);
    const isRound = ambiguousMatches.every((match) => Number(match[2]) % 5 === 0);
    const [median, upperQuantile] = [computePercentile(leading, 0.5), computePercentile(leading, 0.9)];
    // Bookings of several hours end on round minutes. Calls do not.
    const tooLongForHours =
      upperQuantile > MAX_SESSION_HOURS || (!isRound && (median > (areCalls ? 1 : 2) || upperQuantile > 5));
    const stated = parseHeaderColonFormat(header);
    const areMinutes = stated ? stated === 'mm:ss' : tooLongForHours || (areCalls && median > 2);
    if (areMinutes)
      Object.assign(style, {
        colon: 'mm:ss',
        padded: ambiguousMatches === parts && !ambiguousMatches.every(isUnpadded),
      });
    if (!stated && (areMinutes || ambiguousMatches.some(isUnpadded))) {
      addNote(ambiguousMatches[0][0], areMinutes ? 'minutes and seconds' : 'hours and minutes');
    }
  }

  const plainNumbers = texts.filter((text) => (parseDecimal(text) ?? 0) > 0);
  if (plainNumbers.length > 0 && parseHeaderUnit(header) === null && !/^min\b/i.test(header)) {
    const amounts = plainNumbers.map((text) => parseDecimal(text) ?? 0);
    const [median, upperQuantile] = [computePercentile(amounts, 0.5), computePercentile(amounts, 0.98)];
    const [unit, name] =
      median < 0.1 && upperQuantile < 0.5
        ? [1440, "a spreadsheet's fractions of a day"]
        : !areCalls && median <= 3 && upperQuantile <= MAX_SESSION_HOURS
          ? [60, 'hours']
          : median > (areCalls ? 120 : 600)
            ? [1 / 60, 'seconds']
            : [1, null];
    style.unit = unit;
    if (name) addNote(plainNumbers[0], name);
  }
  return style;
}
