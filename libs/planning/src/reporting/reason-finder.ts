import { formatDollars } from '#format';
import { formatMinuteOfDay } from '#time';
import { computeFixedCost, findHire, type Hire, type StaffingDecision, type TimeInterval } from '../problem/index.js';
import type { EvaluatedAlternative } from '../search/alternatives.js';
import type { PlanRequest } from '../search/plan-request.js';
import type { PlanResult, Reason } from './plan.types.js';

/** Words the evaluated alternatives. `targetHires` were made, or made longer, for a service target. */
export function findReasons(
  { problem: { candidates }, pinnedIn }: PlanRequest,
  alternatives: EvaluatedAlternative[],
  basis: string,
  targetHires: StaffingDecision = [],
): Pick<PlanResult, 'reasons' | 'leftOut'> {
  const computePrice = (hire: Hire) =>
    computeFixedCost(candidates[hire.interpreter], hire) - computeFixedCost(candidates[hire.interpreter], undefined);
  const createReason = (hire: Hire, costChange: number, text: string): Reason => {
    const { id, languages, blocks } = candidates[hire.interpreter];
    return {
      interpreter: id,
      languages,
      fixedCost: computeFixedCost(candidates[hire.interpreter], hire),
      pinned: pinnedIn.includes(hire.interpreter),
      costChange,
      text,
      ...(blocks && { block: { from: formatMinuteOfDay(hire.from), to: formatMinuteOfDay(hire.to) } }),
    };
  };

  const drops = alternatives.filter(({ kind }) => kind === 'drop');
  const resizes = alternatives.filter((alternative) => alternative.kind === 'resize');
  const reasons = drops
    .sort((left, right) => left.hire.interpreter - right.hire.interpreter)
    .map(({ hire, costChange }) => {
      const { id, posted, blocks } = candidates[hire.interpreter];
      if (posted) return createReason(hire, 0, `${id} is needed to cover a whole-day inpatient.`);
      const resize = resizes.find((alternative) => alternative.hire.interpreter === hire.interpreter);
      const sentences = [
        findHire(targetHires, hire) && 'This shift is needed for a service target.',
        describeDrop(id, costChange, basis, `${formatDollars(computePrice(hire))} ${blocks ? 'for the shift' : 'fee'}`),
        resize && describeResize(hire, resize.interval, resize.costChange),
      ];
      return createReason(hire, costChange, sentences.filter(Boolean).join(' '));
    });
  const leftOut = alternatives
    .filter(({ kind }) => kind === 'add')
    .map(({ hire, costChange }) => {
      const { id, blocks } = candidates[hire.interpreter];
      const subject = blocks ? `${id}, ${formatMinuteOfDay(hire.from)} to ${formatMinuteOfDay(hire.to)},` : id;
      return createReason(hire, costChange, describeAddition(subject, computePrice(hire), costChange, basis));
    });
  return { reasons, leftOut: selectBestByLanguage(leftOut) };
}

function describeDrop(id: string, costChange: number, basis: string, price: string): string {
  return costChange >= 0
    ? `Without ${id} the day would cost ${formatDollars(Math.abs(costChange))} more ${basis}, after saving the ${price}.`
    : `Without ${id} the day would cost ${formatDollars(-costChange)} less ${basis}.`;
}

function describeResize(hire: Hire, { from, to }: TimeInterval, costChange: number): string {
  const subject = to === hire.to ? `Starting at ${formatMinuteOfDay(from)}` : `Ending at ${formatMinuteOfDay(to)}`;
  const amount = Math.abs(costChange);
  const effect = amount < 0.5 ? 'about the same' : `${formatDollars(amount)} ${costChange > 0 ? 'more' : 'less'}`;
  return `${subject} instead would cost ${effect}.`;
}

function describeAddition(subject: string, price: number, costChange: number, basis: string): string {
  const saving = price - costChange;
  const effect = saving >= 0.005 ? `save ${costChange >= 0 ? 'only ' : ''}${formatDollars(saving)}` : 'save nothing';
  return `${subject} would cost ${formatDollars(price)} and ${effect} in waiting and pay ${basis}.`;
}

function selectBestByLanguage(leftOut: Reason[]): Reason[] {
  const ranked = leftOut.toSorted((left, right) => left.costChange - right.costChange);
  const isBestFor = (reason: Reason, language: string) =>
    ranked.find(({ languages }) => languages.includes(language)) === reason;
  return ranked.filter((reason) => reason.languages.some((language) => isBestFor(reason, language)));
}
