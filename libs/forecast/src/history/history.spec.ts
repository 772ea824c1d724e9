import { addDays } from '#time';
import { buildHistory, generateSyntheticSessions } from '../index.js';
import { createDemand, expectNear, forecastAfter } from '../testing/synthetic.js';

describe('historyOf', () => {
  it('takes a long silence, or the years after a mistyped date, as missing', () => {
    const sessions = generateSyntheticSessions(createDemand({ days: 120 }), 1).filter(
      ({ date }) => !date.startsWith('2025-04'),
    );
    const { days, warnings } = buildHistory([{ ...sessions[0], date: '2015-01-06' }, ...sessions], 'UTC');
    expect(warnings).toEqual([expect.stringContaining('2015-01-07 to 2025-01-05, 2025-04-01 to 2025-04-30')]);
    expectNear(forecastAfter(days).languages.es.expectedArrivals, 12, 0.08);
  });

  it.each([
    ['closed weekends', { weekdays: [0, 1, 1, 1, 1, 1, 0] }],
    ['the empty days of a small site', { perDay: { es: 0.2 } }],
  ])('takes %s as zero', (_name, changes) => {
    const { days, warnings } = buildHistory(generateSyntheticSessions(createDemand(changes), 1), 'UTC');
    expect(warnings).toEqual([]);
    expect(days.at(-1).date).toBe(addDays(days[0].date, days.length - 1));
  });

  it('loses no arrival to a skipped hour or a missing time', () => {
    const [template] = generateSyntheticSessions(createDemand({ days: 1 }), 1);
    const sessions = [2, null].map((hour) => ({ ...template, date: '2026-03-08', hour }));
    const { total } = forecastAfter(buildHistory(sessions, 'America/Chicago').days);
    expect(total.expectedArrivals).toBeCloseTo((2 * 24) / 23, 2);
  });
});
