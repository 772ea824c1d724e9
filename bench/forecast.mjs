// Speed, accuracy and worth of the forecaster on seeded synthetic histories.
// node bench/forecast.mjs [speed] [accuracy] [dollars] [--every DAYS]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import {
  backtestForecaster,
  DEFAULT_PRIORS,
  fitHistory,
  forecastDay,
  buildHistory,
  learnDay,
  generateSyntheticSessions,
} from '#forecast';
import * as languages from '#languages';
import * as planning from '#planning';
import { computeMean, computePercentile, Random, computeStandardError, sum } from '#statistics';
import { addDays } from '#time';

const FROM = '2025-01-06';
const SETTING = { timeZone: 'UTC', priors: DEFAULT_PRIORS };
const MINUTES = { distribution: 'lognormal', mean: 60, sd: 30 };
const FIVE_LANGUAGES = { es: 13.2, hmn: 9.4, so: 3.6, vi: 1.6, ru: 0.9 };
/** From Sunday. */
const WEEKDAYS = [0.8, 1.25, 1.1, 1.05, 1, 1, 0.8];
const HOURS = [5, 4, 3, 3, 2, 2, 3, 5, 8, 10, 12, 12, 12, 11, 11, 11, 11, 12, 12, 12, 11, 9, 8, 6];

const QUICK_PLAN = { samples: 10, replications: 2, validation: 50, explain: false };

const resolvePath = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));
const createRange = (length) => Array.from({ length }, (_, index) => index);
const formatShare = (share) => `${(100 * share).toFixed(1)}%`;
const generateDays = (demand, seed) =>
  buildHistory(generateSyntheticSessions({ from: FROM, minutes: MINUTES, ...demand }, seed), 'UTC').days;

function printTable(header, rows) {
  console.log(
    `${[header, header.map(() => '---'), ...rows].map((buildRow) => `| ${buildRow.join(' | ')} |`).join('\n')}\n`,
  );
}

function measureSeconds(work) {
  const start = performance.now();
  work();
  return `${((performance.now() - start) / 1000).toFixed(3)} s`;
}

/** Rates that fall off with rank, as languages do. */
function createLanguageRates(count, busiest, steepness) {
  const codes = languages
    .listLanguages()
    .map(({ code }) => code)
    .filter((code) => code !== 'en');
  return Object.fromEntries(codes.slice(0, count).map((code, rank) => [code, busiest / (rank + 1) ** steepness]));
}

/** Each language's level wanders by itself, by about `yearlyCv` in a year. */
function createRandomWalk(yearlyCv, seed) {
  const paths = new Map();
  return (language, day) => {
    const { random, levels } = paths.get(language) ?? { random: new Random(seed, language), levels: [0] };
    paths.set(language, { random, levels });
    while (levels.length <= day) levels.push(levels.at(-1) + (yearlyCv / Math.sqrt(365)) * random.normal());
    return Math.exp(levels[day]);
  };
}

function benchSpeed() {
  const sessions = generateSyntheticSessions(
    { from: FROM, days: 1826, perDay: createLanguageRates(100, 20, 1), minutes: MINUTES, hours: HOURS },
    1,
  );
  const directory = mkdtempSync(join(tmpdir(), 'dragoman-bench-'));
  const file = join(directory, 'history.csv');
  const rows = sessions.map(
    (buildRow) => `${buildRow.date} ${buildRow.hour}:30,${buildRow.language},${buildRow.class},${buildRow.minutes}`,
  );
  writeFileSync(file, ['start,language,class,minutes', ...rows].join('\n'));
  const runCommand = (name) =>
    measureSeconds(() =>
      execFileSync(process.execPath, [resolvePath('bin/dragoman'), name, file, '--timezone', 'America/Chicago'], {
        stdio: 'ignore',
      }),
    );
  const [wholeForecast, wholeBacktest] = [runCommand('forecast'), runCommand('backtest')];
  rmSync(directory, { recursive: true });

  const { days } = buildHistory(sessions, 'UTC');
  const date = addDays(FROM, days.length);
  const fit = measureSeconds(() => forecastDay(fitHistory(days), date, SETTING));
  const saved = JSON.stringify(fitHistory(days.slice(0, -35)));
  const update = measureSeconds(() => {
    const model = JSON.parse(saved);
    for (const day of days.slice(-35)) learnDay(model, day);
    forecastDay(model, date, SETTING);
  });
  printTable(
    [`Five years, 100 languages, ${sessions.length} sessions`, 'Target', 'Result'],
    [
      ['Fit and forecast', '5 s', fit],
      ['`dragoman forecast`, with start-up and reading the CSV', '5 s', wholeForecast],
      ['`dragoman backtest`', '', wholeBacktest],
      ['Saved model, 35 more days, and a forecast', '', update],
    ],
  );
}

