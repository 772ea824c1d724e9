import { sum } from '#statistics';
import type { WorkMeter } from '../work-meter.js';
import type { HireOption } from './candidate-pool.js';
import type { SubgradientOptimizer } from './subgradient-optimizer.js';

const STEPS_PER_FIX = 10;
/** The share of a skill's fractional hires that one round of the dive fixes. */
const FIXED_SHARE = 0.25;
/** The limit on a skill's hires, relative to its fractional count. Without one, noise in the weights accumulates. */
const EXTRA_HIRES = 2;
const EXTRA_HIRE_FACTOR = 1.1;
const GOLDEN_RATIO = 0.6180339887;
/** The dive hires nobody more of a skill whose remaining hire weights sum to less than this. */
const MIN_HIRE_FREQUENCY = 0.4;

/** Fixes, skill by skill, the candidates that the relaxation hires most, and lets the duals adapt. Returns the selection. */
export function roundByDiving(optimizer: SubgradientOptimizer, meter: WorkMeter): number[] {
  const { relaxation, fixed, meanWeights: weights } = optimizer;
  const { options, skills } = relaxation.pool;
  const getHireWeight = (candidate: number) => (options[candidate][0] ? 1 : 1 - weights[candidate][0]);
  let fixCount = 0;
  const hiresLeft: number[] = [];
  for (const [candidate, option] of fixed.entries())
    if (option === undefined)
      hiresLeft[skills[candidate]] =
        (hiresLeft[skills[candidate]] ?? EXTRA_HIRES) + EXTRA_HIRE_FACTOR * getHireWeight(candidate);
  for (let isOpen = true; isOpen;) {
    const isLastRound = meter.isExhausted();
    const open = [...fixed.keys()].filter((candidate) => fixed[candidate] === undefined);
    isOpen = false;
    for (const candidates of Map.groupBy(open, (candidate) => skills[candidate]).values()) {
      const skill = skills[candidates[0]];
      const hireWeight = Math.min(hiresLeft[skill], sum(candidates.map(getHireWeight)));
      if (hireWeight < MIN_HIRE_FREQUENCY) continue;
      const count = isLastRound ? Math.round(hireWeight) : Math.ceil(FIXED_SHARE * hireWeight);
      for (const candidate of candidates
        .sort((left, right) => getHireWeight(right) - getHireWeight(left))
        .slice(0, count)) {
        // Several candidates would all choose the same most likely block, so they take different quantiles.
        const quantile = count > 1 ? (++fixCount * GOLDEN_RATIO) % 1 : undefined;
        fixed[candidate] = chooseHire(options[candidate], weights[candidate], quantile);
      }
      hiresLeft[skill] -= count;
      isOpen = !isLastRound;
    }
    if (isOpen) optimizer.adapt(STEPS_PER_FIX, meter.createChild(meter.remaining));
  }
  return fixed.map(
    (option, candidate) => option ?? (options[candidate][0] ? chooseHire(options[candidate], weights[candidate]) : 0),
  );
}

/** Returns the hire at `quantile` of the weights, or else the one with the most weight. */
function chooseHire(options: HireOption[], weights: Float64Array, quantile?: number): number {
  const hires = [...options.keys()].filter((option) => options[option]);
  if (quantile === undefined) return hires.reduce((best, option) => (weights[option] >= weights[best] ? option : best));
  let remaining = quantile * sum(hires.map((option) => weights[option]));
  return hires.find((option) => (remaining -= weights[option]) <= 0) ?? hires[0];
}
