import { type Site, getWeekday } from '#reference';
import { sum } from '#statistics';
import { type LanguageGroupSimulator, estimateWork } from './language-group-simulator.js';
import type { PastDay } from './past-days.js';

/** Inputs shared by the position search and the shift search. */
export interface SearchContext {
  site: Site;
  staffPerHour: number;
  trainingDays: PastDay[];
  holdoutDays: PastDay[];
  /** Called before each evaluation. Returns false once the work budget is spent. */
  hasBudget: () => boolean;
}

/** Up to this much work per evaluation, every candidate is simulated on every training day. */
const MAX_FULL_EVALUATION_WORK = 3000;

/** Estimates the work of evaluating one roster change on all training days. */
export function estimateEvaluationWork(group: LanguageGroupSimulator, { trainingDays }: SearchContext): number {
  return sum(trainingDays.map((day) => estimateWork(group.getVisits(day).length)));
}

/** If a full evaluation is expensive, keeps only the best candidate on a sample of one day per weekday. */
export async function preselectCandidates<Candidate>(
  candidates: Candidate[],
  group: LanguageGroupSimulator,
  context: SearchContext,
  measureSavings: (candidate: Candidate, days: PastDay[]) => Promise<number[]>,
): Promise<Candidate[]> {
  if (candidates.length <= 1 || estimateEvaluationWork(group, context) <= MAX_FULL_EVALUATION_WORK) return candidates;
  const byWeekday = new Map(context.trainingDays.map((day) => [getWeekday(day.date), day]));
  const measured = await Promise.all(
    candidates.map(async (candidate) => ({
      candidate,
      saving: sum(await measureSavings(candidate, [...byWeekday.values()])),
    })),
  );
  return measured
    .sort((left, right) => right.saving - left.saving)
    .slice(0, 1)
    .map(({ candidate }) => candidate);
}
