// The planner's cost, time and memory on synthetic days that it was not tuned to, beside another checkout.
// Usage: node bench/planning.mjs [--baseline DIR] [--rows all|NAME,...] [--days 10] [--first-seed 1000] [--cache FILE]
// The rows are campus, small, study, sensitivity, zero-travel, 800 and 1900. The first three are the default.
// `--cache` keeps the baseline's results, times included, for the next run.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { hash } from 'node:crypto';
import { parseArgs } from 'node:util';
import { computeMean, computeStandardError, sum } from '#statistics';
import { generateCampusDay, generateRealDays } from './campus-day-generator.mjs';
import { formatDollars } from '#format';
import { formatShare, printTable, readExample, runCheckout } from './planning-harness.mjs';

const REAL_DAY_VISITS = 12_000;
const TIME_LIMIT_SECONDS = 40;
const ZERO_TRAVEL_DAYS = ['paper-s100', 'shifts-s30', 'overtime-s30', 'busy-s30'];

const { values: options } = parseArgs({
  options: {
    baseline: { type: 'string' },
    rows: { type: 'string', default: 'campus,small,study' },
    days: { type: 'string', default: '10' },
    'first-seed': { type: 'string', default: '1000' },
    cache: { type: 'string' },
  },
});
const firstSeed = Number(options['first-seed']);
const current = resolve(import.meta.dirname, '..');
const checkouts = options.baseline ? [current, resolve(options.baseline)] : [current];
const cache = options.cache && existsSync(options.cache) ? JSON.parse(readFileSync(options.cache, 'utf8')) : {};
const workDirectory = mkdtempSync(join(tmpdir(), 'dragoman-bench-'));
process.on('exit', () => rmSync(workDirectory, { recursive: true }));

const loadLibrary = (checkout) => createRequire(join(checkout, 'package.json'))('dragoman/planning');
const formatSeconds = (seconds) => (seconds === undefined ? 'no answer' : `${seconds.toFixed(1)} s`);
const formatChange = (value, reference) => `${value > reference ? '+' : ''}${formatShare(value / reference - 1)}`;

/** Returns `measure(checkout)` for each checkout in turn. `key` identifies the baseline's result in the cache. */
function measureCheckouts(key, measure) {
  return checkouts.map((checkout) => {
    if (checkout === current || !options.cache) return measure(checkout);
    const result = (cache[hash('sha1', JSON.stringify([checkout, key]))] ??= measure(checkout));
    writeFileSync(options.cache, JSON.stringify(cache));
    return result;
  });
}

function runCommand(checkout, command, day, flags = [], timeoutMs = undefined) {
  const path = join(workDirectory, 'day.json');
  writeFileSync(path, JSON.stringify(day));
  return runCheckout(checkout, [command, path, ...flags], timeoutMs);
}

/** Dispatches a plan by the checkout's own policy. Unlike listed scenarios, the days of `playDay` can have no-shows. */
function computeLiveCost(checkout, day, seed, { hires, blocks }) {
  const { parseDayFile, playDay } = loadLibrary(checkout);
  const file = parseDayFile(day);
  const costs = generateRealDays(day, seed, Math.ceil(REAL_DAY_VISITS / day.outpatients.length)).map((realDay) => {
    const { visits, shifts } = playDay(file, { hires, blocks }, realDay);
    return (
      sum(visits.map(({ waitingCost, paidToVendor, remotePenalty }) => waitingCost + paidToVendor + remotePenalty)) +
      sum(shifts.map(({ fixed, overtime, extraTime }) => fixed + overtime + extraTime))
    );
  });
  return computeMean(costs);
}

/** Plans a generated day, and dispatches the plan. The result is empty if `plan` does not answer in time. */
function measurePlan(day, seed, flags = [], timeoutMs = undefined) {
  return measureCheckouts([day, seed, flags], (checkout) => {
    const plan = runCommand(checkout, 'plan', day, flags, timeoutMs);
    return plan ? { ...plan, cost: computeLiveCost(checkout, day, seed, plan) } : {};
  });
}

function measureTime(name, target, command, example, flags = []) {
  const day = readExample(example);
  const runs = measureCheckouts([command, day, flags], (checkout) => runCommand(checkout, command, day, flags));
  return [
    [name, target, ...runs.map(({ seconds, cpu }) => `${formatSeconds(seconds)} (${formatSeconds(cpu)} of CPU)`)],
  ];
}

