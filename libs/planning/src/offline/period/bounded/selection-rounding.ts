import type { SubgradientResult } from './dual-optimizer.js';

/** Shares come from averaging, so one nearer than this to a whole number counts as whole. */
const FRACTIONAL = 0.1;

/** Rounds the number taken of each part of the candidates, and takes those with the largest shares. */
export function roundSelection(
  parts: number[][],
  { selection, margins }: Pick<SubgradientResult, 'selection' | 'margins'>,
): number[] {
  const rounded = selection.map(() => 0);
  for (const candidates of parts) {
    // One hire too few costs more than one too many.
    const count = Math.floor(candidates.reduce((total, candidate) => total + selection[candidate], 0.6));
    const ranked = candidates.toSorted(
      (left, right) => selection[right] - selection[left] || margins[left] - margins[right],
    );
    for (const candidate of ranked.slice(0, count)) rounded[candidate] = 1;
  }
  return rounded;
}

/** Lists the selections with one fractional candidate added, dropped or swapped, most fractional first. */
export function listNeighbors(rounded: number[], selection: number[]): number[][] {
  const distances = rounded.map((hired, candidate) => Math.abs(hired - selection[candidate]));
  const fractional = [...rounded.keys()].filter((candidate) => distances[candidate] > FRACTIONAL);
  fractional.sort((left, right) => distances[right] - distances[left]);
  const swaps = fractional.flatMap((added) =>
    fractional.filter((dropped) => rounded[dropped] > rounded[added]).map((dropped) => [added, dropped]),
  );
  return [...swaps, ...fractional.map((candidate) => [candidate])].map((flipped) =>
    rounded.map((hired, candidate) => (flipped.includes(candidate) ? 1 - hired : hired)),
  );
}
