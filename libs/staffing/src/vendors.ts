import { isSignLanguage, speaksLanguage } from '#languages';
import type { Site, SiteSettings, Vendor } from '#reference';
import { sum } from '#statistics';
import { formatMinuteOfDay, toInstant, toLocalDate, toLocalTime } from '#time';
import { applyRateChanges, getPremium } from './rate-schedule.js';

export type VendorRates = Pick<Vendor, 'pricePerMinute' | 'premiums' | 'rateChanges'>;

const hasSchedule = ({ premiums, rateChanges }: VendorRates) => !!premiums || !!rateChanges?.length;

function getPriceAtLocalTime(site: Site, vendor: VendorRates, date: string, time: string): number {
  const { pricePerMinute, premiums = {} } = applyRateChanges(vendor, date);
  return pricePerMinute + getPremium(site, premiums, pricePerMinute, date, time);
}

/** Dollars a minute for a call that starts at `startedAt`. That price holds for the whole call. */
export function getVendorPrice(site: Site, vendor: VendorRates, startedAt: Date): number {
  if (!hasSchedule(vendor)) return vendor.pricePerMinute;
  const { timeZone } = site;
  return getPriceAtLocalTime(site, vendor, toLocalDate(startedAt, timeZone), toLocalTime(startedAt, timeZone));
}

/** The instants of `date` at which a vendor's evening premium starts or ends. */
export function listVendorPriceChanges({ settings, timeZone }: Site, date: string): Date[] {
  return settings.vendors.flatMap((vendor) => {
    const evening = applyRateChanges(vendor, date).premiums?.evening;
    return evening ? [evening.from, evening.to].map((time) => toInstant(date, time, timeZone)) : [];
  });
}

function withVendorPrices(site: Site, getPrice: (vendor: Vendor) => number): Site {
  if (!site.settings.vendors.some(hasSchedule)) return site;
  const vendors = site.settings.vendors.map((vendor) => {
    const { premiums, rateChanges, ...unscheduled } = vendor;
    return hasSchedule(vendor) ? { ...unscheduled, pricePerMinute: getPrice(vendor) } : vendor;
  });
  return { ...site, settings: { ...site.settings, vendors } };
}

/** Returns `site` with each vendor's schedule replaced by its price at `instant`. */
export function priceVendorsAt(site: Site, instant: Date): Site {
  return withVendorPrices(site, (vendor) => getVendorPrice(site, vendor, instant));
}

/** A day file has one price for each vendor: the mean on `date`, weighted by the demand in each local hour. */
export function priceVendorsForDay(site: Site, date: string, getHourlyDemand: () => number[]): Site {
  return withVendorPrices(site, (vendor) => {
    const demand = getHourlyDemand();
    const weights = demand.some((load) => load > 0) ? demand : demand.map(() => 1);
    const prices = weights.map((_, hour) => getPriceAtLocalTime(site, vendor, date, formatMinuteOfDay(60 * hour + 30)));
    return Number((sum(prices.map((price, hour) => price * weights[hour])) / sum(weights)).toFixed(4));
  });
}

export function getRemoteModes(language: string | null): Vendor['mode'][] {
  return isSignLanguage(language) ? ['video'] : ['phone', 'video'];
}

/** Returns the vendors for `language`, by price plus quality penalty. Sign languages need video. */
export function findVendors({ vendors }: Pick<SiteSettings, 'vendors'>, language: string | null): Vendor[] {
  const getCostPerMinute = (vendor: Vendor) => vendor.pricePerMinute + vendor.qualityPenaltyPerMinute;
  return vendors
    .filter(({ languages }) => languages === null || (language !== null && speaksLanguage(languages, language)))
    .filter(({ mode }) => getRemoteModes(language).includes(mode))
    .sort((left, right) => getCostPerMinute(left) - getCostPerMinute(right));
}
