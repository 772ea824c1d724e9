import { type LanguageLoad, getMaxUsefulHires } from './demand.js';
import { type HireCandidate, canInterpret } from './hire-candidates.js';
import { getPremiumPay, priceShifts } from './terms.js';

/** Up to this many candidates, the list is not shortened. */
const MAX_UNFILTERED_CANDIDATES = 400;
const CHOICES_PER_HIRE = 3;

/**
 * Limits the candidates to `capacity`. Each requested language takes its cheapest, one of each profile first, so that
 * unusual hours, homes, genders and credentials stay on the list. `requiredIds` are always kept.
 */
export function shortlistCandidates(
  candidates: HireCandidate[],
  loads: Map<string, LanguageLoad>,
  capacity: number,
  requiredIds: readonly string[],
): HireCandidate[] {
  if (candidates.length <= Math.min(capacity, MAX_UNFILTERED_CANDIDATES)) return candidates;
  const countsByProfile = new Map<string, number>();
  const ranked = candidates
    .map((offer) => ({ offer, price: getHourlyPrice(offer) }))
    .sort((left, right) => left.price - right.price)
    .map(({ offer }) => {
      const profile = JSON.stringify([offer.languages, offer.available, offer.gender, offer.credentials, offer.homes]);
      countsByProfile.set(profile, (countsByProfile.get(profile) ?? 0) + 1);
      return { offer, rank: countsByProfile.get(profile) ?? 0 };
    })
    .sort((left, right) => left.rank - right.rank)
    .map(({ offer }) => offer);

  const picks = [...loads].flatMap(([language, load]) => {
    const quota = CHOICES_PER_HIRE * (getMaxUsefulHires(load) + 1);
    const best = ranked.filter((offer) => canInterpret(offer, language)).slice(0, quota);
    return best.map((offer, index) => ({ id: offer.interpreterId, turn: index / quota }));
  });
  const interleavedIds = picks.sort((left, right) => left.turn - right.turn).map(({ id }) => id);
  const chosen = new Set([...new Set([...requiredIds, ...interleavedIds])].slice(0, Math.max(0, capacity)));
  return candidates.filter(({ interpreterId }) => chosen.has(interpreterId));
}

/** The hourly price of four hours of work, so that flat fees and hourly rates compare. */
function getHourlyPrice({ rates, available }: HireCandidate): number {
  const { fixedCost, includedMinutes, extraPerHour } = priceShifts(rates, []);
  return (
    (fixedCost + getPremiumPay(rates, available, 240) + (extraPerHour * Math.max(0, 240 - includedMinutes)) / 60) / 4
  );
}
