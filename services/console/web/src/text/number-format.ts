import { formatDollars } from '#format';

export const EMPTY_VALUE = '–';

/** Takes one argument, so that it can be passed to charts and tables as a formatter. */
export const formatWholeDollars = (amount: number) => formatDollars(amount, 0);
export const formatSignedDollars = (amount: number) =>
  amount >= 0.5 ? `+${formatWholeDollars(amount)}` : formatWholeDollars(amount);
export const formatDecimal = (value: number, digits = 1) =>
  value.toLocaleString('en-US', { maximumFractionDigits: digits });

export function formatMinutes(minutes: number): string {
  const roundedMinutes = Math.round(minutes);
  if (roundedMinutes < 60) return `${roundedMinutes} min`;
  if (roundedMinutes >= 48 * 60) return `${Math.floor(roundedMinutes / 1440)} days`;
  return roundedMinutes % 60 === 0
    ? `${roundedMinutes / 60} h`
    : `${Math.floor(roundedMinutes / 60)} h ${roundedMinutes % 60} min`;
}

export const formatSeconds = (seconds: number) =>
  seconds < 60 ? `${Math.round(seconds)} s` : formatMinutes(seconds / 60);
