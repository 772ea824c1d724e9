import {
  findHistoryGaps,
  forecastDay,
  buildHistory,
  isPlannableLanguage,
  learnDay,
  getMinutesByBookedLength,
  createDemandModel,
  type PastSession,
} from '#forecast';
import { formatDollars, pluralize } from '#format';
import { InputError } from '#input';
import { DAY_LIMITS, type DayForecast, type DayOutpatient, type PatientClass } from '#planning';
import type { Site } from '#reference';
import { estimateBookingDuration, getRequestRules } from '#staffing';
import { getDistributionMean, Random, sum } from '#statistics';
import { addDays, toEpochDay, formatMinuteOfDay } from '#time';
import type { AdviceInput } from './advice.types.js';
import { wasBookedAhead } from './assumptions.js';
import { computeLogTotals, computeTotalsByLanguage, type LoggedDay } from './log-totals.js';
import { findArrivalPlaceId, findSessionPlaceId } from './session-places.js';

export interface PastVisit {
  /** The visit as a planner input, with only what a booking would reveal. */
  patient: DayOutpatient;
  class: PatientClass;
  minute: number;
  minutes: number;
  isBooked: boolean;
  came: boolean;
  hasCharge: boolean;
}

export interface PastDay extends LoggedDay {
  /** `choose` marks a training day and `report` a holdout day. They alternate within each weekday. */
  part: 'choose' | 'report';
  /** Fitted on earlier days only. */
  forecast: DayForecast;
  visits: PastVisit[];
  /** The share of the whole log's sessions that have a charge. */
  chargedShare: number;
}

export interface PastDays {
  days: PastDay[];
  /** All days that the sample in `days` represents. */
  loggedDays: LoggedDay[];
  assumptions: string[];
  cautions: string[];
}

export interface SamplingOptions {
  seed: number;
  maxDays?: number;
  /** Builds only these dates. */
  dates?: string[];
  /** Multiplies the lengths that the log does not give. */
  lengthFactor?: number;
}

const DAYS_PER_WEEK = 7;
const MAX_REPLAY_DAYS = 366;
const UNTIMED_HOURS = { first: 8, count: 8 };

/** Returns the log's dates without its gaps, and the number of leading days that only train the forecaster. */
function findLoggedDates(sessionsByDate: Map<string, PastSession[]>): {
  dates: string[];
  missing: number;
  warmUp: number;
} {
  const filled = [...sessionsByDate.keys()].sort();
  const span = toEpochDay(filled[filled.length - 1]) - toEpochDay(filled[0]) + 1;
  const all = Array.from({ length: span }, (_, day) => addDays(filled[0], day));
  const isKept = all.map(() => true);
  for (const [first, last] of findHistoryGaps(all.map((date) => sessionsByDate.get(date)?.length ?? 0)))
    isKept.fill(false, first, last + 1);
  const dates = all.filter((_, day) => isKept[day]);
  if (dates.length < 2)
    throw new InputError(
      'The log holds one day. A replay forecasts from earlier days, so it needs more; eight weeks is a good start',
    );
  const warmUp = Math.max(1, Math.min(DAYS_PER_WEEK, dates.length - 2 * DAYS_PER_WEEK), dates.length - MAX_REPLAY_DAYS);
  return { dates, missing: span - dates.length, warmUp };
}

/** Samples each weekday equally, at evenly spaced weeks that are staggered between weekdays. */
function sampleDates(dates: string[], maxDays: number): Map<string, PastDay['part']> {
  const parts = new Map<string, PastDay['part']>();
  for (let weekday = 0; weekday < DAYS_PER_WEEK; weekday++) {
    const weekdayDates = dates.filter((date) => toEpochDay(date) % DAYS_PER_WEEK === weekday);
    const count =
      dates.length <= maxDays
        ? weekdayDates.length
        : Math.min(weekdayDates.length, Math.max(2, Math.floor(maxDays / DAYS_PER_WEEK)));
    for (let sampleIndex = 0; sampleIndex < count; sampleIndex++) {
      parts.set(
        weekdayDates[Math.floor(((sampleIndex + (weekday + 0.5) / DAYS_PER_WEEK) * weekdayDates.length) / count)],
        sampleIndex % 2 ? 'report' : 'choose',
      );
    }
  }
  return parts;
}

