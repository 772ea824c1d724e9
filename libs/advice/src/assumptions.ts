import { inferClassFromUnit } from '#department-files';
import type { PastSession } from '#forecast';
import { formatDollars, roundToCents } from '#format';
import { getLanguageName } from '#languages';
import { type Interpreter, toMinuteOfDay, type Site, type SiteSettings, type Vendor } from '#reference';
import { computePercentile, sum } from '#statistics';
import { formatMinuteOfDay } from '#time';
import type { AdviceInput } from './advice.types.js';
import { inferPlaces } from './session-places.js';

/** Defaults for prices that the input files omit. The report lists each one that it uses. */
export const DEFAULT_ADVICE_PRICES = {
  staffPerHour: 38,
  agencyPerHour: 60,
  phonePerMinute: 1.25,
  videoPerMinute: 2.05,
  remotePenaltyPerMinute: 1,
};

const BENEFITS_FACTOR = 1.3;
const MIN_PRICED_CALLS = 20;
const PERIOD_MINUTES = 5;

export interface ResolvedAssumptions {
  site: Site;
  roster: Interpreter[];
  staffPerHour: number;
  /** Vendors whose price comes from neither the settings nor the log. */
  guessedVendorIds: string[];
  assumptions: string[];
  cautions: string[];
}

export const formatHour = (hour: number) => formatMinuteOfDay(60 * hour);

/** Returns true if `session` was already booked on the previous evening. */
export function wasBookedAhead(session: PastSession, { hasClasses, isCallLog }: AdviceInput): boolean {
  if (session.bookedAhead != null) return session.bookedAhead;
  if (hasClasses) return session.class === 'outpatient';
  return (
    !isCallLog && Boolean(session.unit) && (inferClassFromUnit(session.unit ?? '') ?? 'outpatient') === 'outpatient'
  );
}

function describeBookingRule({ sessions, hasClasses, isCallLog }: AdviceInput): string {
  const rule = hasClasses
    ? 'outpatients count as booked by the evening before, and ED and inpatient sessions as unannounced'
    : !isCallLog && sessions.some(({ unit }) => unit)
      ? 'sessions in the ED and on inpatient units, going by the name of the unit, count as unannounced, and the rest as booked by the evening before'
      : 'every session counts as unannounced';
  const isStated = sessions.some(({ bookedAhead }) => bookedAhead != null);
  return `${isStated ? 'Where a row does not say whether it was booked ahead,' : 'The log does not say what was booked ahead, so'} ${rule}.`;
}

function inferHorizon({ sessions, roster }: AdviceInput): SiteSettings['horizon'] {
  const shifts = roster
    .filter(({ active, employment }) => active && employment === 'full-time')
    .flatMap(({ weeklyHours }) => Object.values(weeklyHours ?? {}).flat());
  let [first, last] = [24, 0];
  const include = (from: number, to: number) => ([first, last] = [Math.min(first, from), Math.max(last, to)]);
  for (const { hour } of sessions) include(hour ?? 8, (hour ?? 15) + 1);
  for (const { from, to } of shifts) {
    if (to < from) include(0, 24);
    else include(Math.floor(toMinuteOfDay(from) / 60), Math.ceil(toMinuteOfDay(to) / 60));
  }
  return { start: formatHour(first), end: formatHour(last), periodMinutes: PERIOD_MINUTES };
}

function createAssumedVendor(mode: Vendor['mode'], sessions: PastSession[]): Vendor & { isFromLog: boolean } {
  const calls = sessions.filter((session) => session.mode === mode && (session.charge ?? 0) > 0 && session.minutes);
  const isFromLog = calls.length >= MIN_PRICED_CALLS;
  const pricePerMinute = isFromLog
    ? roundToCents(sum(calls.map(({ charge }) => charge ?? 0)) / sum(calls.map(({ minutes }) => minutes ?? 0)))
    : DEFAULT_ADVICE_PRICES[`${mode}PerMinute`];
  const qualityPenaltyPerMinute = DEFAULT_ADVICE_PRICES.remotePenaltyPerMinute;
  return {
    id: mode,
    name: mode,
    mode,
    languages: null,
    dial: null,
    pricePerMinute,
    qualityPenaltyPerMinute,
    isFromLog,
  };
}

