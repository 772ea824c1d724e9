import type { PlanResult } from '#planning';
import {
  rankAgencies,
  getCancellationFee,
  getCutOffTime,
  getLeadDays,
  type CandidatePool,
  sumIntervalMinutes,
  type NewOrderLine,
  listRosterCandidates,
  canInterpret,
  priceOrderLine,
  intersectIntervals,
} from '#staffing';
import { toEpochDay } from '#time';
import type { DateState } from '../date-state.js';
import type { OrderLineChanges } from '../orders/order.service.js';
import { type FillHistory, estimateFillProbability } from './fill-probability.js';

/** The chance that, on any one day, the bookings that a hire was for are cancelled or moved. */
const DAILY_LAPSE_PROBABILITY = 0.05;

/** The number of days from `lookedAheadOn` to `date`. */
export function getDaysAhead({ date, evening }: Pick<DateState, 'date' | 'evening'>): number {
  return toEpochDay(date) - toEpochDay(evening.lookedAheadOn ?? date);
}

/** The lead time in days, by agency id, of each agency that can supply `language`. */
export function getLeadDaysByAgency(pool: CandidatePool, language: string): Map<string, number> {
  const listed = listRosterCandidates(pool).filter((candidate) => canInterpret(candidate, language));
  const ids = [
    ...listed.flatMap(({ agencyId }) => agencyId ?? []),
    ...rankAgencies(pool, language).map(({ agency }) => agency.id),
  ];
  return new Map(ids.map((agencyId) => [agencyId, getLeadDays(pool.agencies, { agencyId, languages: [language] })]));
}

/**
 * The expected saving from booking now instead of at the date's cut-off. `benefit` is the hire's saving on the day's
 * cost.
 */
export function estimateEarlyBookingGain(
  state: DateState,
  hire: NewOrderLine,
  benefit: number,
  answers: readonly FillHistory[],
): number {
  const cutOffTime = getCutOffTime(state.site, state.date);
  const getUnfilledProbability = (language: string, early: boolean) =>
    [...getLeadDaysByAgency(state, language)].reduce(
      (chance, [agencyId, leadDays]) =>
        chance * (1 - estimateFillProbability(answers, { agencyId, language, early }, leadDays)),
      1,
    );
  const fillProbabilityGain = Math.max(
    ...hire.languages.map(
      (language) => getUnfilledProbability(language, false) - getUnfilledProbability(language, true),
    ),
  );
  const agency = state.agencies.find(({ id }) => id === hire.agencyId);
  const surchargeSpared = priceOrderLine(hire.terms, hire.shifts, agency, cutOffTime).surcharge - hire.terms.surcharge;
  // Each evening drops what is no longer needed, so only a lapse within the fee's notice costs anything.
  const daysAtRisk = Math.min(getDaysAhead(state) - 1, Math.ceil((hire.terms.cancellation?.hours ?? 0) / 24));
  const lapseProbability = 1 - (1 - DAILY_LAPSE_PROBABILITY) ** daysAtRisk;
  return (
    (1 - lapseProbability) * (fillProbabilityGain * Math.max(0, benefit) + surchargeSpared) -
    lapseProbability * getCancellationFee(hire, cutOffTime)
  );
}

/** Selects the changes of an early plan to order now. Small moves wait for the date's cut-off. */
export function selectEarlyChanges(
  state: DateState,
  changes: OrderLineChanges,
  { reasons }: PlanResult,
  answers: readonly FillHistory[],
): OrderLineChanges {
  const getBenefit = ({ interpreterId }: NewOrderLine) =>
    reasons.find(({ interpreter }) => interpreter === interpreterId)?.costChange ?? 0;
  const isUnpinned = ({ interpreterId }: { interpreterId: string }) =>
    ![...state.evening.pinnedIn, ...state.evening.pinnedOut].includes(interpreterId);
  return {
    added: changes.added.filter(
      (hire) =>
        isUnpinned(hire) &&
        hire.leadDays >= getDaysAhead(state) &&
        estimateEarlyBookingGain(state, hire, getBenefit(hire), answers) > 0,
    ),
    moved: changes.moved.filter(
      ({ line, shifts }) =>
        isUnpinned(line) &&
        2 * sumIntervalMinutes(intersectIntervals(shifts, line.shifts)) < sumIntervalMinutes(shifts),
    ),
    ended: changes.ended.filter(({ line, reason }) => reason === 'not-needed' && isUnpinned(line)),
  };
}
