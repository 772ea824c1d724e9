import type { EmailContent, EmailTable } from './message.types.js';

// Email clients strip style sheets, so the layout uses tables and inline styles.
const ACCENT_COLORS: Record<EmailContent['tone'], string> = { plain: '#0f5c7a', warning: '#b42318', good: '#067647' };
const FONT_STYLE = 'font-family:-apple-system,Segoe UI,Roboto,Helvetica,Arial,sans-serif';
const MUTED_STYLE = 'color:#55616e';
const CELL_STYLE = 'padding:8px 10px 8px 0;border-bottom:1px solid #e3e8ed;text-align:left;vertical-align:top';

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function renderAll<Item>(items: Item[], render: (item: Item) => string): string {
  return items.map(render).join('\n');
}

function renderHtmlTable({ caption, header, rows }: EmailTable): string {
  return `${caption ? `<h2 style="margin:20px 0 0;font-size:16px">${escapeHtml(caption)}</h2>` : ''}
<table width="100%" cellspacing="0" style="margin:8px 0 16px;border-collapse:collapse;font-size:14px">
<tr>${renderAll(header, (title) => `<th scope="col" style="${CELL_STYLE};font-size:12px;${MUTED_STYLE}">${escapeHtml(title)}</th>`)}</tr>
${renderAll(rows, (row) => `<tr>${renderAll(row, (cell) => `<td style="${CELL_STYLE}">${escapeHtml(cell).replaceAll('\n', ' <br>')}</td>`)}</tr>`)}
</table>`;
}

function renderHtmlFact([label, value]: [string, string]): string {
  return `<tr><td style="padding:2px 20px 2px 0;vertical-align:top;${MUTED_STYLE}">${escapeHtml(label)}</td>
<td style="padding:2px 0;font-weight:600">${escapeHtml(value)}</td></tr>`;
}

function renderHtmlButton({ label, url }: { label: string; url: string }, accent: string): string {
  return `<p style="margin:20px 0 0"><a href="${escapeHtml(url)}" style="display:inline-block;padding:11px 20px;border-radius:6px;background:${accent};color:#ffffff;font-weight:600;text-decoration:none">${escapeHtml(label)}</a></p>`;
}

export function renderEmailHtml(email: EmailContent): string {
  const accent = ACCENT_COLORS[email.tone];
  return `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<title>${escapeHtml(email.heading)}</title></head>
<body style="margin:0;padding:16px 8px;background:#f2f5f7">
<table role="presentation" align="center" width="100%" cellspacing="0" style="max-width:680px;background:#ffffff;border-top:4px solid ${accent};color:#1b2630;font-size:15px;line-height:1.45;${FONT_STYLE}">
<tr><td style="padding:22px 20px">
<p style="margin:0;font-size:13px;${MUTED_STYLE}">${escapeHtml(email.sender)}</p>
<h1 style="margin:4px 0 14px;font-size:21px;line-height:1.3">${escapeHtml(email.heading)}</h1>
${renderAll(email.paragraphs, (text) => `<p style="margin:0 0 12px;white-space:pre-line">${escapeHtml(text)}</p>`)}
<table role="presentation" cellspacing="0" style="margin:0 0 12px;font-size:15px">${renderAll(email.facts, renderHtmlFact)}</table>
${renderAll(email.tables, renderHtmlTable)}
${renderAll(email.notes, (note) => `<p style="margin:0 0 12px;padding:10px 12px;background:#fff7e6;font-size:14px">${escapeHtml(note)}</p>`)}
${email.action ? renderHtmlButton(email.action, accent) : ''}
</td></tr>
<tr><td style="padding:14px 20px;border-top:1px solid #e3e8ed;font-size:12px;${MUTED_STYLE}">${escapeHtml(email.footer)}</td></tr>
</table>
</body>
</html>
`;
}

export function renderEmailText(email: EmailContent): string {
  const blocks = [
    email.heading,
    ...email.paragraphs,
    email.facts.map(([label, value]) => `${label}: ${value}`).join('\n'),
    ...email.tables.map(renderTextTable),
    ...email.notes.map((note) => `Note: ${note}`),
    email.action && `${email.action.label}:\n${email.action.url}`,
    `-- \n${email.sender}\n${email.footer}`,
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}

/** Renders a list, because columns do not align in a proportional font. */
function renderTextTable({ caption, header, rows }: EmailTable): string {
  const entries = rows.map((row) =>
    row
      .map((cell, column) => `${column === 0 ? '* ' : '  '}${header[column]}: ${cell.replaceAll('\n', ' ')}`)
      .join('\n'),
  );
  return [caption && `${caption}:`, ...entries].filter(Boolean).join('\n\n');
}