function measureCampusDays() {
  const days = Array.from({ length: Number(options.days) }, (_, index) => {
    const seed = firstSeed + index;
    // Every other day has 15% no-shows, and a third of its 240 visits arise on the day.
    const demand = index % 2 === 1 ? { bookings: 188, noShowRate: 0.15, sameDayShare: 1 / 3 } : { bookings: 204 };
    return { seed, runs: measurePlan(generateCampusDay({ seed, ...demand }), seed) };
  });
  const describeRun = ({ cost, live, seconds }) =>
    `${formatDollars(cost)} (stated ${formatDollars(live.cost)}), ${formatSeconds(seconds)}`;
  printTable(
    ['Seed', 'This checkout', ...(options.baseline ? ['Baseline', 'Change in cost'] : [])],
    days.map(({ seed, runs }) => [
      seed,
      ...runs.map(describeRun),
      ...(runs[1] ? [formatChange(runs[0].cost, runs[1].cost)] : []),
    ]),
  );
  const listColumns = (key) => checkouts.map((_, index) => days.map(({ runs }) => runs[index][key]));
  const costs = listColumns('cost').map((values) => formatDollars(computeMean(values)));
  if (options.baseline) {
    const changes = days.map(({ runs }) => runs[0].cost / runs[1].cost - 1);
    costs[0] += ` (${formatShare(computeMean(changes))} ± ${formatShare(computeStandardError(changes))})`;
  }
  const formatMeans = (key) => listColumns(key).map((values) => formatSeconds(computeMean(values)));
  return [
    ['240 visits: live cost', '1% less', ...costs],
    ['240 visits: time of `plan`', 'A third', ...formatMeans('seconds')],
    ['240 visits: processor time', '', ...formatMeans('cpu')],
    [
      '240 visits: peak memory',
      'Under 1 GB',
      ...listColumns('megabytes').map((values) => `${Math.round(Math.max(...values))} MB`),
    ],
  ];
}

function measureZeroTravel() {
  return ZERO_TRAVEL_DAYS.map((name) => {
    const listed = readExample(name);
    const cells = measureCheckouts(['zero travel', listed], (checkout) => {
      const [none, zero] = [undefined, { main: { main: 0 } }].map((travelMinutes) => {
        const { hires } = runCommand(checkout, 'plan', { ...listed, travelMinutes, scenarios: undefined }, [
          '--no-explain',
        ]);
        const flags = ['--hire', hires.join(), '--dispatch', 'live'];
        return runCommand(checkout, 'evaluate', { ...listed, travelMinutes }, flags).objective;
      });
      return `${formatDollars(zero)} against ${formatDollars(none)} (${formatChange(zero, none)})`;
    });
    return [`Zero travel against none, ${name}`, 'Within 1%', ...cells];
  });
}

/** `planRival` returns this checkout's simpler plan, which `plan` must beat. */
function measureLargeDay(bookings, flags, targetSeconds, rivalName, planRival) {
  const day = generateCampusDay({ seed: firstSeed, bookings });
  const runs = measurePlan(day, firstSeed, flags, 1000 * (flags.length > 0 ? 2 * targetSeconds : 300));
  const rivalCost = computeLiveCost(current, day, firstSeed, planRival(day, runs[0]));
  const costs = runs.map(({ cost }) => (cost === undefined ? 'none' : formatDollars(cost)));
  costs[0] += ` (${formatChange(runs[0].cost, rivalCost)} against ${formatDollars(rivalCost)})`;
  const bounds = runs.map(({ bounds, cost }) => (bounds ? formatShare(bounds.lower / cost) : 'none'));
  return [
    [`${bookings} bookings: time`, `${targetSeconds} s`, ...runs.map(({ seconds }) => formatSeconds(seconds))],
    [`${bookings} bookings: live cost`, `Below the ${rivalName} plan`, ...costs],
    [`${bookings} bookings: bound as a share of it`, '', ...bounds],
  ];
}

const STUDY_FLAGS = ['--method', 'saa', '--replications', '5', '--samples', '30', '--validation', '500'];
const ROWS = {
  campus: measureCampusDays,
  small: () => measureTime('`campus-small.json`', '1.5 s', 'plan', 'campus-small'),
  study: () => measureTime("The paper's study", '1 s', 'plan', 'paper', STUDY_FLAGS),
  sensitivity: () => measureTime('`sensitivity` on `campus-small.json`', '8 s', 'sensitivity', 'campus-small'),
  'zero-travel': measureZeroTravel,
  800: () => measureLargeDay(800, [], 20, 'mean-day', (_, plan) => plan.evp),
  1900: () =>
    measureLargeDay(1900, ['--time-limit', String(TIME_LIMIT_SECONDS)], 44, 'fallback', (day) =>
      loadLibrary(current).fallbackPlan(day),
    ),
};

const rowNames = options.rows === 'all' ? Object.keys(ROWS) : options.rows.split(',');
const unknownName = rowNames.find((name) => !Object.hasOwn(ROWS, name));
if (unknownName) throw new Error(`--rows: "${unknownName}" is not one of ${Object.keys(ROWS).join(', ')}`);
printTable(
  ['Work', 'Target', 'This checkout', ...(options.baseline ? ['Baseline'] : [])],
  rowNames.flatMap((name) => ROWS[name]()),
);
