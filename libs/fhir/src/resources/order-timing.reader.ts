import { type DateOnly, type Instant, type OrderTiming, type Recurrence, toLatestInstant } from '#clinical';
import { DAY_MS, MINUTE_MS } from '#time';
import { asObject, asText, type JsonObject } from '../json-access.js';
import { readInstant, readLabels, type ResourceContext } from './datatype-readers.js';

const MAX_DURATION_MINUTES = 24 * 60;
const MAX_EVENTS = 1000;
const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'];
const MINUTES_PER_UNIT = new Map(
  Object.entries({ s: 1 / 60, min: 1, h: 60, d: 1440, wk: 10_080, mo: 43_834, a: 525_960 }),
);
/** The letter of HL7 table 0335 for each `periodUnit`. */
const PATTERN_UNITS = new Map(Object.entries({ min: 'M', h: 'H', d: 'D', wk: 'W', mo: 'L' }));
const PATTERNS_BY_DAILY_FREQUENCY = ['', 'QD', 'BID', 'TID', 'QID'];
/** The TimingAbbreviation codes that differ from table 0335. */
const PATTERNS_BY_CODE = new Map(Object.entries({ WK: 'QW', MO: 'QL', AM: 'QD', PM: 'QD', BED: 'QD' }));

/** Reads `occurrenceDateTime`, `occurrencePeriod` or `occurrenceTiming`. */
export function readOrderTimings(resource: JsonObject, reading: ResourceContext): OrderTiming[] {
  const timing = asObject(resource.occurrenceTiming);
  const repeat = asObject(timing.repeat);
  const period = asObject(resource.occurrencePeriod ?? repeat.boundsPeriod);
  const end = readDateOrInstant(period.end, reading);
  const recurrence = readRecurrence(timing, toLatestInstant(end, reading.settings.timeZone ?? reading.siteTimeZone));
  const events = listValues(resource.occurrenceDateTime ?? timing.event ?? period.start).slice(0, MAX_EVENTS);
  return (events.length > 0 ? events : [undefined]).map((event) => {
    const start = readDateOrInstant(event, reading);
    const isInterval = !recurrence && events.length === 1 && typeof start === 'number' && typeof end === 'number';
    const lengths = [toMinutes(repeat.duration, repeat.durationUnit), isInterval ? (end - start) / MINUTE_MS : NaN];
    const minutes = lengths.find((length) => length > 0 && length <= MAX_DURATION_MINUTES);
    // Several events are the whole schedule, which `repeat` only summarizes.
    return { start, minutes, recurrence: events.length > 1 ? null : recurrence };
  });
}

function readRecurrence(timing: JsonObject, until: Instant): Recurrence | null {
  const repeat = asObject(timing.repeat);
  const timesOfDay = listValues(repeat.timeOfDay)
    .map((time) => Date.parse(`1970-01-01T${asText(time)}Z`))
    .filter((timeMs) => timeMs >= 0);
  const patterns = readPatterns(timing, timesOfDay.length > 0);
  if (patterns.length + timesOfDay.length === 0) return null;
  const { value, code, unit } = asObject(repeat.boundsDuration);
  const days = (toMinutes(value, code ?? unit) * MINUTE_MS) / DAY_MS || Infinity;
  return { patterns, timesOfDay, count: Number(repeat.count) || Infinity, days, until };
}

/** Translates `timing` into patterns of HL7 table 0335. One that has no equivalent is returned as `unsupported`. */
function readPatterns(timing: JsonObject, hasTimesOfDay: boolean): string[] {
  const repeat = asObject(timing.repeat);
  const [frequency, period, unit] = [
    Number(repeat.frequency ?? 1),
    Number(repeat.period ?? 1),
    asText(repeat.periodUnit),
  ];
  const weekdays = listValues(repeat.dayOfWeek).map((day) => WEEKDAYS.indexOf(asText(day).toLowerCase()) + 1);
  const patterns = weekdays.length > 0 ? [`Q${unit === 'wk' ? period : 1}J${weekdays.join('')}`] : [];
  if (unit === '') {
    const code = readLabels(timing.code).at(0)?.toUpperCase();
    return code && patterns.length === 0 ? [PATTERNS_BY_CODE.get(code) ?? code] : patterns;
  }
  if (weekdays.length > 0 && (unit === 'wk' || (unit === 'd' && frequency === 1))) return patterns;
  if (frequency === 1 || (hasTimesOfDay && unit === 'd'))
    return weekdays.length > 0 && unit === 'd'
      ? patterns
      : [...patterns, `Q${period}${PATTERN_UNITS.get(unit) ?? '?'}`];
  return [...patterns, (unit === 'd' && period === 1 && PATTERNS_BY_DAILY_FREQUENCY.at(frequency)) || 'unsupported'];
}

function readDateOrInstant(value: unknown, reading: ResourceContext): Instant | DateOnly | undefined {
  const midnightMs = /^\d{4}-\d\d-\d\d$/.test(asText(value)) ? Date.parse(asText(value)) : NaN;
  return Number.isNaN(midnightMs) ? readInstant(value, 'ServiceRequest.occurrence', reading) : { midnightMs };
}

function toMinutes(amount: unknown, unit: unknown): number {
  return Number(amount) * (MINUTES_PER_UNIT.get(asText(unit).replace(/^(d|h)(ay|our)s?$/, '$1')) ?? NaN);
}

function listValues(value: unknown): unknown[] {
  return [value ?? []].flat();
}
