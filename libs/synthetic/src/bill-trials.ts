import type { FindingKind, MatchableSession } from '#billing';
import { Random } from '#statistics';
import { addDays, addMinutes, toInstant, toLocalDate } from '#time';
import type { SyntheticBill, SyntheticCall } from './bills.js';

/** Spanish has half of the calls, which makes its calls the hardest to tell apart. */
const CALL_LANGUAGES = [...Array<string>(10).fill('es'), 'so', 'so', 'so', 'hmn', 'hmn', 'vi', 'ar', 'ru', 'am', 'cmn'];
const CALL_UNITS = ['ED', 'ED', '4 West', 'ICU', 'OB', 'Oncology', 'Family Clinic'];
const DAYTIME_SHARE = 0.85;

export interface CallPeriod {
  seed: number;
  timeZone: string;
  firstDate: string;
  dayCount: number;
  callsPerDay: number;
}

/** Most calls fall between 08:00 and 18:00. Lengths are lognormal, with a median of 11 minutes. */
export function generateCalls({ seed, timeZone, firstDate, dayCount, callsPerDay }: CallPeriod): SyntheticCall[] {
  const random = new Random(seed, 'calls');
  return Array.from({ length: dayCount }, (_, day) => toInstant(addDays(firstDate, day), '00:00', timeZone)).flatMap(
    (midnight) =>
      Array.from({ length: random.poisson(callsPerDay) }, () => ({
        startedAt: addMinutes(
          midnight,
          random.next() < DAYTIME_SHARE ? 480 + 600 * random.next() : 1440 * random.next(),
        ),
        minutes: 11 * Math.exp(0.65 * random.normal()),
        language: CALL_LANGUAGES[random.int(CALL_LANGUAGES.length)],
        unit: CALL_UNITS[random.int(CALL_UNITS.length)],
      })),
  );
}

/** Returns the site's records of `calls`, with starts and lengths rounded to the nearest `stepMinutes`. */
export function toCallRecords(calls: readonly SyntheticCall[], timeZone: string, stepMinutes = 1): MatchableSession[] {
  const roundToStep = (minutes: number) => stepMinutes * Math.round(minutes / stepMinutes);
  return calls.map(({ startedAt: exactStart, minutes, language }) => {
    const startedAt = addMinutes(new Date(0), roundToStep(exactStart.getTime() / 60_000));
    const date = toLocalDate(startedAt, timeZone);
    return { date, startedAt, minutes: Math.max(stepMinutes, roundToStep(minutes)), language, mode: 'phone' };
  });
}

/** An error is found only if its own row has a finding of its own kind. A false dispute is a correct row with a finding. */
export function scoreFindings(errors: SyntheticBill['errors'], findings: { row: number; kind: FindingKind }[]) {
  const foundKeys = new Set(findings.map(({ row, kind }) => `${row} ${kind}`));
  const errorRows = new Set(errors.map(({ row }) => row));
  return {
    missed: errors.filter(({ row, kind }) => !foundKeys.has(`${row} ${kind}`)),
    falseDisputeCount: new Set(findings.map(({ row }) => row)).difference(errorRows).size,
  };
}
