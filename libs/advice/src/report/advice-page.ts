import type { Advice } from '../advice.types.js';
import { buildAdviceSummary } from './advice-summary.js';
import type { AdviceTable } from './report-format.js';
import { escapeHtml, renderHourChart, renderMonthChart, renderPositionChart, renderReplayCharts } from './charts.js';

const STYLE = `
* { box-sizing: border-box; print-color-adjust: exact }
body { margin: 0 auto; max-width: 1040px; padding: 32px 24px; font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff }
h1 { font-size: 26px; margin: 0 } h2 { font-size: 19px; margin: 0 } p { margin: 2px 0; color: #4a5565 }
section { margin-top: 32px; padding-top: 20px; border-top: 1px solid #d5dae1 } figure, tr, .answer { break-inside: avoid }
.answer { margin-top: 12px; padding: 14px 18px; border-left: 5px solid #8a94a3; border-radius: 4px; background: #f4f6f8 }
.answer p { margin-top: 6px } .answer h2 { font-size: 21px } .good { border-color: #009e73; background: #eef8f4 } .warning { border-color: #e69f00; background: #fdf6e7 }
figure { margin: 18px 0 0 } figcaption { margin-bottom: 8px; font-weight: 600; font-size: 14px }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(380px, 100%), 1fr)); gap: 0 36px }
.bars { display: grid; grid-template-columns: fit-content(50%) 1fr auto; gap: 6px 10px; align-items: center; font-size: 13px }
.bars div { position: relative; height: 20px } .bars i { display: block; height: 100%; border-radius: 2px } .bars b { text-align: right }
.bars u { position: absolute; top: 6px; height: 8px; border: solid #1c2430; border-width: 0 1px; background: linear-gradient(#1c2430 0 0) center / 100% 1px no-repeat }
.columns { display: flex; gap: 2%; font-size: 12px; text-align: center; color: #4a5565 } .columns > div { flex: 1; min-width: 0; max-width: 150px }
.columns div div { display: flex; align-items: end; gap: 1px; height: 130px; border-bottom: 1px solid #8a94a3 } .columns i { flex: 1 }
.legend { display: flex; flex-wrap: wrap; gap: 0 14px; margin: 6px 0 0; padding: 0; list-style: none; font-size: 13px }
.legend i { display: inline-block; width: 10px; height: 10px; margin-right: 5px; border-radius: 2px }
.heat { display: grid; grid-template-columns: fit-content(30%) repeat(24, minmax(0, 1fr)); gap: 2px; font-size: 13px } .heat span { padding-right: 8px }
.table { overflow-x: auto; margin-top: 14px } table { width: 100%; border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { padding: 5px 8px; text-align: right; border-bottom: 1px solid #e3e7ec } td { white-space: nowrap } th { vertical-align: bottom }
.words { text-align: left; white-space: normal } li { overflow-wrap: anywhere }`;

const CHARTS: Partial<Record<AdviceTable['id'], (advice: Advice) => string>> = {
  positions: renderPositionChart,
  replay: renderReplayCharts,
  months: renderMonthChart,
  languages: renderHourChart,
};

function renderParagraphs(text: string): string {
  return text
    .split('\n')
    .map((paragraph) => `<p>${escapeHtml(paragraph)}</p>`)
    .join('');
}

function renderTable({ title, header, rows, textColumns }: AdviceTable): string {
  const renderRow = (cells: string[], tag: string) =>
    `<tr>${cells.map((cell, index) => `<${tag}${index < textColumns ? ' class="words"' : ''}>${escapeHtml(cell)}</${tag}>`).join('')}</tr>`;
  const body = rows.map((cells) => renderRow(cells, 'td')).join('\n');
  return `<div class="table" role="group" aria-label="${title}" tabindex="0"><table><thead>${renderRow(header, 'th')}</thead><tbody>${body}</tbody></table></div>`;
}

/** Renders a self-contained HTML page: the conclusions, then the supporting tables and charts. */
export function renderAdvice(advice: Advice, siteName?: string): string {
  const { basis, answers, cautions, tables, assumptions } = buildAdviceSummary(advice);
  const title = escapeHtml(`Interpreter staffing advice${siteName ? ` for ${siteName}` : ''}`);
  const sections = tables.map(
    (table) =>
      `<section><h2>${table.title}</h2><p>${escapeHtml(table.about)}</p>${CHARTS[table.id]?.(advice) ?? ''}${renderTable(table)}</section>`,
  );
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><style>${STYLE}</style></head>
<body><main><h1>${title}</h1><p>${escapeHtml(basis)}</p>
${answers.map(({ tone, headline, detail }) => `<div class="answer ${tone}"><h2>${escapeHtml(headline)}</h2>${renderParagraphs(detail)}</div>`).join('\n')}
${cautions.map((caution) => `<p class="answer warning">${escapeHtml(caution)}</p>`).join('\n')}
${sections.join('\n')}
<section><h2>What was assumed</h2><ul>${assumptions.map((text) => `<li>${escapeHtml(text)}</li>`).join('\n')}</ul></section>
</main></body></html>
`;
}
