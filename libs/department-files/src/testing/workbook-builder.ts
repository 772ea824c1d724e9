import { type CellValue, type WriteSheet, writeXlsx } from 'hucre/xlsx';

type SheetInput = string[] | (Omit<WriteSheet, 'name' | 'rows'> & { lines: string[] });

function parseCell(text: string) {
  const value: CellValue = text.replace(/^~/, '') || null;
  return text.startsWith('~') ? { value, style: { font: { strikethrough: true } } } : value;
}

/** Builds an xlsx file from lines of `|`-separated cells, by sheet name. A cell that starts with `~` is struck through. */
export async function buildWorkbook(sheets: Record<string, SheetInput>): Promise<Buffer> {
  const toSheet = ([name, input]: [string, SheetInput]): WriteSheet => {
    const { lines, ...structure } = Array.isArray(input) ? { lines: input } : input;
    return { name, rows: lines.map((line) => line.split('|').map(parseCell)), ...structure };
  };
  return Buffer.from(await writeXlsx({ sheets: Object.entries(sheets).map(toSheet) }));
}
