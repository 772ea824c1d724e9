import { formatDollars, formatPercent, pluralize, roundToCents } from './numbers.js';

it.each([
  [1234.5, undefined, '$1,234.50'],
  [1234.5, 0, '$1,235'],
  [-12, undefined, '−$12.00'],
  [-0.001, undefined, '$0.00'],
  [40, 'auto', '$40'],
  [39.999, 'auto', '$40'],
  [-0.95, 'auto', '−$0.95'],
] as const)('formats %d dollars with fractionDigits %s as %s', (amount, fractionDigits, expected) => {
  expect(formatDollars(amount, fractionDigits)).toBe(expected);
});

it.each([
  [0.125, undefined, '13%'],
  [0.125, 1, '12.5%'],
  [1, 1, '100.0%'],
  [-0.05, 0, '−5%'],
  [-0.0001, 1, '0.0%'],
])('formats the fraction %d with fractionDigits %s as %s', (fraction, fractionDigits, expected) => {
  expect(formatPercent(fraction, fractionDigits)).toBe(expected);
});

it('uses the singular only for a count of 1', () => {
  const formatted = [0, 1, 1.5, 1200].map((count) => pluralize(count, 'visit'));
  expect(formatted).toEqual(['0 visits', '1 visit', '1.5 visits', '1,200 visits']);
  expect(pluralize(2, 'agency', 'agencies')).toBe('2 agencies');
});

it('rounds to cents', () => {
  expect([0.1 + 0.2, 12.344, 12.346, -12.346].map(roundToCents)).toEqual([0.3, 12.34, 12.35, -12.35]);
});
