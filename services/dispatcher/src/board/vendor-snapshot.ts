import type { Vendor } from '#reference';
import type { VendorSnapshot } from '#tables/dispatcher';

/** Copies the rate schedule, so that a later edit of the vendor changes the price of no past call. */
export function toVendorSnapshot(vendor: Vendor): VendorSnapshot {
  const { id, name, dial, pricePerMinute, premiums, rateChanges, qualityPenaltyPerMinute } = vendor;
  const schedule = { ...(premiums && { premiums }), ...(rateChanges && { rateChanges }) };
  return { id, name, dial, pricePerMinute, penaltyPerMinute: qualityPenaltyPerMinute, ...schedule };
}
