import { isDeepStrictEqual } from 'node:util';
import { type Forecast, getMinutesByBookedLength } from '#forecast';
import { getDistributionMean } from '#statistics';

const MIN_RELATIVE_CHANGE = 0.02;
const MIN_ABSOLUTE_CHANGE = 0.02;

function getKeyFigures(report: Forecast): Map<string, number> {
  const { emergencyMinutes, outpatientMinutes, emergencyMinutesByLanguage, outpatientMinutesByLanguage } =
    report.forecast;
  const lengths = {
    all: { emergencyMinutes, outpatientMinutes },
    emergency: emergencyMinutesByLanguage,
    outpatient: outpatientMinutesByLanguage,
    booked: getMinutesByBookedLength(report),
  };
  return new Map([
    ['no-shows', report.noShowRate],
    ['same-day bookings', report.expectedSameDayBookings],
    ...Object.entries(report.languages).map(
      ([language, day]) => [`arrivals ${language}`, day.expectedArrivals] as const,
    ),
    ...Object.entries(lengths).flatMap(([group, distributions = {}]) =>
      Object.entries(distributions).map(
        ([name, distribution]) => [`${group} ${name}`, getDistributionMean(distribution)] as const,
      ),
    ),
  ]);
}

export function hasChanged(before: Forecast, after: Forecast): boolean {
  return JSON.stringify(before) !== JSON.stringify(after);
}

/** Returns true if the change warrants a new version. Every arrival changes the rates slightly. */
export function hasChangedSignificantly(before: Forecast, after: Forecast): boolean {
  if (before.history.lastDate !== after.history.lastDate || !isDeepStrictEqual(before.warnings, after.warnings))
    return true;
  const [old, fresh] = [getKeyFigures(before), getKeyFigures(after)];
  return [...old.keys(), ...fresh.keys()].some((name) => {
    const [from, to] = [old.get(name) ?? 0, fresh.get(name) ?? 0];
    return Math.abs(to - from) > Math.max(MIN_ABSOLUTE_CHANGE, MIN_RELATIVE_CHANGE * from);
  });
}
