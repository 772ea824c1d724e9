import { formatPercent } from '#format';

/** Rounded down, so that a share just short of a target never reads as the target. */
export function formatServiceLevel(share: number): string {
  const perMille = Math.floor(share * 1000 + 1e-6);
  return formatPercent(perMille / 1000, perMille % 10 === 0 ? 0 : 1);
}

/** For a mean count a day that is well below one. */
export const formatFrequency = (perDay: number): string =>
  perDay < 0.01
    ? 'on fewer than 1 day in 100'
    : `on about 1 day in ${Math.max(2, Math.round(1 / (1 - Math.exp(-perDay))))}`;

export const formatList = (names: string[]): string =>
  names.length < 2 ? names.join('') : `${names.slice(0, -1).join(', ')} and ${names.at(-1)}`;
