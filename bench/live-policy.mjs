// The cost and speed of the online policy with fixed hires, beside another checkout, on days that it was not tuned to.
// Usage: node bench/live-policy.mjs [--baseline DIR] [--tables paper,campus,exact,speed] [--days 10] [--scenarios 1000]
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { formatDollars } from '#format';
import { computeMean, computePercentile, computeStandardError, sum } from '#statistics';
import { toMinuteOfDay } from '#time';
import { generateCampusDay, generateRealDays } from './campus-day-generator.mjs';
import { computeExactCosts } from './exact-dispatch.mjs';
import { printTable, readExample } from './planning-harness.mjs';

const FIRST_SEED = 1000;
const PAPER_DAYS = ['paper-s100', 'busy-s30', 'overtime-s30', 'shifts-s30', 'bilingual-s30'];
const ZERO_TRAVEL = { main: { main: 0 } };
const REAL_DAY_COUNT = 50;
const BATCH_COUNT = 10;

const { values: options } = parseArgs({
  options: {
    baseline: { type: 'string' },
    tables: { type: 'string', default: 'paper,campus,exact,speed' },
    days: { type: 'string', default: '10' },
    scenarios: { type: 'string', default: '1000' },
  },
});
const loadLibrary = (checkout) => createRequire(join(resolve(checkout), 'package.json'))('dragoman/planning');
const current = loadLibrary(join(import.meta.dirname, '..'));
const baseline = options.baseline && loadLibrary(options.baseline);
const baselineColumns = baseline ? ['Baseline', 'Change'] : [];
const optima = readExample('optima');

/** `costs` and `referenceCosts` are paired samples. */
function formatChange(costs, referenceCosts) {
  const changes = costs.map((cost, index) => (100 * (cost - referenceCosts[index])) / computeMean(referenceCosts));
  const error = changes.length > 1 ? ` ± ${computeStandardError(changes).toFixed(2)}` : '';
  return `${computeMean(changes) > 0 ? '+' : ''}${computeMean(changes).toFixed(2)}${error}%`;
}

const formatMean = (costs) => formatDollars(computeMean(costs));
const compareWithBaseline = (costs, baselineCosts) =>
  baseline ? [formatMean(baselineCosts), formatChange(costs, baselineCosts)] : [];

/** Returns the cost of the listed scenarios, or else that of each batch of sampled ones. */
async function evaluateBatches(library, file, hires, dispatch) {
  const validation = Math.ceil(Number(options.scenarios) / BATCH_COUNT);
  const costs = [];
  for (let batch = 0; batch < (file.scenarios ? 1 : BATCH_COUNT); batch++) {
    costs.push((await library.evaluateDay(file, hires, { dispatch, validation, seed: FIRST_SEED + batch })).objective);
  }
  return costs;
}

async function printPaperTable() {
  const rows = [];
  for (const name of PAPER_DAYS) {
    const { hires } = optima[name];
    for (const file of [readExample(name), { ...readExample(name), scenarios: undefined }]) {
      const live = await evaluateBatches(current, file, hires, 'live');
      rows.push([
        `${name}.json`,
        file.scenarios ? `${file.scenarios.length} listed` : `${options.scenarios} sampled`,
        formatMean(await evaluateBatches(current, file, hires, 'plain')),
        formatMean(await evaluateBatches(current, file, hires, 'fast')),
        formatMean(live),
        formatMean(await evaluateBatches(current, { ...file, travelMinutes: ZERO_TRAVEL }, hires, 'live')),
        ...compareWithBaseline(live, baseline && (await evaluateBatches(baseline, file, hires, 'live'))),
      ]);
    }
  }
  printTable(['Day', 'Scenarios', 'Plain', 'Fast', 'Live', 'Live, zero travel', ...baselineColumns], rows);
}

const sumCosts = ({ visits, shifts }) =>
  sum(visits.map(({ paidToVendor, waitingCost, remotePenalty }) => paidToVendor + waitingCost + remotePenalty)) +
  sum(shifts.map(({ fixed, overtime, extraTime }) => fixed + overtime + extraTime));

