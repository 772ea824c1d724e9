import type { DayFile, HourlyRate } from '#planning';
import { toMinuteOfDay } from '#reference';
import { type Distribution, getDistributionMean } from '#statistics';

const HOURS = Array.from({ length: 24 }, (_, hour) => hour);
/** Candidates beyond the busiest hour's load, for variance and for blocks at other times of the day. */
const SPARE_HIRES = 3;

export type DayDemand = Pick<DayFile, 'horizon' | 'inpatients' | 'outpatients' | 'forecast'>;

/** The interpreters who would be in session in each local hour, on average, by language. */
export interface LanguageLoad {
  patients: number;
  booked: number[];
  unforeseen: number[];
}

const getMeanMinutes = (length: Distribution | number) =>
  typeof length === 'number' ? length : getDistributionMean(length);

export function computeLoadByLanguage({
  horizon,
  inpatients,
  outpatients,
  forecast,
}: DayDemand): Map<string, LanguageLoad> {
  const loads = new Map<string, LanguageLoad>();
  const getLoad = (language: string) =>
    loads.getOrInsertComputed(language, () => ({
      patients: 0,
      booked: HOURS.map(() => 0),
      unforeseen: HOURS.map(() => 0),
    }));
  const [opens, closes] = [toMinuteOfDay(horizon.start), toMinuteOfDay(horizon.end)];
  const getDefaultDuration = (language: string) =>
    forecast?.outpatientMinutesByLanguage?.[language] ?? forecast?.outpatientMinutes ?? 60;

  for (const { language, at, minutes, remoteOnly } of [...inpatients, ...outpatients]) {
    if (remoteOnly) continue;
    const from = at ? toMinuteOfDay(at) : opens;
    const to = at ? from + getMeanMinutes(minutes ?? getDefaultDuration(language)) : closes;
    const load = getLoad(language);
    load.patients++;
    for (const hour of HOURS) load.booked[hour] += getShareOfHour(hour, from, to);
  }
  const addArrivals = (
    rates: Record<string, HourlyRate> = {},
    getDuration: (language: string) => Distribution | number,
  ) => {
    for (const [language, rate] of Object.entries(rates)) {
      for (const hour of HOURS) {
        const arrivals = (typeof rate === 'number' ? rate : rate[hour]) * getShareOfHour(hour, opens, closes);
        if (!(arrivals > 0)) continue;
        getLoad(language).patients += arrivals;
        getLoad(language).unforeseen[hour] += (arrivals * getMeanMinutes(getDuration(language))) / 60;
      }
    }
  };
  if (forecast) {
    addArrivals(
      forecast.emergencyArrivalsPerHour,
      (code) => forecast.emergencyMinutesByLanguage?.[code] ?? forecast.emergencyMinutes,
    );
    addArrivals(forecast.sameDayBookingsPerHour, getDefaultDuration);
  }
  return loads;
}

/** An upper bound on the hires that this load can keep busy. */
export function getMaxUsefulHires({ patients, booked, unforeseen }: LanguageLoad): number {
  const busiest = Math.max(...HOURS.map((hour) => booked[hour] + unforeseen[hour]));
  return Math.min(Math.ceil(patients), Math.ceil(1.5 * busiest) + SPARE_HIRES);
}

export function getShareOfHour(hour: number, fromMinute: number, toMinute: number): number {
  return Math.max(0, Math.min(toMinute, 60 * (hour + 1)) - Math.max(fromMinute, 60 * hour)) / 60;
}

/** The interpreters who would be in session in each local hour, over all languages. */
export function computeHourlyDemand(demand: DayDemand): number[] {
  const loads = [...computeLoadByLanguage(demand).values()];
  return HOURS.map((hour) =>
    loads.reduce((total, { booked, unforeseen }) => total + booked[hour] + unforeseen[hour], 0),
  );
}
