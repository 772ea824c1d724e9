import { getMinutesBetween, addMinutes } from './arithmetic.js';
import { getZoneOffset, toInstant, toLocalDate, toLocalTime, getSystemTimeZone } from './zones.js';

afterEach(() => jest.restoreAllMocks());

it.each([
  ['America/Chicago', 'America/Chicago'],
  ['Etc/Unknown', 'UTC'],
  [undefined, 'UTC'],
])('takes a machine whose zone is %s to be in %s', (timeZone, expected) => {
  jest.spyOn(Intl.DateTimeFormat.prototype, 'resolvedOptions').mockReturnValue({ timeZone } as never);
  expect(getSystemTimeZone()).toBe(expected);
});

describe('instantAt', () => {
  it.each([
    ['America/Chicago', '2026-11-01', '01:30', '2026-11-01T06:30Z', 60],
    ['Europe/Dublin', '2026-10-25', '01:00', '2026-10-25T00:00Z', 60],
    ['Australia/Lord_Howe', '2026-04-05', '01:45', '2026-04-04T14:45Z', 30],
    ['America/Havana', '2025-11-02', '00:00', '2025-11-02T04:00Z', 60],
    ['America/Sao_Paulo', '2018-02-17', '23:30', '2018-02-18T01:30Z', 60],
  ])('returns the first occurrence of a repeated time in %s', (zone, date, time, expected, shiftMinutes) => {
    const first = toInstant(date, time, zone);
    const second = addMinutes(first, shiftMinutes);

    expect(first).toEqual(new Date(expected));
    expect([toLocalDate(second, zone), toLocalTime(second, zone)]).toEqual([date, time]);
    expect(getZoneOffset(zone, first) - getZoneOffset(zone, second)).toBe(shiftMinutes);
  });

  it.each([
    ['America/Chicago', '2026-03-08', '02:30', '2026-03-08T08:30Z', '03:30'],
    ['Australia/Lord_Howe', '2026-10-04', '02:15', '2026-10-03T15:45Z', '02:45'],
    ['America/Havana', '2025-03-09', '00:00', '2025-03-09T05:00Z', '01:00'],
  ])('moves a skipped time in %s forward by the clock change', (zone, date, time, expected, expectedTime) => {
    const instant = toInstant(date, time, zone);

    expect(instant).toEqual(new Date(expected));
    expect([toLocalDate(instant, zone), toLocalTime(instant, zone)]).toEqual([date, expectedTime]);
  });

  it.each([
    ['America/Chicago', '2026-03-08', 23],
    ['America/Chicago', '2026-11-01', 25],
    ['Australia/Lord_Howe', '2026-10-04', 23.5],
    ['America/Havana', '2025-03-08', 24],
    ['America/Havana', '2025-03-09', 23],
    ['America/Havana', '2025-11-01', 24],
    ['America/Havana', '2025-11-02', 25],
    ['America/Sao_Paulo', '2018-02-17', 25],
  ])('in %s on %s, puts 24:00 %d hours after 00:00', (zone, date, expectedHours) => {
    expect(getMinutesBetween(toInstant(date, '00:00', zone), toInstant(date, '24:00', zone))).toBe(60 * expectedHours);
  });

  it.each([
    ['2027-02-30', '09:00', 'UTC'],
    ['2027-02-30', '24:00', 'UTC'],
    ['', '09:00', 'UTC'],
    ['2027-01-11', '25:00', 'UTC'],
    ['2027-01-11', '09:00', 'America/Nowhere'],
  ])('throws a RangeError for date "%s", time %s and zone %s', (date, time, zone) => {
    expect(() => toInstant(date, time, zone)).toThrow(RangeError);
  });
});
