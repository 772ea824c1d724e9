import type { DayInterpreter, TimeWindow } from '#planning';
import { type DatedShift, getWeekday, type Interpreter, type Site } from '#reference';
import type { Home, OrderLineData, ReportLocation } from './duty.types.js';
import { getScheduledHours, toTimeInterval } from './hours.js';
import { containsInstant, intersectIntervals, subtractIntervals, type TimeInterval } from './time-intervals.js';

type HomeSetting = Pick<DatedShift, 'placeId' | 'staysThere'>;

/** Gives each of `intervals` the home in `setting`. A place that the site no longer has is ignored. */
export function createHomes(
  { settings }: Site,
  { placeId, staysThere = false }: { placeId?: string | null; staysThere?: boolean },
  intervals: readonly TimeInterval[],
): Home[] {
  const place = settings.places.find(({ id }) => id === placeId);
  return place ? intervals.map(({ from, to }) => ({ from, to, placeId: place.id, staysThere })) : [];
}

/** Returns the roster's homes for the hours `intervals` of `date`, ascending. */
export function getRosterHomes(site: Site, date: string, person: Interpreter, intervals: readonly TimeInterval[]) {
  if (site.settings.places.length === 0) return [];
  const override = (base: HomeSetting, setting: HomeSetting = {}): HomeSetting => ({
    placeId: setting.placeId ?? base.placeId,
    staysThere: setting.staysThere ?? base.staysThere,
  });
  const weekdayHome = override(person, person.weekdayHomes?.[getWeekday(date)]);
  const homes: Home[] = [];
  for (const shift of getScheduledHours(person, date) ?? []) {
    const hours = intersectIntervals(subtractIntervals(intervals, homes), [toTimeInterval(date, shift, site.timeZone)]);
    homes.push(...createHomes(site, override(weekdayHome, shift), hours));
  }
  homes.push(...createHomes(site, weekdayHome, subtractIntervals(intervals, homes)));
  return mergeHomes(homes);
}

const isSameHome = (left: Home, right: Home) => left.placeId === right.placeId && left.staysThere === right.staysThere;

function mergeHomes(homes: readonly Home[]): Home[] {
  const merged: Home[] = [];
  for (const home of homes.toSorted((left, right) => left.from.localeCompare(right.from))) {
    const last = merged.at(-1);
    if (last?.to === home.from && isSameHome(last, home)) last.to = home.to;
    else merged.push({ ...home });
  }
  return merged;
}

/** A line that 1.1.0 or earlier ordered has no location, so it reports to the site. */
export function getReportLocation(
  site: Pick<Site, 'name'>,
  { reportTo }: Pick<OrderLineData, 'reportTo'>,
): ReportLocation {
  return reportTo ?? { placeId: null, name: site.name, staysThere: false };
}

/** Returns the home that contains `instant`. */
export function findHome(homes: readonly Home[] | undefined, instant: Date): Home | undefined {
  return homes?.find((home) => containsInstant([home], instant));
}

/** False if the interpreter stays at another place than `placeId` at `instant`. */
export function mayWorkAt(homes: readonly Home[] | undefined, placeId: string | null | undefined, instant: Date) {
  const home = findHome(homes, instant);
  return !home?.staysThere || !placeId || home.placeId === placeId;
}

/** Converts `homes` to a day file's keys: `place` if one home covers all of `intervals`, and otherwise `homes`. */
export function toDayHomes(
  homes: readonly Home[],
  intervals: readonly TimeInterval[],
  toWindows: (intervals: TimeInterval[]) => TimeWindow[],
): Pick<DayInterpreter, 'place' | 'staysThere' | 'homes'> {
  const current = homes.filter((home) => toWindows([home]).length > 0);
  if (current.length === 0) return {};
  const toFields = ({ placeId, staysThere }: Home) => ({ place: placeId, ...(staysThere && { staysThere }) });
  const isUniform =
    current.every((home) => isSameHome(home, current[0])) &&
    toWindows(subtractIntervals(intervals, current)).length === 0;
  if (isUniform) return toFields(current[0]);
  return { homes: current.flatMap((home) => toWindows([home]).map((window) => ({ ...window, ...toFields(home) }))) };
}
