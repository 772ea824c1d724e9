import { formatPercent } from '#format';
import { getLanguageName } from '#languages';
import { sum } from '#statistics';
import { type Advice, STRATEGIES, type AnnualEstimate } from '../advice.types.js';
import { formatRoundedDollars, formatMonth, STRATEGY_NAMES } from './report-format.js';

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
const COLOURS = {
  dragoman: '#0072b2',
  meanDay: '#56b4e9',
  remoteOnly: '#e69f00',
  log: '#555555',
  saving: '#009e73',
};
const MAX_CHART_LANGUAGES = 12;

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

interface Bar {
  name: string;
  value: number;
  label: string;
  colour: string;
  interval?: AnnualEstimate['interval90'];
}

function renderFigure(title: string, content: string): string {
  return `<figure><figcaption>${title}</figcaption>${content}</figure>`;
}

function renderBars(title: string, rows: Bar[], minScale = 1): string {
  const maxValue = Math.max(minScale, ...rows.map(({ value, interval }) => interval?.[1] ?? value));
  const toCssPercent = (value: number) => `${((100 * Math.max(0, value)) / maxValue).toFixed(1)}%`;
  const markup = rows.map(({ name, value, label, colour, interval }) => {
    const whisker = interval
      ? `<u style="left:${toCssPercent(interval[0])};width:${toCssPercent(interval[1] - Math.max(0, interval[0]))}"></u>`
      : '';
    return `<span>${escapeHtml(name)}</span><div><i style="width:${toCssPercent(value)};background:${colour}"></i>${whisker}</div><b>${label}</b>`;
  });
  return renderFigure(title, `<div class="bars">${markup.join('')}</div>`);
}

export function renderPositionChart({ positions }: Advice): string {
  const rows = positions.map(({ language, shift, yearlyMoneySaving: value, moneyInterval90: interval }) => ({
    name: `${getLanguageName(language)}, ${shift}`,
    value,
    interval,
    label: formatRoundedDollars(value),
    colour: COLOURS.saving,
  }));
  return rows.length > 1 ? renderBars('Cash saved in a year after wages, with its interval', rows) : '';
}

export function renderReplayCharts({ replay, log }: Advice): string {
  const strategies = STRATEGIES.map((strategy) => ({
    name: STRATEGY_NAMES[strategy],
    colour: COLOURS[strategy],
    ...replay[strategy],
  }));
  const paid: Bar[] = strategies.map((strategy) => ({
    ...strategy,
    value: strategy.paid,
    label: formatRoundedDollars(strategy.paid),
    interval: strategy.interval90,
  }));
  const inPerson: Bar[] = strategies.map((strategy) => ({
    ...strategy,
    value: strategy.inPersonShare,
    label: formatPercent(strategy.inPersonShare),
  }));
  if (log?.sessionsWithMode) {
    const value = log.inPersonSessions / log.sessionsWithMode;
    inPerson.push({ name: 'The log itself', colour: COLOURS.log, value, label: formatPercent(value) });
  }
  return `<div class="pair">${renderBars('Paid in a year', paid)}${renderBars('Sessions in person', inPerson)}</div>`;
}

export function renderMonthChart({ byMonth }: Advice): string {
  const series = STRATEGIES.map((strategy) => ({
    name: STRATEGY_NAMES[strategy],
    colour: COLOURS[strategy],
    values: byMonth.map((month) => month[strategy].paid / month.days),
  }));
  const maxValue = Math.max(1, ...series.flatMap(({ values }) => values));
  const columns = byMonth.map(({ month }, index) => {
    const markup = series.map(
      ({ name, colour, values }) =>
        `<i style="height:${((100 * values[index]) / maxValue).toFixed(1)}%;background:${colour}" title="${name}: ${formatRoundedDollars(values[index])}"></i>`,
    );
    return `<div><div>${markup.join('')}</div><span>${formatMonth(month)}</span></div>`;
  });
  const legend = series.map(({ name, colour }) => `<li><i style="background:${colour}"></i>${name}</li>`);
  return renderFigure(
    `Paid on an average day; the tallest bar is ${formatRoundedDollars(maxValue)}`,
    `<div class="columns">${columns.join('')}</div><ul class="legend">${legend.join('')}</ul>`,
  );
}

export function renderHourChart({ byLanguage }: Advice): string {
  const rows = byLanguage
    .filter(({ paidByHour }) => sum(paidByHour) > 0)
    .sort((left, right) => right.dragoman.paid - left.dragoman.paid)
    .slice(0, MAX_CHART_LANGUAGES);
  if (rows.length === 0) return '';
  const maxValue = Math.max(...rows.flatMap(({ paidByHour }) => paidByHour));
  const hours = rows[0].paidByHour.map((_, hour) => `<small>${hour % 3 === 0 ? `${hour}:00` : ''}</small>`);
  const cells = rows.map(({ language, paidByHour }) => {
    const markup = paidByHour.map(
      (paid, hour) =>
        `<i style="background:rgb(0 114 178 / ${(0.04 + (0.96 * paid) / maxValue).toFixed(2)})" title="${hour}:00: ${formatRoundedDollars(paid)}"></i>`,
    );
    return `<span>${escapeHtml(getLanguageName(language))}</span>${markup.join('')}`;
  });
  return renderFigure(
    `When Dragoman pays for outside help; the darkest hour costs ${formatRoundedDollars(maxValue)} a year`,
    `<div class="heat">${cells.join('')}<span></span>${hours.join('')}</div>`,
  );
}
