import { formatDollars, formatPercent } from '#format';
import type { Strategy, AnnualEstimate } from '../advice.types.js';

export interface AdviceTable {
  id: 'sensitivity' | 'charges' | 'positions' | 'shifts' | 'replay' | 'months' | 'languages';
  title: string;
  about: string;
  header: string[];
  /** Number of leading text columns. The remaining columns are numeric. */
  textColumns: number;
  rows: string[][];
}

export const STRATEGY_NAMES: Record<Strategy, string> = {
  dragoman: 'Dragoman',
  meanDay: 'Booking for the mean day',
  remoteOnly: 'Staff with phone and video only',
};

/** Rounds to three significant digits, since the confidence intervals support no more. */
export function formatRoundedDollars(amount: number): string {
  return formatDollars(Number(amount.toPrecision(3)), 0);
}

export function formatMonth(month: string): string {
  return new Date(`${month}-01T00:00Z`).toLocaleDateString('en-US', {
    month: 'short',
    year: 'numeric',
    timeZone: 'UTC',
  });
}

export const formatDollarRange = ([low, high]: AnnualEstimate['interval90']) =>
  `${formatRoundedDollars(low)} to ${formatRoundedDollars(high)}`;
/** A share below 1% gets one decimal, so that it does not read as zero. */
export const formatShare = (share: number) => formatPercent(share, share > 0 && share < 0.01 ? 1 : 0);
export const formatCount = (count: number) => Math.round(count).toLocaleString('en-US');
