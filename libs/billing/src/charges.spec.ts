import { priceWork } from './charges.js';

const TERMS = { fixedCost: 100, includedMinutes: 120, extraPerHour: 60 };

test.each([
  ['within the included time', 90, {}, 0, 100],
  ['beyond it', 150, {}, 30, 130],
  ['one minute into an increment', 121, { billingIncrementMinutes: 15 }, 15, 115],
  ['seconds into an increment', 135.2, { billingIncrementMinutes: 15 }, 15, 115],
  ['under the minimum', 0, { minimumMinutes: 180 }, 60, 160],
  ['over the minimum', 200, { minimumMinutes: 180, billingIncrementMinutes: 30 }, 90, 190],
  ['at short notice', 121, { surcharge: 25, extraPerHour: 50 }, 1, 125.83],
])('a hire that works %s', (_name, worked, terms, extraMinutes, total) => {
  const allTerms = { ...TERMS, surcharge: 0, minimumMinutes: null, billingIncrementMinutes: null, ...terms };
  expect(priceWork(allTerms, worked)).toMatchObject({ extraMinutes, total });
});
