import { formatDollars } from '#format';

interface Price {
  fixedCost: number;
  premiumCost?: number;
  travelFee?: number;
}

/** Names the premiums and the travel pay that a price includes. Returns an empty string if it has neither. */
export function describePriceParts({ premiumCost, travelFee }: Price): string {
  return [
    premiumCost && `${formatDollars(premiumCost, 'auto')} for evening, weekend or holiday hours`,
    travelFee && `${formatDollars(travelFee, 'auto')} for travel`,
  ]
    .filter(Boolean)
    .join(' and ');
}