/** Samples at most `maxDays` days to replay, each with a forecast fitted on the days before it. */
export function buildPastDays(input: AdviceInput, site: Site, options: SamplingOptions): PastDays {
  const { seed, maxDays = Infinity, lengthFactor = 1 } = options;
  const random = new Random(seed, 'times of sessions');
  const sessions = input.sessions.map((session) => ({
    ...session,
    ...(session.hour === null && {
      hour: UNTIMED_HOURS.first + random.int(UNTIMED_HOURS.count),
      minute: random.int(60),
    }),
    bookedAhead: wasBookedAhead(session, input),
  }));
  const sessionsByDate = Map.groupBy(sessions, ({ date }) => date);
  const { dates, missing, warmUp } = findLoggedDates(sessionsByDate);
  const parts = sampleDates(dates.slice(warmUp), maxDays);
  // The forecaster models unannounced arrivals as class `emergency`, so all unbooked sessions get that class.
  const trainingSessions = sessions.map((session): PastSession => ({
    ...session,
    class: session.bookedAhead ? 'outpatient' : 'emergency',
  }));
  const records = buildHistory(trainingSessions, site.timeZone).days;
  const model = createDemandModel();
  const emergencyPlace = findArrivalPlaceId(site.settings, sessions);
  const logTotals = computeLogTotals(sessions);
  const chargedShare = logTotals.chargedSessions / (logTotals.sessions || 1);
  const getLoggedDay = (date: string) => ({
    date,
    totalsByLanguage: computeTotalsByLanguage(sessionsByDate.get(date) ?? []),
  });
  let next = 0;
  const days = (options.dates ?? [...parts.keys()]).toSorted().map((date): PastDay => {
    for (; next < records.length && records[next].date < date; next++) learnDay(model, records[next]);
    const report = forecastDay(model, date, { timeZone: site.timeZone, priors: site.settings.priors });
    const lengths = { forecast: report.forecast, outpatientMinutesByBookedLength: getMinutesByBookedLength(report) };
    const daySessions = sessionsByDate.get(date) ?? [];
    const visits = daySessions.map((session, index): PastVisit => {
      const { language, unit, facility, bookedMinutes, bookedAhead: isBooked } = session;
      const minute = 60 * (session.hour ?? 0) + (session.minute ?? 0);
      const rules = getRequestRules(site.settings, { language, unit, facility });
      const booked = bookedMinutes ? clampSessionMinutes(bookedMinutes) : undefined;
      const patient = {
        id: `patient-${index + 1}`,
        language,
        at: formatMinuteOfDay(minute),
        place: findSessionPlaceId(site.settings, session),
        minutes: booked && estimateBookingDuration(booked, lengths),
        inPersonOnly: rules.inPersonOnly || undefined,
        remoteOnly: rules.videoVisit || undefined,
        remotePenaltyPerMinute: rules.remotePenaltyPerMinute === 0 ? 0 : undefined,
      };
      const defaultMinutes =
        booked ?? getDistributionMean(isBooked ? report.forecast.outpatientMinutes : report.forecast.emergencyMinutes);
      const kind = input.hasClasses || !isBooked ? session.class : 'outpatient';
      return {
        patient,
        class: kind,
        minute,
        minutes: clampSessionMinutes(session.minutes ?? lengthFactor * defaultMinutes),
        isBooked,
        came: !session.noShow,
        hasCharge: session.charge != null,
      };
    });
    const forecast = { ...report.forecast, emergencyPlace };
    return { ...getLoggedDay(date), part: parts.get(date) ?? 'report', forecast, visits, chargedShare };
  });

  const count = (test: (session: PastSession) => boolean) => input.sessions.filter(test).length;
  const [untimed, unmeasured] = [
    count(({ hour }) => hour === null),
    count(({ minutes, noShow }) => minutes === null && !noShow),
  ];
  const fees = sum(
    [...input.cancelled, ...input.sessions.filter(({ noShow }) => noShow)].map(({ charge }) => charge ?? 0),
  );
  const [booked, unannounced] = (['outpatientMinutes', 'emergencyMinutes'] as const).map((key) =>
    Math.round(getDistributionMean(days[days.length - 1].forecast[key])),
  );
  const usualLengths = `${unmeasured} sessions have no length. They get the booked one, or else about ${booked} minutes if booked ahead and ${unannounced} if not.`;
  const mostlyUnmeasured = 2 * unmeasured > input.sessions.length;
  const unnamed = count(({ language }) => !isPlannableLanguage(language));
  const assumptions = [
    `Each day is forecast from earlier days only. The replay starts after ${pluralize(warmUp, 'day')}, which the forecaster learns from.`,
    days.length < dates.length - warmUp &&
      `To save time, ${days.length} of the ${dates.length - warmUp} days were sampled, evenly over the weekdays and months. The replay's costs are scaled to each language's sessions in the log. Counts and charges are the log's own.`,
    missing > 0 && `${missing} days with no rows where many were due are taken to be missing from the log.`,
    untimed > 0 && `${untimed} sessions have no time of day, and are spread at random from 08:00 to 16:00.`,
    unmeasured > 0 && !mostlyUnmeasured && usualLengths,
    fees > 0 &&
      `The log's ${formatDollars(fees, 0)} for cancellations and no-shows is left out of its charges, since the replay pays no such fees.`,
    unnamed > 0 && `${unnamed} sessions have no recognized language, and go to phone or video.`,
  ];
  return {
    days,
    loggedDays: dates.slice(warmUp).map(getLoggedDay),
    cautions: mostlyUnmeasured ? [`${usualLengths} Every figure rests on that guess.`] : [],
    assumptions: assumptions.filter((text) => text !== false),
  };
}

function clampSessionMinutes(minutes: number): number {
  return Math.max(1, Math.min(DAY_LIMITS.sessionMinutes, Math.round(minutes)));
}
