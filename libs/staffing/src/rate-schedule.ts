import { roundToCents } from '#format';
import type { MinutePremium } from '#planning';
import { calculatePremiumPay } from '#planning/terms';
import { type Agency, getWeekday, type Premiums, type Site, type TravelPay } from '#reference';
import { addDays, applyDatedChanges, MINUTE_MS } from '#time';
import type { PremiumInterval, Rates } from './duty.types.js';
import { toTimeInterval } from './hours.js';
import { sumIntervalMinutes, type TimeInterval } from './time-intervals.js';

type WithChanges<Values> = Values & { rateChanges?: readonly ({ startsOn: string } & Partial<Values>)[] };

/** A part-timer on the roster, or a row of a rate card. */
type RateSchedule = WithChanges<Rates & { premiums?: Premiums; travelPay?: TravelPay }>;

/** Returns `schedule` with every change that starts on or before `date` applied. */
export function applyRateChanges<Schedule extends { rateChanges?: readonly { startsOn: string }[] }>(
  schedule: Schedule,
  date: string,
): Schedule {
  return applyDatedChanges(schedule, schedule.rateChanges, date);
}

/** The highest premium over `baseRate` at the local `time` of `date`, in the unit of `baseRate`. */
export function getPremium({ settings }: Site, premiums: Premiums, baseRate: number, date: string, time: string) {
  const { evening, weekend, holiday } = premiums;
  const isEvening =
    evening &&
    (evening.from < evening.to ? evening.from <= time && time < evening.to : evening.from <= time || time < evening.to);
  const applicable = [
    isEvening && evening,
    ['sat', 'sun'].includes(getWeekday(date)) && weekend,
    settings.holidays?.includes(date) && holiday,
  ];
  return Math.max(...applicable.map((premium) => (premium ? premium.amount + (baseRate * premium.percent) / 100 : 0)));
}

/** Covers `date` and the next one, since a night block runs past midnight. */
function listPremiumIntervals(site: Site, premiums: Premiums, perHour: number, date: string): PremiumInterval[] {
  const { from = '00:00', to = '24:00' } = premiums.evening ?? {};
  const boundaries = [...new Set(['00:00', from, to, '24:00'])].sort();
  const windows = boundaries.slice(1).map((end, index) => ({ from: boundaries[index], to: end }));
  return [date, addDays(date, 1)]
    .flatMap((day) =>
      windows.map((window) => ({
        ...toTimeInterval(day, window, site.timeZone),
        perHour: roundToCents(getPremium(site, premiums, perHour, day, window.from)),
      })),
    )
    .filter((interval) => interval.perHour > 0 && interval.from < interval.to);
}

export function toEpochMinutes({ from, to }: TimeInterval) {
  return { from: Date.parse(from) / MINUTE_MS, to: Date.parse(to) / MINUTE_MS };
}

export function toMinutePremiums(intervals: readonly PremiumInterval[]): MinutePremium[] {
  return intervals.map((interval) => ({ ...toEpochMinutes(interval), perHour: interval.perHour }));
}

/**
 * Returns the rates in force for an order of `date`. The agency's premiums and travel pay apply unless `schedule` has
 * its own. A flat fee is priced for `shifts`, which are the hours that it buys.
 */
export function resolveRates(
  { site, date }: { site: Site; date: string },
  schedule: RateSchedule,
  agency: Agency | undefined,
  shifts: readonly TimeInterval[],
): Rates {
  const rates = applyRateChanges(schedule, date);
  const agencyTerms = agency && applyRateChanges(agency, date);
  const { premiums = agencyTerms?.premiums, travelPay = agencyTerms?.travelPay } = rates;
  if (!premiums && !travelPay && !schedule.rateChanges?.length) return rates;

  const { minutes = 0, miles = 0, perMile = 0 } = travelPay ?? {};
  const getTravelFee = (perHour: number) => roundToCents((perHour * minutes) / 60 + miles * perMile);
  const listIntervals = (perHour: number) => (premiums ? listPremiumIntervals(site, premiums, perHour, date) : []);
  // `schedule` decides the basis of pay, so that a change never turns a flat fee into an hourly rate.
  if (schedule.perHour != null) {
    const perHour = rates.perHour ?? schedule.perHour;
    return { ...rates, travelFee: getTravelFee(perHour), premiumIntervals: listIntervals(perHour) };
  }
  const [fee, extraPerHour] = [rates.fixedCost ?? 0, rates.extraPerHour ?? 0];
  const feeMinutes = rates.includedMinutes || sumIntervalMinutes(shifts) || 60;
  const getPremiumPay = (perHour: number, billedMinutes: number) =>
    calculatePremiumPay(toMinutePremiums(listIntervals(perHour)), shifts.map(toEpochMinutes), billedMinutes);
  const [premiumCost, travelFee] = [getPremiumPay((60 * fee) / feeMinutes, feeMinutes), getTravelFee(extraPerHour)];
  return {
    ...rates,
    perHour: null,
    fixedCost: roundToCents(fee + premiumCost + travelFee),
    extraPerHour: roundToCents(extraPerHour + getPremiumPay(extraPerHour, 60)),
    premiumCost,
    travelFee,
  };
}
