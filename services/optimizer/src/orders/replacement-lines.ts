import {
  buildReplacementLink,
  canTakeOver,
  type HireCandidate,
  type OrderLineData,
  isRefused,
  isUnnamedId,
  type NewOrderLine,
  buildNewOrderLine,
  findHireCandidates,
  type OrderContext,
  type TimeInterval,
  getFrameInterval,
  canInterpret,
  subtractIntervals,
} from '#staffing';
import type { OrderLine } from '#tables/optimizer';
import type { DateState } from '../date-state.js';
import { isWithinPriceLimit } from './replacement-limits.js';

const getPrice = ({ terms }: NewOrderLine) => terms.fixedCost + terms.surcharge;

/**
 * Returns the cheapest line for `shifts` among those covering the most `languages`. Only the first-ranked rate card
 * competes.
 */
export function findCheapestLine(
  context: OrderContext,
  languages: string[],
  shifts: TimeInterval[],
  isAllowed: (candidate: HireCandidate) => boolean,
): NewOrderLine | undefined {
  const candidates = findHireCandidates(context, languages[0], shifts).filter(isAllowed);
  const firstCard = candidates.find(({ interpreterId }) => isUnnamedId(interpreterId));
  const countCoveredLanguages = (hire: NewOrderLine) =>
    languages.filter((language) => canInterpret(hire, language)).length;
  return candidates
    .filter((candidate) => candidate === firstCard || !isUnnamedId(candidate.interpreterId))
    .map((candidate) => buildNewOrderLine(context, candidate, shifts))
    .sort(
      (left, right) => countCoveredLanguages(right) - countCoveredLanguages(left) || getPrice(left) - getPrice(right),
    )
    .at(0);
}

/** Returns a replacement line for the remaining hours of each `lost` line that has a candidate with its requirements, within its price limit. */
export function findReplacementLines(state: DateState, lost: readonly OrderLine[]): Map<OrderLine, NewOrderLine> {
  const replacementLines = new Map<OrderLine, NewOrderLine>();
  const hires: OrderLineData[] = state.hires.map((line) => lost.find(({ id }) => id === line.id) ?? line);
  const past = { from: new Date(0).toISOString(), to: getFrameInterval(state).from };
  for (const line of lost) {
    const shifts = subtractIntervals(line.shifts, [past]);
    // An agency that timed out, or declined a rate-card line, is not asked again for the same hours.
    const hasFailed =
      line.agencyId !== null && isRefused(line) && (line.status !== 'declined' || isUnnamedId(line.interpreterId));
    const hire =
      shifts.length > 0 &&
      findCheapestLine(
        { ...state, hires },
        line.languages,
        shifts,
        ({ interpreterId, agencyId, languages }) =>
          canTakeOver(state, { interpreterId, languages, shifts }, line) &&
          !(hasFailed && agencyId === line.agencyId) &&
          !(state.evening.pinnedOut.includes(interpreterId) && !isUnnamedId(interpreterId)),
      );
    if (!hire || !isWithinPriceLimit(hire, line)) continue;
    const { byHand, requestIds, requires, reportTo } = line;
    replacementLines.set(line, {
      ...hire,
      byHand,
      requestIds,
      requires,
      reportTo,
      replacement: buildReplacementLink(line),
    });
    hires.push({ ...hire, status: 'ordered', substitute: null });
  }
  return replacementLines;
}
