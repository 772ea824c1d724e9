import type { Advice, AnnualEstimate, SavingKey, SavingRange, VariedInput } from '../advice.types.js';
import { formatRoundedDollars } from './report-format.js';

export interface AdviceAnswer {
  headline: string;
  /** Paragraphs, separated by line feeds. */
  detail: string;
  tone: 'good' | 'neutral' | 'warning';
}

/** Advice without a sensitivity analysis has only the 90% interval of `estimate`. */
export function getSavingRange(
  { sensitivity }: Advice,
  key: SavingKey,
  estimate: Pick<AnnualEstimate, 'interval90'>,
): SavingRange {
  const [low, high] = estimate.interval90;
  return sensitivity?.ranges[key] ?? { low, high, largestInput: null, decidingInput: null };
}

export function findVariedInput({ sensitivity }: Advice, id: string | null): VariedInput | undefined {
  return sensitivity?.inputs.find((input) => input.id === id);
}

export function describeSaving(dollars: number): string {
  return `a ${dollars < 0 ? 'cost' : 'saving'} of ${formatRoundedDollars(Math.abs(dollars))}`;
}

/** Avoids negative amounts: "a cost of $3,000 to $5,000", or "between a cost of $3,000 and a saving of $5,000". */
export function describeSavingRange(low: number, high: number): string {
  if (low < 0 && high > 0) return `between ${describeSaving(low)} and ${describeSaving(high)}`;
  const [nearer, further] = low < 0 ? [-high, -low] : [low, high];
  return `a ${low < 0 ? 'cost' : 'saving'} of ${formatRoundedDollars(Math.abs(nearer))} to ${formatRoundedDollars(further)}`;
}

/** Names the input that decides the saving, or else moves it most, and says how to supply it. */
export function describeInfluence(
  advice: Advice,
  key: SavingKey,
  { decidingInput, largestInput }: SavingRange,
): string {
  const input = findVariedInput(advice, decidingInput ?? largestInput);
  if (!input) return '';
  const outcomes = input.variations.map(({ value, savings }) => `${describeSaving(savings[key] ?? 0)} with "${value}"`);
  return `\nThe input that matters most is ${input.name}, assumed to be "${input.assumed}". The result is ${outcomes.join(', and ')}. ${input.remedy}`;
}
