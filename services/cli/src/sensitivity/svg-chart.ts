import type { Series } from './sweep-table.js';

export interface Chart {
  title: string;
  kind: 'stacked' | 'lines';
  steps: string[];
  series: Series[];
  /** The range that the axis must cover. */
  min: number;
  max: number;
  /** The minimum distance between ticks. */
  minTickStep: number;
  format: (value: number) => string;
}

const [WIDTH, HEIGHT] = [300, 190];
const PLOT = { left: 46, right: WIDTH - 6, top: 16, bottom: HEIGHT - 24 };
/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
const COLOURS = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#f0e442', '#555555'];

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function sumSeries(series: Series[], steps: number): number[] {
  return Array.from({ length: steps }, (_, step) => series.reduce((total, { values }) => total + values[step], 0));
}

const getColour = (index: number) => COLOURS[index] ?? `hsl(${(index * 137) % 360} 45% ${index % 2 ? 40 : 68}%)`;

/** A figure with an inline SVG chart and its legend. */
export function renderChart(chart: Chart): string {
  const { title, steps, series, format } = chart;
  const ticks = computeTicks(chart);
  const [low, high] = [ticks[0], ticks[ticks.length - 1]];
  const band = (PLOT.right - PLOT.left) / steps.length;
  const scale = {
    band,
    x: (step: number) => Math.round(PLOT.left + band * (step + 0.5)),
    y: (value: number) =>
      Math.round(10 * (PLOT.bottom - ((value - low) / (high - low)) * (PLOT.bottom - PLOT.top))) / 10,
  };
  const axes = [
    ...ticks.map((tick) => `<path class="grid" d="M${PLOT.left} ${scale.y(tick)}H${PLOT.right}"/>`),
    ...ticks.map(
      (tick) => `<text x="${PLOT.left - 5}" y="${scale.y(tick) + 4}" text-anchor="end">${format(tick)}</text>`,
    ),
    ...steps.map((label, step) => `<text x="${scale.x(step)}" y="${HEIGHT - 7}" text-anchor="middle">${label}</text>`),
  ];
  const marks = chart.kind === 'stacked' ? drawBars(chart, scale) : drawLines(chart, scale);
  const legend = series.map(({ name, values }, index) =>
    values.some((value) => value !== 0)
      ? `<li><i style="background:${getColour(index)}"></i>${escapeHtml(name)}</li>`
      : '',
  );
  return `<figure><figcaption>${title}</figcaption>
<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}; the table below has the figures">${[...axes, ...marks].join('')}</svg>
<ul class="legend">${legend.join('')}</ul></figure>`;
}

interface Scale {
  band: number;
  x: (step: number) => number;
  y: (value: number) => number;
}

const renderTooltip = ({ format }: Chart, name: string, value: number) =>
  `<title>${escapeHtml(name)}: ${format(value)}</title>`;

function drawBars(chart: Chart, { band, x, y }: Scale): string[] {
  const width = Math.round(0.66 * band);
  return chart.steps.flatMap((_, step) => {
    let total = 0;
    const bars = chart.series.map(({ name, values }, index) => {
      const [bottom, top] = [y(total), y((total += values[step]))];
      const box = `x="${x(step) - width / 2}" y="${top}" width="${width}" height="${(bottom - top).toFixed(1)}"`;
      return values[step] > 0
        ? `<rect ${box} fill="${getColour(index)}">${renderTooltip(chart, name, values[step])}</rect>`
        : '';
    });
    return [
      ...bars,
      `<text class="total" x="${x(step)}" y="${y(total) - 4}" text-anchor="middle">${chart.format(total)}</text>`,
    ];
  });
}

function drawLines(chart: Chart, { x, y }: Scale): string[] {
  return chart.series.flatMap(({ name, values }, index) => [
    `<polyline points="${values.map((value, step) => `${x(step)},${y(value)}`).join(' ')}" fill="none" stroke="${getColour(index)}" stroke-width="2"/>`,
    ...values.map(
      (value, step) =>
        `<circle cx="${x(step)}" cy="${y(value)}" r="3" fill="${getColour(index)}">${renderTooltip(chart, name, value)}</circle>`,
    ),
  ]);
}

/** At most six steps of 1, 2 or 5 times a power of ten. */
function computeTicks({ min, max, minTickStep }: Chart): number[] {
  const rough = Math.max(minTickStep, (max - min) / 5);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((multiple) => multiple * power >= rough) ?? 10);
  const last = Math.max(1, Math.ceil(max / step - 1e-9));
  const first = Math.min(last - 1, Math.floor(min / step));
  return Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
}