/** Every second day has 15% no-shows and a third of its demand arising on the day. */
function printCampusTable() {
  const results = Array.from({ length: Number(options.days) }, (_, index) => {
    const seed = FIRST_SEED + index;
    const kind = index % 2 === 0 ? {} : { bookings: 188, noShowRate: 0.15, sameDayShare: 1 / 3 };
    const file = current.parseDayFile(JSON.parse(JSON.stringify(generateCampusDay({ seed, ...kind }))));
    const hired = (baseline ?? current).quickPlan(file);
    const realDays = generateRealDays(file, seed, REAL_DAY_COUNT);
    const playAll = (library, dispatch) =>
      realDays.map((realDay) => sumCosts(library.playDay(file, hired, realDay, { dispatch })));
    return {
      label: `Seed ${seed}${kind.noShowRate ? ', no-shows' : ''}`,
      fast: playAll(current, 'fast'),
      live: playAll(current, 'live'),
      reference: baseline ? playAll(baseline, 'live') : [],
    };
  });
  const mergeCosts = (key) => results.flatMap((result) => result[key]);
  results.push({
    label: 'All',
    fast: mergeCosts('fast'),
    live: mergeCosts('live'),
    reference: mergeCosts('reference'),
  });
  printTable(
    ['Campus day', 'Fast', 'Live', ...baselineColumns],
    results.map(({ label, fast, live, reference }) => [
      label,
      formatMean(fast),
      formatMean(live),
      ...compareWithBaseline(live, reference),
    ]),
  );
}

/** Nobody in paper.json speaks two languages, so each language is a day of its own. Fixed fees are left out. */
async function printExactTable() {
  const day = readExample('paper');
  const rows = [];
  for (const [language, rate] of Object.entries(day.forecast.emergencyArrivalsPerHour)) {
    const interpreters = day.interpreters.filter(
      ({ id, employment, languages }) =>
        languages[0] === language && (employment === 'full-time' || optima['paper-s100'].hires.includes(id)),
    );
    if (interpreters.length > 2) continue;
    const file = {
      ...day,
      interpreters,
      outpatients: day.outpatients.filter((visit) => visit.language === language),
      forecast: { ...day.forecast, emergencyArrivalsPerHour: { [language]: rate } },
    };
    const hired = interpreters.filter(({ employment }) => employment === 'part-time');
    const hireIds = hired.map(({ id }) => id);
    const costs = await evaluateBatches(current, file, hireIds, 'live');
    const cost = computeMean(costs) - sum(hired.map(({ fixedCost }) => fixedCost));
    const { best, plain } = computeExactCosts(day, interpreters);
    const estimate = `${formatDollars(cost)} ± ${computeStandardError(costs).toFixed(2)}`;
    rows.push([language, interpreters.length, formatDollars(plain), formatDollars(best), estimate]);
  }
  printTable(['Language', 'Interpreters', 'Greedy rule, exact', 'Best policy, exact', 'Live, sampled'], rows);
}

/** Times a decision just before the first bookings, when the whole day is ahead and has been announced. */
function timeDecision(library, file) {
  const now = 7 * 60 + 50;
  const bookings = file.outpatients.map((visit) => ({ ...visit, class: 'outpatient', at: toMinuteOfDay(visit.at) }));
  const schedule = library.dispatch(file, { now: 0, visits: bookings }).visits;
  const visits = [
    ...bookings.map((visit, index) => ({ ...visit, announced: schedule[index].interpreter ?? undefined })),
    { id: 'arrival', class: 'emergency', language: 'es', at: now },
  ];
  const times = Array.from({ length: 7 }, () => {
    const startedAt = performance.now();
    library.dispatch(file, { now, visits });
    return performance.now() - startedAt;
  });
  return `${computePercentile(times, 0.5).toFixed(0)} ms`;
}

function printSpeedTable() {
  const rows = [200, 800, 1900].map((bookings) => {
    const day = generateCampusDay({ seed: FIRST_SEED, bookings });
    const interpreters = day.interpreters.filter(
      ({ employment }, index) => employment === 'full-time' || index % 3 === 0,
    );
    const libraries = baseline ? [current, baseline] : [current];
    return [
      bookings,
      interpreters.length,
      ...libraries.map((library) => timeDecision(library, { ...day, interpreters })),
    ];
  });
  printTable(['Bookings', 'Interpreters', 'One decision, median', ...baselineColumns.slice(0, 1)], rows);
}

const TABLES = { paper: printPaperTable, campus: printCampusTable, exact: printExactTable, speed: printSpeedTable };
for (const name of options.tables.split(',')) {
  if (!Object.hasOwn(TABLES, name))
    throw new Error(`--tables: ${name} is not one of ${Object.keys(TABLES).join(', ')}`);
  await TABLES[name]();
}
