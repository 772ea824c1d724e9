import { sum } from '#statistics';

export const toCents = (dollars: number) => Math.round(dollars * 100);

/**
 * Splits `cents` in proportion to `weights` by the largest-remainder method, so that the parts sum to `cents` exactly.
 * `weights` must have a positive sum. A tie goes to the earlier key.
 */
export function allocateCents<Key>(cents: number, weights: ReadonlyMap<Key, number>): Map<Key, number> {
  const totalWeight = sum([...weights.values()]);
  const parts = [...weights].map(([key, weight]) => {
    const exact = (Math.abs(cents) * weight) / totalWeight;
    return { key, floor: Math.floor(exact), remainder: exact % 1 };
  });
  const leftoverCents = Math.abs(cents) - sum(parts.map(({ floor }) => floor));
  const roundedUp = new Set(parts.toSorted((left, right) => right.remainder - left.remainder).slice(0, leftoverCents));
  return new Map(parts.map((part) => [part.key, Math.sign(cents) * (part.floor + Number(roundedUp.has(part)))]));
}
