import { siteSchema } from '#reference';
import { getActiveDates, getDueStep } from './evening-steps.js';
import { TimeBudget } from './plans/time-budget.js';

function simulateDecisions(settings, createdAt, from, hours, timeZone = 'America/Chicago') {
  const site = {
    ...siteSchema.parse({ id: 'main', name: 'Site', timeZone, settings }),
    createdAt: new Date(createdAt),
  };
  const decided = new Map();
  for (let minute = 0; minute <= hours * 60; minute += 15) {
    const now = new Date(Date.parse(from) + minute * 60_000);
    for (const date of getActiveDates(site, now)) {
      if (!decided.has(date) && getDueStep(site, date, null, now) === 'decide')
        decided.set(date, now.toISOString().slice(5, 16));
    }
  }
  return Object.fromEntries(decided);
}

it('decides each date once when the cut-off falls in a skipped or a repeated hour', () => {
  expect(simulateDecisions({ cutOff: '02:30' }, '2027-03-13T09:00Z', '2027-03-13T09:15Z', 48)).toEqual({
    '2027-03-14': '03-13T09:15',
    '2027-03-15': '03-14T08:30',
    '2027-03-16': '03-15T07:30',
  });
  const autumn = simulateDecisions({ cutOff: '01:30' }, '2027-11-07T05:00Z', '2027-11-07T05:00Z', 20);
  expect(autumn).toEqual({ '2027-11-08': expect.stringMatching(/^11-07T0[67]:30$/) });
});

it('orders across a holiday weekend on the last open day', () => {
  const settings = { closedWeekdays: ['sat', 'sun'], closedDates: ['2027-01-18'] };
  expect(simulateDecisions(settings, '2027-01-15T15:00Z', '2027-01-15T15:00Z', 110)).toEqual({
    '2027-01-19': '01-15T23:00',
    '2027-01-20': '01-19T23:00',
  });
});

it('catches up today after an outage, but not a day that is over', () => {
  expect(simulateDecisions({}, '2027-01-01T00:00Z', '2027-01-12T15:00Z', 0)).toEqual({ '2027-01-12': '01-12T15:00' });
  expect(simulateDecisions({}, '2027-01-01T00:00Z', '2027-01-12T22:00Z', 0)).toEqual({});
});

it('gives a site that is created after the cut-off time to be set up, in any zone', () => {
  expect(simulateDecisions({}, '2027-01-11T05:00Z', '2027-01-11T05:00Z', 1, 'Pacific/Auckland')).toEqual({
    '2027-01-12': '01-11T05:15',
  });
});

it('fits twenty solves that each use their whole limit into five minutes', () => {
  let elapsedMs = 0;
  const budget = new TimeBudget(() => elapsedMs);
  for (let waiting = 20; waiting > 0; waiting--) elapsedMs += 1000 * (budget.getSolveSeconds(60, waiting) + 1);
  expect(elapsedMs).toBeGreaterThan(200_000);
  expect(elapsedMs).toBeLessThan(300_000);
});