function benchAccuracy() {
  const year = { days: 365, perDay: FIVE_LANGUAGES };
  const sparse = { days: 1095, perDay: createLanguageRates(160, 6, 1.7) };
  const cases = [
    ['Flat', 'no worse', 10, () => year],
    ['Flat, with busy days (cv 0.25)', 'no worse', 10, () => ({ ...year, busyDayCv: 0.25 })],
    ['Weekly pattern', 'clearly better', 10, () => ({ ...year, weekdays: WEEKDAYS })],
    [
      'Drift (30% a year)',
      'clearly better',
      10,
      (seed) => ({ ...year, days: 730, trend: createRandomWalk(0.3, seed) }),
    ],
    ['160 sparse languages, flat', 'no worse', 2, () => sparse],
    [
      '160 sparse languages, all three',
      'clearly better',
      2,
      (seed) => ({ ...sparse, weekdays: WEEKDAYS, busyDayCv: 0.15, trend: createRandomWalk(0.3, seed) }),
    ],
  ];
  const rows = cases.map(([name, target, seeds, demandOf]) => {
    const runs = createRange(seeds).map((seed) =>
      backtestForecaster(generateDays(demandOf(seed), seed), { warmUpDays: 28, horizonDays: 1 }),
    );
    const formatAverage = (pick) => formatShare(computeMean(runs.map(pick)));
    const gains = [
      formatAverage((run) => run.improvement.overFlat),
      formatAverage((run) => run.improvement.overMean28),
    ];
    const coverages = [
      formatAverage((run) => run.model.coverage),
      formatAverage((run) => run.model.withinInterval),
      formatAverage((run) => run.flat.coverage),
    ];
    return [name, seeds, target, ...gains, ...coverages];
  });
  printTable(
    [
      'History',
      'Seeds',
      'Target',
      'Gain over flat',
      'Over 28-day mean',
      'Coverage',
      'Within interval',
      "Flat rate's coverage",
    ],
    rows,
  );

  const doublings = ['es', 'so', 'vi'].map((language) => {
    const getTrend = (candidate, day) => (candidate === language && day >= 180 ? 2 : 1);
    const followed = createRange(40).map((seed) => {
      const model = fitHistory(generateDays({ days: 201, perDay: FIVE_LANGUAGES, trend: getTrend }, seed));
      return (
        forecastDay(model, addDays(FROM, 201), SETTING, []).languages[language].expectedArrivals /
          FIVE_LANGUAGES[language] -
        1
      );
    });
    return [
      FIVE_LANGUAGES[language],
      'most',
      ...[0.5, 0.1].map((probability) => formatShare(computePercentile(followed, probability))),
    ];
  });
  printTable(
    ['Arrivals a day before doubling', 'Target', 'Followed after 21 days: median of 40 seeds', '10th percentile'],
    doublings,
  );
}

/** The paper's forecast, at its best: each language's mean rate within working hours, refitted every evening. */
function computeFlatRates(days, [opens, closes]) {
  const counts = days.flatMap(({ arrivals }) => arrivals.counts).filter(({ hour }) => hour >= opens && hour < closes);
  const getRate = (targetLanguage) =>
    counts.filter(({ language }) => language === targetLanguage).length / days.length / (closes - opens);
  return Object.fromEntries(Object.keys(FIVE_LANGUAGES).map((language) => [language, getRate(language)]));
}

