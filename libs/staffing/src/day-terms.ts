import type { DayFile } from '#planning';
import type { SiteSettings } from '#reference';
import { buildTravelTable } from './places.js';

const MIN_CHANGE_COST_DOLLARS = 5;

type DayTerms = Pick<
  DayFile,
  | 'waitCostPerHour'
  | 'unservedFactor'
  | 'vendors'
  | 'travelMinutes'
  | 'serviceTargets'
  | 'longestWaitMinutes'
  | 'maxOverrunMinutes'
  | 'changeCost'
>;

/** What a site's settings put into a day file. A key that the site does not use is undefined. */
export function getDayTerms(settings: SiteSettings): DayTerms {
  const { waitCostPerHour, unservedFactor, vendors, serviceTargets, longestWaitMinutes } = settings;
  const dayVendors = vendors.map(({ id, mode, pricePerMinute, qualityPenaltyPerMinute, languages }) => ({
    id,
    mode,
    pricePerMinute,
    qualityPenaltyPerMinute,
    languages: languages ?? undefined,
  }));
  return {
    waitCostPerHour,
    unservedFactor,
    vendors: vendors.length > 0 ? dayVendors : undefined,
    travelMinutes: buildTravelTable(settings),
    serviceTargets: Object.keys(serviceTargets).length > 0 ? serviceTargets : undefined,
    longestWaitMinutes: vendors.length > 0 ? longestWaitMinutes : undefined,
    maxOverrunMinutes: settings.maxOverrunMinutes ?? undefined,
    // A reassignment sends two messages, so it must save at least the cost of ten minutes of an outpatient's wait.
    changeCost: Math.max(MIN_CHANGE_COST_DOLLARS, waitCostPerHour.outpatient / 6),
  };
}
