import { readBill } from '#department-files';
import { sum } from '#statistics';
import { generateCalls, generateVendorBill, scoreFindings, toCallRecords } from '#synthetic';
import { checkVendorBill } from './vendor-bill-checker.js';

const [timeZone, firstDate] = ['America/Chicago', '2026-09-01'];

test.each([
  [1, { skewMinutes: 2 }],
  [2, { skewMinutes: -120, hasIds: false }],
])('finds the planted errors of the synthetic bill with seed %i and %j', async (seed, options) => {
  const calls = generateCalls({ seed, timeZone, firstDate, dayCount: 14, callsPerDay: 80 });
  const billOptions = { seed, timeZone, pricePerMinute: 0.85, errorShare: 0.1, ...options };
  const { csv, errors } = generateVendorBill(calls, billOptions);
  const { lines } = await readBill(Buffer.from(csv), 'bill.csv', { timeZone, isCallBill: true });
  const { checks, clockOffsetMinutes } = checkVendorBill({
    ...{ lines, earlierLines: [], sessions: toCallRecords(calls, timeZone), firstRecordDate: firstDate },
    getRate: () => 0.85,
  });
  const findings = checks.flatMap((check, index) =>
    check.findings.map(({ kind }) => ({ row: lines[index].row, kind })),
  );
  const { missed, falseDisputeCount } = scoreFindings(errors, findings);

  expect(errors.length).toBeGreaterThan(90);
  // One miss in about 100 errors is 1%, so this bound is looser than the target that bench/bills.mjs measures.
  expect(missed.length / errors.length).toBeLessThan(0.02);
  expect(falseDisputeCount / (lines.length - errors.length)).toBeLessThan(0.01);
  expect(Math.abs(clockOffsetMinutes - options.skewMinutes)).toBeLessThanOrEqual(1);
  const contractTotal = sum(calls.map(({ minutes }) => 0.85 * Math.ceil(minutes)));
  expect(sum(checks.map(({ expected }) => expected)) / contractTotal).toBeCloseTo(1, 2);
});
