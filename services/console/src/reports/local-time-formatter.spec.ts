import { MINUTE_MS, toLocalDate, toLocalTime } from '#time';
import { createLocalTimeFormatter } from './local-time-formatter.js';

test.each([
  ['America/Chicago', '2027-03-13'],
  ['America/Chicago', '2027-11-06'],
  ['Australia/Lord_Howe', '2027-04-02'],
])('agrees with Temporal across the clock change in %s after %s', (zone, date) => {
  const instants = Array.from({ length: 150 }, (_, index) => new Date(Date.parse(date) + index * 29 * MINUTE_MS));
  const expected = instants.map((instant) => `${toLocalDate(instant, zone)} ${toLocalTime(instant, zone)}`);
  expect(instants.map(createLocalTimeFormatter(zone))).toEqual(expected);
});
