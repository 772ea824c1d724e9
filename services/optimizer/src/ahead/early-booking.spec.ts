import { agencySchema, siteSchema } from '#reference';
import { buildNewOrderLine, listRateCardCandidates, toTimeInterval } from '#staffing';
import { estimateEarlyBookingGain } from './early-booking.js';

function estimateGain(benefit, agency, answers = []) {
  const state = {
    site: siteSchema.parse({ id: 'main', name: 'Site', timeZone: 'UTC' }),
    ...{ date: '2027-01-15', now: new Date('2027-01-11T17:00Z'), evening: { lookedAheadOn: '2027-01-11' } },
    ...{ roster: [], hires: [] },
    agencies: [agencySchema.parse({ id: 'one', name: 'One', leadDays: 5, rateCard: [{ perHour: 60 }], ...agency })],
  };
  const hire = buildNewOrderLine(state, listRateCardCandidates(state, 'so', 1)[0], [
    toTimeInterval(state.date, { from: '09:00', to: '11:00' }, 'UTC'),
  ]);
  return estimateEarlyBookingGain(state, hire, benefit, answers);
}

const FEE = { cancellation: { hours: 24 } };

it('books early when an unfilled order would cost more than the fee that is risked', () => {
  // Unfilled 33% of the time against 5%; the need lapses 5% of the time, for a fee of $120.
  expect(estimateGain(100, FEE)).toBeCloseTo(0.95 * 0.28 * 100 - 0.05 * 120);
  expect(estimateGain(15, FEE)).toBeLessThan(0);
  expect(estimateGain(15, {})).toBeGreaterThan(0);
  expect(estimateGain(15, { ...FEE, shortNotice: { hours: 48, surcharge: 20 } })).toBeGreaterThan(0);
});

it('learns to wait for an agency that fills late orders', () => {
  expect(
    estimateGain(100, FEE, [{ agencyId: 'one', language: 'so', early: false, asked: 40, filled: 40 }]),
  ).toBeLessThan(0);
});
