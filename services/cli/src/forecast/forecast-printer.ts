import type { Backtest, ExpectedCount, Forecast, GroupFit, MethodScore } from '#forecast';
import { formatPercent } from '#format';
import { getLanguageName } from '#languages';
import type { Distribution } from '#statistics';
import { formatTable, sanitizeForTerminal } from '../output.js';

const MAX_LISTED_LANGUAGES = 15;
const HOURS_PER_COLUMN = 4;

function formatLanguage(language: string): string {
  const name = getLanguageName(language);
  return name === language ? language : `${name} (${language})`;
}

function selectBusiestLanguages<Value>(
  languages: Record<string, Value>,
  all: boolean,
): { listed: [string, Value][]; rest: string[] } {
  const entries = Object.entries(languages);
  const listed = all ? entries : entries.slice(0, MAX_LISTED_LANGUAGES);
  const unlisted = entries.length - listed.length;
  return { listed, rest: unlisted > 0 ? [`Languages not listed: ${unlisted}. Pass --all to see them.`] : [] };
}

function describeMinutes(distribution: Distribution): string {
  if (distribution.distribution === 'uniform') return `uniform, ${distribution.min} to ${distribution.max}`;
  return `${distribution.distribution}, mean ${distribution.mean.toFixed(1)}, sd ${distribution.sd.toFixed(1)}`;
}

function buildDurationRow(fit: GroupFit): (string | number)[] {
  const [best, second] = fit.candidates;
  const group = fit.bookedMinutes
    ? `booked ${fit.bookedMinutes} min`
    : fit.language
      ? formatLanguage(fit.language)
      : 'all';
  const runnerUp = `${second.minutes.distribution} +${(second.aic - best.aic).toFixed(0)}`;
  return [
    fit.class,
    group,
    fit.sessions,
    fit.outliers,
    describeMinutes(fit.minutes),
    best.distance.toFixed(3),
    runnerUp,
  ];
}

export function describeForecast(forecast: Forecast, all: boolean): string {
  const { listed, rest } = selectBusiestLanguages(forecast.languages, all);
  const firstHours = Array.from({ length: 24 / HOURS_PER_COLUMN }, (_, column) => column * HOURS_PER_COLUMN);
  const sumArrivals = (hours: ExpectedCount[], first: number) =>
    hours.slice(first, first + HOURS_PER_COLUMN).reduce((total, hour) => total + hour.expectedArrivals, 0);
  const named = listed.map(([language, arrivals]) => [formatLanguage(language), arrivals] as const);
  const arrivals = [...named, ['All languages', forecast.total] as const].map(([name, day]) => [
    name,
    day.expectedArrivals.toFixed(2),
    day.interval90.join(' to '),
    ...firstHours.map((first) => sumArrivals(day.hours, first).toFixed(2)),
  ]);
  const shown = new Set<string | null>([null, ...listed.map(([language]) => language)]);
  const lengths = forecast.lengths.filter(({ language }) => all || shown.has(language)).map(buildDurationRow);
  const lengthHeader = ['Class', 'Group', 'Sessions', 'Too long', 'Best fit, minutes', 'KS distance', 'Next by AIC'];
  return [
    `ED arrivals on ${forecast.date} (${forecast.timeZone}), from ${forecast.history.observedDays} days of history\n`,
    formatTable(
      ['Language', 'Expected', '90% interval', ...firstHours.map((first) => `${first}-${first + HOURS_PER_COLUMN}h`)],
      arrivals,
    ),
    ...rest,
    `\nBusy days move all languages together by ±${formatPercent(forecast.forecast.busyDayCv ?? 0, 1)} (one standard deviation).`,
    ...(forecast.noShowRate > 0 ? [`Outpatient no-shows: ${formatPercent(forecast.noShowRate, 1)}.`] : []),
    ...(lengths.length > 0 ? ['\nSession lengths\n', formatTable(lengthHeader, lengths)] : []),
  ].join('\n');
}

export function describeBacktest(result: Backtest, all: boolean): string {
  const buildMethodRow = (name: string, score: MethodScore) => [
    name,
    score.deviance.toFixed(4),
    score.meanAbsoluteError.toFixed(3),
    formatPercent(score.coverage, 1),
    formatPercent(score.withinInterval, 1),
  ];
  const formatGain = (gain: number) => `${formatPercent(Math.abs(gain), 1)} ${gain < 0 ? 'above' : 'below'}`;
  const { listed, rest } = selectBusiestLanguages(result.languages, all);
  return [
    `Daily ED arrivals by language, ${result.from} to ${result.to}: ${result.days} days, ${result.forecasts} forecasts\n`,
    formatTable(
      ['Method', 'Poisson deviance', 'Mean error', '90% coverage', 'Within interval'],
      [
        buildMethodRow('Dragoman', result.model),
        buildMethodRow('Flat rate', result.flat),
        buildMethodRow('28-day mean', result.mean28),
      ],
    ),
    `\nDragoman's deviance is ${formatGain(result.improvement.overFlat)} the flat rate's and ${formatGain(result.improvement.overMean28)} the 28-day mean's. Lower is better.`,
    'Coverage counts an outcome on the edge of the central 90% in part, so a true forecast scores 90%.',
    'Whole-number intervals hold more than that, most of all for rare languages.\n',
    formatTable(
      ['Language', 'Arrivals', 'Deviance', 'Flat rate', '28-day mean', '90% coverage'],
      listed.map(([language, { arrivals, model, flat, mean28 }]) => [
        formatLanguage(language),
        arrivals,
        ...[model, flat, mean28].map(({ deviance }) => deviance.toFixed(4)),
        formatPercent(model.coverage, 1),
      ]),
    ),
    ...rest,
  ].join('\n');
}

export function printWarnings(warnings: string[]): void {
  for (const warning of warnings) process.stderr.write(`Warning: ${sanitizeForTerminal(warning)}\n`);
}