/** Plans a day from each forecast, and costs each team under the true demand on the same scenarios. */
async function computeCosts(paper, forecasts, seed) {
  const costByTeam = new Map();
  const costs = {};
  for (const [name, forecast] of Object.entries(forecasts)) {
    const { hires } = await planning.planDay({ ...paper, forecast }, { ...QUICK_PLAN, seed });
    if (!costByTeam.has(hires.join())) {
      const options = { seed: seed + 1000, dispatch: 'fast', validation: 2000 };
      const { objective } = await planning.evaluateDay({ ...paper, forecast: forecasts.truth }, hires, options);
      costByTeam.set(hires.join(), objective);
    }
    costs[name] = costByTeam.get(hires.join());
  }
  return costs;
}

async function benchCosts(every) {
  const paper = JSON.parse(readFileSync(resolvePath('examples/days/paper.json'), 'utf8'));
  const { emergencyMinutes, outpatientMinutes, emergencyArrivalsPerHour } = paper.forecast;
  const workingHours = [paper.horizon.start, paper.horizon.end].map((time) => Number(time.slice(0, 2)));
  const workingWeight = computeMean(HOURS.slice(...workingHours));
  const perDay = Object.fromEntries(
    Object.entries(emergencyArrivalsPerHour).map(([language, rate]) => [language, (rate * sum(HOURS)) / workingWeight]),
  );
  const [lead, busyDayCv] = [182, 0.2];
  const getSeasonFactor = (day) => 1 + 0.15 * Math.cos((2 * Math.PI * day) / 365);
  const getTrend = (language, day) =>
    getSeasonFactor(day) *
    (language === 'so' && day >= lead + 120 ? 2 : 1) *
    (language === 'es' ? 1 + (0.25 * day) / 365 : 1);
  const days = generateDays(
    {
      days: lead + 365,
      perDay,
      minutes: emergencyMinutes,
      weekdays: WEEKDAYS,
      hours: HOURS,
      busyDayCv,
      trend: getTrend,
    },
    1,
  );

  const results = [];
  for (let day = lead; day < days.length; day += every) {
    // On the evening of the decision, the last whole day is the one before yesterday.
    const trainingDays = days.slice(0, day - 1);
    const { date } = days[day];
    const dragoman = { ...forecastDay(fitHistory(trainingDays), date, SETTING).forecast, outpatientMinutes };
    const flat = {
      emergencyArrivalsPerHour: computeFlatRates(trainingDays, workingHours),
      emergencyMinutes: dragoman.emergencyMinutes,
      outpatientMinutes,
    };
    const trueRates = Object.entries(perDay).map(([language, rate]) => {
      const expected = rate * WEEKDAYS[new Date(date).getUTCDay()] * getTrend(language, day);
      return [language, HOURS.map((weight) => (expected * weight) / sum(HOURS))];
    });
    const truth = {
      emergencyArrivalsPerHour: Object.fromEntries(trueRates),
      busyDayCv,
      emergencyMinutes,
      outpatientMinutes,
    };
    results.push(await computeCosts({ ...paper, date }, { flat, dragoman, truth }, day));
    process.stderr.write(`${date} ${JSON.stringify(results.at(-1))}\n`);
  }
  const buildRow = (label, name) => {
    const savings = results.map((costs) => costs.flat - costs[name]);
    const saved = `$${computeMean(savings).toFixed(2)} ± ${(1.96 * computeStandardError(savings)).toFixed(2)}`;
    return [label, `$${computeMean(results.map((costs) => costs[name])).toFixed(2)}`, name === 'flat' ? '' : saved];
  };
  printTable(
    [`Hires planned from (${results.length} days)`, 'Live cost a day', 'Saved a day (95%)'],
    [buildRow('Flat rates', 'flat'), buildRow("Dragoman's forecast", 'dragoman'), buildRow('The true rates', 'truth')],
  );
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { every: { type: 'string', default: '10' } },
});
const parts = { speed: benchSpeed, accuracy: benchAccuracy, benchCosts: () => benchCosts(Number(values.every)) };
for (const [name, run] of Object.entries(parts)) {
  if (positionals.length === 0 || positionals.includes(name)) await run();
}