function getStaffRate({ staffPerHour, roster }: AdviceInput): [number, string] {
  if (staffPerHour !== undefined) return [staffPerHour, 'as given'];
  const rates = roster.flatMap(({ active, employment, perHour }) =>
    active && employment === 'full-time' && perHour ? [perHour] : [],
  );
  if (rates.length === 0) return [DEFAULT_ADVICE_PRICES.staffPerHour, 'a guess, since no rate was given'];
  return [Math.round(BENEFITS_FACTOR * computePercentile(rates, 0.5)), "the staff's median wage and 30% for benefits"];
}

/** Applies defaults to `input`, and describes every assumption for the report. */
export function applyAssumptions(input: AdviceInput): ResolvedAssumptions {
  const { site, sessions, isCallLog } = input;
  const roster = input.roster.filter(({ active }) => active);
  const contracted = site.settings.vendors;
  const assumed =
    contracted.length > 0 ? [] : [createAssumedVendor('phone', sessions), createAssumedVendor('video', sessions)];
  const horizon = input.hasHours ? site.settings.horizon : inferHorizon(input);
  const facilities = inferPlaces(site.settings, sessions);
  const settings = {
    ...site.settings,
    horizon,
    vendors: [...contracted, ...assumed],
    places: [...site.settings.places, ...facilities],
  };
  const [staffPerHour, rateSource] = getStaffRate(input);
  const { waitCostPerHour: waiting, travel, places } = settings;
  const prices = settings.vendors.map((vendor) => {
    const guess = assumed.find((assumedVendor) => assumedVendor === vendor);
    const source = guess ? ` (${guess.isFromLog ? "from the log's charges" : 'a guess'})` : '';
    return `${vendor.name} ${formatDollars(vendor.pricePerMinute, 'auto')} a minute${source}, and judged ${formatDollars(vendor.qualityPenaltyPerMinute, 'auto')} a minute worse than a person in the room`;
  });
  const unscheduled = roster.filter(
    ({ employment, weeklyHours }) => employment === 'full-time' && weeklyHours === null,
  );
  const named = unscheduled.slice(0, 3).map(({ name, languages }) => `${name} (${getLanguageName(languages[0])})`);
  return {
    site: { ...site, settings },
    roster,
    staffPerHour,
    guessedVendorIds: assumed.filter(({ isFromLog }) => !isFromLog).map(({ id }) => id),
    assumptions: [
      describeBookingRule(input),
      `A new employee costs ${formatDollars(staffPerHour, 'auto')} for each hour on shift (${rateSource}), and time and a half beyond it. Leave and sickness are not counted.`,
      `Remote interpreting: ${prices.join('; ')}.`,
      `An hour of waiting is valued at ${formatDollars(waiting.outpatient, 'auto')} for an outpatient and ${formatDollars(waiting.emergency, 'auto')} in the ED. Plans weigh these values; "paid" never includes them.`,
      ...(facilities.length > 0
        ? [
            `The log's facilities ${facilities.map(({ name }) => name).join(', ')} are taken to be ${travel.defaultMinutes} minutes from any other location.`,
          ]
        : []),
      places.length > 0
        ? `Travel takes ${travel.withinMinutes} minutes within a location, and ${travel.defaultMinutes} between locations${travel.between.length > 0 ? ' unless the settings give the route' : ''}. A session with no known location is at ${places[0].name}.`
        : `Everything is in one location, with ${travel.withinMinutes} minutes' walk between sessions.`,
      `Interpreters work on site from ${horizon.start} to ${horizon.end}${input.hasHours ? '; other sessions go to phone or video' : ', the hours of the log and the roster'}.`,
      'Staff work every shift, do nothing but interpret, and take every session that they can reach in time.',
      "The roster is today's throughout. Every order is filled, at the roster's and the rate cards' prices.",
      'The time in the log is when the patient needed an interpreter, and a session is as long in person as by phone.',
    ],
    cautions: [
      isCallLog &&
        "This log holds only calls. The staff's own sessions are not in it, so the replay takes them to be free, and overstates what the present roster could save.",
      unscheduled.length > 0 &&
        `The roster gives no hours for ${named.join(', ')}${unscheduled.length > named.length ? ` and ${unscheduled.length - named.length} more` : ''}, so they are taken to work from ${horizon.start} to ${horizon.end} every day.`,
    ].filter((caution) => caution !== false),
  };
}
