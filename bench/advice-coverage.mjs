// How often the 90% intervals of `advise` contain the true value, over independent synthetic logs of one clinic.
// node bench/advice-coverage.mjs [logs per case] [weeks of one case]
import { formatShare, printTable } from './planning-harness.mjs';

import { replayLog } from '#advice';
import { generateSyntheticSessions } from '#forecast';
import { interpreterSchema, siteSchema } from '#reference';
import { computeMean, Random } from '#statistics';

const logCount = Number(process.argv[2] ?? 100);
const CASES = [
  { name: '4 weeks, steady demand', weekCount: 4, weeklyCv: 0 },
  { name: '8 weeks, weekly demand varies by 20%', weekCount: 8, weeklyCv: 0.2 },
  { name: '26 weeks likewise, 28 days sampled', weekCount: 26, weeklyCv: 0.2, maxDays: 28 },
];
const FIGURES = {
  'Paid with Dragoman': ({ replay }) => ({ value: replay.dragoman.paid, interval90: replay.dragoman.interval90 }),
  'Evening order': ({ savings }) => savings.remoteOnly,
  'Charges above the replay': ({ charges }) => charges.assumedOfStaff,
};
const site = siteSchema.parse({ id: 'main', name: 'Clinic', timeZone: 'UTC' });
const roster = [
  { id: 'staff', employment: 'full-time', perHour: 30, overtimePerHour: 45, hours: { from: '08:00', to: '10:00' } },
  { id: 'agency', employment: 'part-time', perHour: 55, minimumMinutes: 120, hours: { from: '08:00', to: '14:00' } },
].map(({ hours, ...person }) => {
  const weeklyHours = Object.fromEntries(['mon', 'tue', 'wed', 'thu', 'fri'].map((day) => [day, [hours]]));
  return interpreterSchema.parse({ ...person, name: person.id, languages: ['es'], weeklyHours });
});

function generateInput({ name, weekCount, weeklyCv }, seed) {
  const random = new Random(seed, name);
  const factors = Array.from({ length: weekCount }, () => Math.max(0, 1 + weeklyCv * random.normal()));
  const demand = {
    from: '2026-03-02',
    days: 7 * weekCount,
    perDay: { es: 5 },
    class: 'outpatient',
    minutes: { distribution: 'lognormal', mean: 40, sd: 15 },
    hours: Array.from({ length: 24 }, (_, hour) => Number(8 <= hour && hour < 13)),
    weekdays: [0.3, 1, 1, 1, 1, 1, 0.3],
    trend: (_, day) => factors[Math.floor(day / 7)],
  };
  const sessions = generateSyntheticSessions(demand, random.int(1e9)).map((session) => ({
    ...session,
    minute: 15 * random.int(4),
    charge: random.next() < 0.7 ? 2 * session.minutes : null,
  }));
  return { site, roster, sessions, agencies: [], cancelled: [], notes: [], hasClasses: true };
}

const rows = [];
for (const testCase of CASES.filter(({ weekCount }) => [undefined, String(weekCount)].includes(process.argv[3]))) {
  const summaries = [];
  for (let seed = 1; seed <= logCount; seed++)
    summaries.push((await replayLog(generateInput(testCase, seed), { seed, maxDays: testCase.maxDays })).summary);
  const coverages = Object.values(FIGURES).map((getEstimate) => {
    const estimates = summaries.map(getEstimate);
    // The mean over all logs stands for the true value. Its error is 1 / sqrt(logCount) of one log's.
    const expected = computeMean(estimates.map(({ value }) => value));
    return computeMean(estimates.map(({ interval90: [low, high] }) => Number(low <= expected && expected <= high)));
  });
  rows.push([testCase.name, ...coverages.map(formatShare)]);
}
printTable(['Log', ...Object.keys(FIGURES)], rows);
