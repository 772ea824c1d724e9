import { addDays } from '#time';
import { createTimeFormatter, convertLocalDateTime, isDate, formatLongDate } from './time-format';

test('times are those of the site, also when its clocks change', () => {
  const clock = createTimeFormatter('America/Chicago');
  expect(['2027-03-14T06:00:00Z', '2027-03-14T07:59:00Z', '2027-03-14T08:00:00Z'].map(clock.formatTime)).toEqual([
    '00:00',
    '01:59',
    '03:00',
  ]);
  expect(convertLocalDateTime('2027-03-14T09:00', 'America/Chicago')).toBe('2027-03-14T14:00:00.000Z');
  expect(formatLongDate(addDays('2027-03-14', 1))).toBe('Monday, March 15');
});

test.each([null, '', '0002-01-11', '2027-02-30', '2027-13-01', '20270-01-11', '2027-1-11'])(
  '%p is no date to ask the API for',
  (text) => {
    expect([isDate(text), isDate('2028-02-29')]).toEqual([false, true]);
  },
);

test.each([
  ['a repeated time to its first occurrence', '2027-11-07T01:30', '2027-11-07T06:30:00.000Z'],
  ['a skipped time to an hour later', '2027-03-14T02:30', '2027-03-14T08:30:00.000Z'],
  ['a date to its midnight', '2027-01-11', '2027-01-11T06:00:00.000Z'],
])('converts %s', (_description, input, expected) => {
  expect(convertLocalDateTime(input, 'America/Chicago')).toBe(expected);
});

test.each(['', '2027-01-11T', '2027-02-30T09:00', '2027-01-11T09:00+02:00'])('passes %p on unchanged', (input) => {
  expect(convertLocalDateTime(input, 'America/Chicago')).toBe(input);
});
