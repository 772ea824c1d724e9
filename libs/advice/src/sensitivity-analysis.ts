import { getWeekday, type Interpreter } from '#reference';
import { sum } from '#statistics';
import type { AdviceInput, AnnualEstimate, SavingKey, SavingRange, Sensitivity } from './advice.types.js';
import { annualize, roundAmount } from './annual-estimate.js';
import { mapConcurrently } from './concurrency.js';
import { type DayOutcome, getPaidAmount } from './day-outcome.js';
import type { AssumedInput, Variation } from './input-variations.js';
import { LanguageGroupSimulator, type ReplayContext } from './language-group-simulator.js';
import { buildPastDays, type PastDay } from './past-days.js';

/** The proposed roster of each group that a recommendation changes. */
export type ProposedRosters = Map<LanguageGroupSimulator, Interpreter[]>;

export interface SensitivityContext {
  input: AdviceInput;
  replayContext: ReplayContext;
  groups: LanguageGroupSimulator[];
  days: PastDay[];
  /** The estimates under the default assumptions. Null for a saving that the advice does not report. */
  estimates: Record<SavingKey, AnnualEstimate | null>;
  proposals: Record<'positions' | 'shiftChanges', ProposedRosters>;
  onProgress: (done: number, total: number) => void;
}

const SAVING_KEYS = ['eveningOrder', 'assumedOfStaff', 'positions', 'shiftChanges'] as const;

function mapSavings<Value>(getValue: (key: SavingKey) => Value): Record<SavingKey, Value> {
  return Object.fromEntries(SAVING_KEYS.map((key) => [key, getValue(key)])) as Record<SavingKey, Value>;
}

/** Picks about `maxDays` days, at least one for each weekday, evenly spaced and staggered between weekdays. */
export function pickVariationDays(days: PastDay[], maxDays: number): PastDay[] {
  return [...Map.groupBy(days, ({ date }) => getWeekday(date)).values()].flatMap((weekdayDays, offset) => {
    const count = Math.min(weekdayDays.length, Math.max(1, Math.floor(maxDays / 7)));
    return Array.from(
      { length: count },
      (_, index) => weekdayDays[Math.floor(((index + (offset + 0.5) / 7) * weekdayDays.length) / count)],
    );
  });
}

/** Returns each annual saving without its constant terms (wages and logged charges), which cancel in a difference. */
async function measureSavings(
  { groups, proposals, replayContext }: SensitivityContext,
  simulators: LanguageGroupSimulator[],
  days: PastDay[],
): Promise<Record<SavingKey, number>> {
  const savingsByDay = await mapConcurrently(days, replayContext.runner.threads, (day) =>
    Promise.all(
      simulators.map(async (simulator, index) => {
        const [ordered, unordered, withPositions, withShiftChanges] = await Promise.all([
          simulator.simulate(day),
          simulator.simulate(day, 'remoteOnly'),
          simulator.simulate(day, 'dragoman', proposals.positions.get(groups[index])),
          simulator.simulate(day, 'dragoman', proposals.shiftChanges.get(groups[index])),
        ]);
        const getExtraCost = ({ total }: DayOutcome) => getPaidAmount(total) - getPaidAmount(ordered.total);
        return {
          eveningOrder: getExtraCost(unordered),
          assumedOfStaff: -unordered.total.paidForCharged,
          positions: -getExtraCost(withPositions),
          shiftChanges: -getExtraCost(withShiftChanges),
        };
      }),
    ),
  );
  return mapSavings((key) =>
    annualize(
      days,
      savingsByDay.map((groupSavings) => sum(groupSavings.map((savings) => savings[key]))),
    ),
  );
}

function measureVariation(context: SensitivityContext, { settings, sessions, lengthFactor, adjustRoster }: Variation) {
  const { input, replayContext, groups } = context;
  const site = { ...replayContext.site, settings: { ...replayContext.site.settings, ...settings } };
  const simulators = groups.map(
    ({ languages }) => new LanguageGroupSimulator(languages, { ...replayContext, site, adjustRoster }),
  );
  const sampling = { dates: context.days.map(({ date }) => date), seed: replayContext.seed, lengthFactor };
  const days =
    sessions || lengthFactor
      ? buildPastDays({ ...input, sessions: sessions ?? input.sessions }, site, sampling).days
      : context.days;
  return measureSavings(context, simulators, days);
}

function computeRange(key: SavingKey, estimate: AnnualEstimate, inputs: Sensitivity['inputs']): SavingRange {
  const spans = inputs
    .map(({ id, variations }) => {
      const values = [estimate.value, ...variations.flatMap(({ savings }) => savings[key] ?? [])];
      return { id, low: Math.min(...values), high: Math.max(...values) };
    })
    .sort((left, right) => right.high - right.low - (left.high - left.low));
  const [low, high] = estimate.interval90;
  // An input matters only if it moves the saving further than chance does.
  const influential = spans.filter((span) => span.low < low || span.high > high);
  return {
    low: Math.min(low, ...spans.map((span) => span.low)),
    high: Math.max(high, ...spans.map((span) => span.high)),
    largestInput: influential.at(0)?.id ?? null,
    decidingInput: influential.find((span) => span.low < 0 && span.high > 0)?.id ?? null,
  };
}

/**
 * Replays `context.days` with one assumed input changed at a time. Each result is the full estimate plus the paired
 * difference on those days, which has far less noise than a new estimate from them.
 */
export async function analyzeSensitivity(
  assumedInputs: AssumedInput[],
  context: SensitivityContext,
): Promise<Sensitivity> {
  const { estimates, groups, days, onProgress } = context;
  const total = sum(assumedInputs.map(({ variations }) => variations.length));
  const baseline = await measureSavings(context, groups, days);
  const inputs: Sensitivity['inputs'] = [];
  let done = 0;
  for (const assumedInput of assumedInputs) {
    const variations = [];
    for (const variation of assumedInput.variations) {
      onProgress(done++, total);
      const varied = await measureVariation(context, variation);
      const savings = mapSavings(
        (key) => estimates[key] && roundAmount(estimates[key].value + varied[key] - baseline[key]),
      );
      variations.push({ value: variation.value, savings });
    }
    inputs.push({ ...assumedInput, variations });
  }
  const ranges = mapSavings((key) => estimates[key] && computeRange(key, estimates[key], inputs));
  return { replayedDays: days.length, inputs, ranges };
}
