import * as fc from 'fast-check';
import { createInterval } from '#staffing';
import { sum } from '#statistics';
import { toCents } from './allocation.js';
import { calculateChargeback } from './chargeback.js';
import { priceWork } from './charges.js';
import { buildLedgers, type Ledger } from './ledger.js';
import { calculateAdjustments } from './period-adjustments.js';
import type { ShiftSession } from './shift-session.js';
import { summarizeCost } from './summaries.js';

const DATE = '2027-01-11';
const TERMS = { surcharge: 0, extraPerHour: 61.37, minimumMinutes: null, billingIncrementMinutes: null };
const getCostCenter = ({ unit }) => ({ ED: '100', ICU: '200', PEDS: '200' })[unit as string] ?? null;

interface Visit {
  unit: string | null;
  facility?: string | null;
  minutes: number;
}

interface Day {
  hires: { fixedCost: number; includedMinutes: number; visits: Visit[] }[];
  calls: (Visit & { charge: number; chargeBasis: string })[];
}

function calculateDay({ hires, calls }: Day) {
  const charges = hires.map(({ visits, ...terms }, index) => ({
    ...priceWork({ ...TERMS, ...terms }, sum(visits.map(({ minutes }) => minutes))),
    ...{ date: DATE, agencyId: index % 2 ? null : 'agency', interpreterId: `hire${index}`, isHire: true },
  }));
  const shiftSessions = hires.flatMap(({ visits }, index) =>
    visits.map(({ minutes, ...visit }) => ({
      ...{ date: DATE, interpreterId: `hire${index}`, status: 'served', facility: null, ...visit },
      interval: createInterval(0, minutes * 60_000),
    })),
  );
  const served = { date: DATE, status: 'served', seat: 1, mode: 'phone', facility: null };
  const sessions = calls.map((call, index) => ({ ...served, id: `call${index}`, ...call }));
  const plans = [{ date: DATE }];
  const [emptyLedger] = buildLedgers({ plans, lines: [], shifts: [], sessions, adjustments: [] } as never, DATE);
  const ledger = { ...emptyLedger, charges, confirmed: { charges, staffPay: [] } } as Ledger;
  return { ledger, chargeback: calculateChargeback([ledger], shiftSessions as ShiftSession[], getCostCenter) };
}

test('used time goes to the units served, and unused time is shared by in-person minutes', () => {
  const { chargeback } = calculateDay({
    hires: [
      { fixedCost: 120, includedMinutes: 120, visits: [{ unit: 'ED', minutes: 30 }] },
      { fixedCost: 60, includedMinutes: 60, visits: [{ unit: 'ICU', minutes: 60 }] },
      { fixedCost: 10, includedMinutes: 60, visits: [] },
    ],
    calls: [
      { unit: 'LAB', minutes: 5, charge: 7.5, chargeBasis: 'billed' },
      { unit: 'ED', minutes: 5, charge: 99, chargeBasis: 'estimated' },
    ],
  });
  expect(chargeback).toMatchObject({
    rows: [
      { costCenter: '100', direct: 30, shared: 33.33, total: 63.33 },
      { costCenter: '200', direct: 60, shared: 66.67, total: 126.67 },
      { costCenter: null, direct: 7.5, shared: 0, total: 7.5 },
    ],
    byPayee: { agency: 130, 'per-diem': 60, vendor: 7.5, staff: 0 },
    total: 197.5,
    estimated: 99,
  });
});

const dollars = (min: number) => fc.integer({ min, max: 99_999 }).map((cents) => cents / 100);
const visitFields = {
  unit: fc.constantFrom('ED', 'ICU', 'PEDS', 'LAB', null),
  facility: fc.constantFrom('MAIN', 'Main', 'NORTH', null),
  minutes: fc.nat(200),
};
const dayArbitrary = fc.record({
  hires: fc.array(
    fc.record({ fixedCost: dollars(0), includedMinutes: fc.nat(480), visits: fc.array(fc.record(visitFields)) }),
  ),
  calls: fc.array(
    fc.record({ ...visitFields, charge: dollars(-5000), chargeBasis: fc.constantFrom('billed', 'owed', 'estimated') }),
  ),
});
const sumCents = (rows: { total: number }[]) => sum(rows.map(({ total }) => toCents(total)));

test('the rows, and the payees, sum to the cost report to the cent', () => {
  fc.assert(
    fc.property(dayArbitrary, (day) => {
      const { ledger, chargeback } = calculateDay(day);
      const { billed, owed } = summarizeCost(ledger).cash;
      const payeeCents = sum(Object.values(chargeback.byPayee).map(toCents));
      for (const cents of [sumCents(chargeback.rows), payeeCents, toCents(chargeback.total)])
        expect(cents - toCents(billed) - toCents(owed)).toBeCloseTo(0);
      expect(chargeback.rows.filter(({ shared }) => shared < 0)).toEqual([]);
    }),
    { seed: 31, numRuns: 300 },
  );
});

test('a closed month and its successive adjustments sum to its corrected figures, each posted once', () => {
  fc.assert(
    fc.property(fc.array(dayArbitrary, { minLength: 2, maxLength: 4 }), (days) => {
      const [closed, ...revisions] = days.map((day) => ({ chargeback: calculateDay(day).chargeback, timesheets: [] }));
      const posted: ReturnType<typeof calculateAdjustments>[] = [];
      for (const current of revisions) {
        posted.push(calculateAdjustments('2027-01', current, closed, posted));
        const statedRows = [...closed.chargeback.rows, ...posted.flatMap(({ chargeback }) => chargeback)];
        expect(sumCents(statedRows)).toBe(sumCents(current.chargeback.rows));
        expect(calculateAdjustments('2027-01', current, closed, posted).chargeback).toEqual([]);
      }
    }),
    { seed: 31, numRuns: 100 },
  );
});
