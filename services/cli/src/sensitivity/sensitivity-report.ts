import { formatDollars, formatPercent } from '#format';
import type { SensitivityResult, Sweep } from '#planning';
import { escapeHtml, renderChart, sumSeries, type Chart } from './svg-chart.js';
import {
  buildCostSeries,
  buildHireSeries,
  getLanguageSets,
  buildSensitivityNotes,
  buildServedSeries,
  formatStepLabel,
  SWEEP_TITLES,
  buildSweepTable,
  buildWaitSeries,
  type Series,
} from './sweep-table.js';

const STYLE = `
body { margin: 0 auto; max-width: 1240px; padding: 24px; font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff }
h1 { font-size: 26px; margin: 0 0 8px } h2 { font-size: 19px; margin: 0 0 8px } p { margin: 2px 0; color: #4a5565 }
section { margin-top: 28px; padding-top: 20px; border-top: 1px solid #d5dae1; break-inside: avoid }
.charts { display: grid; grid-template-columns: repeat(auto-fit, minmax(250px, 1fr)); gap: 18px }
figure { margin: 0 } figcaption { font-weight: 600; font-size: 14px }
svg { width: 100%; font-size: 11px } text { fill: #4a5565 } .total { fill: #1c2430; font-weight: 600 } .grid { stroke: #e3e7ec }
.legend { display: flex; flex-wrap: wrap; gap: 0 12px; margin: 0; padding: 0; list-style: none; font-size: 13px }
.legend i { display: inline-block; width: 10px; height: 10px; margin-right: 5px; border-radius: 2px; print-color-adjust: exact }
.table { overflow-x: auto; margin-top: 14px }
table { width: 100%; border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { padding: 4px 8px; text-align: right; border-bottom: 1px solid #e3e7ec } th:first-child, td:first-child { text-align: left }
a { color: #005a8f }`;

/** One HTML page that needs no script, font or other file. */
export function renderReport(result: SensitivityResult): string {
  const title = `Sensitivity of the plan for ${escapeHtml(result.date)}`;
  const { sweeps } = result;
  const overview = sweeps.map(({ parameter, points }) => {
    const [before, after] = [points[0], points[points.length - 1]];
    const relativeChange = before.outcome.cost > 0 ? after.outcome.cost / before.outcome.cost - 1 : 0;
    return [
      `<a href="#${parameter}">${SWEEP_TITLES[parameter]}</a>`,
      `${before.hires.length} → ${after.hires.length}`,
      `${formatDollars(before.outcome.cost, 0)} → ${formatDollars(after.outcome.cost, 0)}`,
      `${relativeChange < 0 ? '' : '+'}${formatPercent(relativeChange, 1)}`,
    ];
  });
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><style>${STYLE}</style></head>
<body><main><h1>${title}</h1>
${buildSensitivityNotes(result)
  .map((note) => `<p>${escapeHtml(note)}</p>`)
  .join('\n')}
${renderTable('Summary', ['When this doubles', 'Shifts', 'Daily cost', 'Change in cost'], overview)}
${sweeps.map((sweep) => renderSweep(sweep, sweeps)).join('\n')}
</main></body></html>
`;
}

/** The axes are the same in every sweep, so that the eye can compare them. */
function renderSweep(sweep: Sweep, allSweeps: Sweep[]): string {
  const steps = sweep.points.map(formatStepLabel);
  const languageSets = getLanguageSets(allSweeps);
  const renderSweepChart = (
    title: string,
    kind: Chart['kind'],
    getSeries: (currentSweep: Sweep) => Series[],
    format: Chart['format'],
    minTickStep: number,
  ) => {
    const values = allSweeps.flatMap((currentSweep) =>
      kind === 'stacked'
        ? sumSeries(getSeries(currentSweep), steps.length)
        : getSeries(currentSweep).flatMap((series) => series.values),
    );
    const [min, max] = getSeries === buildServedSeries ? [Math.min(99, ...values), 100] : [0, Math.max(0, ...values)];
    return renderChart({ title, kind, steps, series: getSeries(sweep), min, max, minTickStep, format });
  };
  const formatOneDecimal = (value: number) => String(Number(value.toFixed(1)));
  const { header, rows } = buildSweepTable(sweep);
  const title = SWEEP_TITLES[sweep.parameter];
  return `<section id="${sweep.parameter}"><h2>${title}</h2><div class="charts">
${renderSweepChart('Shifts by language', 'stacked', (currentSweep) => buildHireSeries(currentSweep, languageSets), String, 1)}
${renderSweepChart('Daily cost', 'stacked', buildCostSeries, (amount) => formatDollars(amount, 0), 1)}
${renderSweepChart('Mean wait in minutes', 'lines', (currentSweep) => [buildWaitSeries(currentSweep)], formatOneDecimal, 0.1)}
${renderSweepChart('Patients served', 'lines', buildServedSeries, (percent) => formatPercent(percent / 100, formatOneDecimal(percent).includes('.') ? 1 : 0), 0.1)}
</div>${renderTable(
    title,
    header.map(escapeHtml),
    rows.map((row) => row.map(escapeHtml)),
  )}</section>`;
}

/** `header` and `rows` must already be escaped. */
function renderTable(label: string, header: string[], rows: string[][]): string {
  const renderRow = (cells: string[], tag: string) =>
    `<tr>${cells.map((cell) => `<${tag}>${cell}</${tag}>`).join('')}</tr>`;
  const body = rows.map((cells) => renderRow(cells, 'td')).join('\n');
  return `<div class="table" role="group" aria-label="${label}" tabindex="0"><table><thead>${renderRow(header, 'th')}</thead><tbody>${body}</tbody></table></div>`;
}
