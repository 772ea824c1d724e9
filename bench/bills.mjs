// Measures bill reconciliation on synthetic bills with planted errors: node bench/bills.mjs [FIRST_SEED] [SEED_COUNT]
import { buildLedgers, checkAgencyBill, checkVendorBill } from '#billing';
import { readBill } from '#department-files';
import { formatPercent, roundToCents } from '#format';
import { getLanguageName } from '#languages';
import { createInterval, formatUnnamedId, formatUnnamedName, priceShifts } from '#staffing';
import { Random } from '#statistics';
import { generateCalls, generateVendorBill, scoreFindings, toCallRecords } from '#synthetic';
import { writeCsv } from '#tabular';
import { addDays, formatMinuteOfDay, HOUR_MS, toInstant } from '#time';

const [firstSeed = 201, seedCount = 10] = process.argv.slice(2).map(Number);
const [timeZone, firstDate, dayCount] = ['America/Chicago', '2026-09-01', 30];
const PRICE_PER_MINUTE = 0.85;
const AGENCY_RATES = { perHour: 68, minimumMinutes: 120, billingIncrementMinutes: 15 };

const listFindings = (lines, checks) =>
  checks.flatMap(({ findings }, index) => findings.map(({ kind }) => ({ row: lines[index].row, kind })));

async function runVendorTrial(seed, { callsPerDay = 100, stepMinutes = 1, ...billOptions }) {
  const calls = generateCalls({ seed, timeZone, firstDate, dayCount, callsPerDay });
  const { csv, errors } = generateVendorBill(calls, {
    seed,
    timeZone,
    pricePerMinute: PRICE_PER_MINUTE,
    ...billOptions,
  });
  const { lines } = await readBill(Buffer.from(csv), 'bill.csv', { timeZone, isCallBill: true });
  const sessions = toCallRecords(calls, timeZone, stepMinutes);
  const { checks } = checkVendorBill({
    lines,
    earlierLines: [],
    sessions,
    firstRecordDate: firstDate,
    getRate: () => PRICE_PER_MINUTE,
  });
  return { errors, lines, findings: listFindings(lines, checks) };
}

/** Twelve blocks a day from a rate card. The bill names nobody, so lines match only by date, language and time. */
async function runAgencyTrial(seed) {
  const random = new Random(seed, 'agency-bill');
  const drawBlock = (date) => {
    const language = ['es', 'es', 'es', 'so', 'hmn', 'vi', 'ar'][random.int(7)];
    return {
      date,
      language,
      time: formatMinuteOfDay(420 + 30 * random.int(18)),
      hours: 2 + random.int(5),
      perHour: 68,
    };
  };
  const blocks = Array.from({ length: 12 * dayCount }, (_, index) => drawBlock(addDays(firstDate, index % dayCount)));
  const orderLines = blocks.map(({ date, language, time, hours }, number) => {
    const startMs = toInstant(date, time, timeZone).getTime();
    const shifts = [createInterval(startMs, startMs + hours * HOUR_MS)];
    const interpreterId = formatUnnamedId('agency', language, number + 1);
    return {
      ...{ id: interpreterId, interpreterId, interpreterName: formatUnnamedName(interpreterId), agencyId: 'agency' },
      ...{ date, number, status: 'accepted', languages: [language], shifts, terms: priceShifts(AGENCY_RATES, shifts) },
      ...{ orderReference: null, substitute: null, replacesLineId: null, endedAt: null, cancellationFee: 0 },
    };
  });
  const charges = buildLedgers({ plans: [], sessions: [], shifts: [], lines: orderLines }, '2027-01-01')
    .flatMap((ledger) => ledger.charges)
    .map((charge) => ({ ...charge, languages: [charge.interpreterId.split(':')[1]] }));
  const rows = blocks.flatMap((block) => {
    const kind = random.next() < 0.08 ? ['duplicate', 'rate', 'minutes', 'unmatched'][random.int(4)] : null;
    if (kind === 'rate') return { ...block, kind, perHour: 72 + random.int(30) };
    if (kind === 'minutes') return { ...block, kind, hours: block.hours + (1 + random.int(8)) / 4 };
    return kind ? [block, { ...(kind === 'duplicate' ? block : drawBlock(block.date)), kind }] : block;
  });
  const csv = writeCsv(
    ['Date of Service', 'Start Time', 'Language', 'Hours', 'Rate', 'Amount'],
    rows.map(({ date, time, language, hours, perHour }) => [
      date,
      time,
      getLanguageName(language),
      hours,
      perHour,
      roundToCents(hours * perHour),
    ]),
  );
  const { lines } = await readBill(Buffer.from(csv), 'bill.csv', { timeZone, isCallBill: false });
  const checks = checkAgencyBill({
    lines,
    earlierLines: [],
    charges,
    firstRecordDate: firstDate,
    getContractPrice: () => null,
  });
  const errors = rows.flatMap(({ kind }, index) => (kind ? { row: index + 2, kind } : []));
  return { errors, lines, findings: listFindings(lines, checks) };
}

const TRIALS = {
  '100 calls a day, clock 2 minutes ahead': (seed) => runVendorTrial(seed, {}),
  'No call or interpreter IDs': (seed) => runVendorTrial(seed, { hasIds: false }),
  'Clock 2 hours behind': (seed) => runVendorTrial(seed, { skewMinutes: -120 }),
  'Records rounded to 5 minutes, starts off by 3': (seed) => runVendorTrial(seed, { stepMinutes: 5, jitterMinutes: 3 }),
  '240 calls a day': (seed) => runVendorTrial(seed, { callsPerDay: 240 }),
  'Agency, 12 unnamed blocks a day': runAgencyTrial,
};

console.log('| Bill | Lines | Errors | Found | Correct lines disputed | Findings that are false | Missed |');
console.log('| --- | --: | --: | --: | --: | --: | --- |');
for (const [name, runTrial] of Object.entries(TRIALS)) {
  let [lineCount, errorCount, falseCount, flaggedCount] = [0, 0, 0, 0];
  const missed = [];
  for (let seed = firstSeed; seed < firstSeed + seedCount; seed++) {
    const { errors, lines, findings } = await runTrial(seed);
    const score = scoreFindings(errors, findings);
    lineCount += lines.length;
    errorCount += errors.length;
    falseCount += score.falseDisputeCount;
    flaggedCount += new Set(findings.map(({ row }) => row)).size;
    missed.push(...score.missed);
  }
  const missedKinds = [...Map.groupBy(missed, ({ kind }) => kind)].map(([kind, { length }]) => `${length} ${kind}`);
  const shares = [
    formatPercent(1 - missed.length / errorCount, 1),
    formatPercent(falseCount / (lineCount - errorCount), 2),
    formatPercent(falseCount / flaggedCount, 1),
  ];
  console.log(`| ${[name, lineCount, errorCount, ...shares, missedKinds.sort().join(', ') || 'None'].join(' | ')} |`);
}
