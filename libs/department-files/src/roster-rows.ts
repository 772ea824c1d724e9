import { resolveLanguage } from '#languages';
import type { Interpreter } from '#reference';
import type { RowProblemCollector, RowWarnings, SheetTable } from '#tabular';
import { toSlug } from './agency-directory.js';
import { parseEmploymentCategory } from './employment-cells.js';
import { readInterpreter, type RowContext } from './interpreter-row.js';
import { readFullName, VACANCY } from './roster-cells.js';
import type { RosterColumn } from './roster-columns.js';
import { RosterDraft, type RosterRow, type RowGroup } from './roster-draft.js';
import { mergeInterpreterRows } from './roster-merger.js';

export const NAME_COLUMNS = ['name', 'lastName', 'firstName'] as const;

export interface RosterRowOptions extends RowContext {
  existing: Interpreter[];
  notes: RowWarnings;
  problems: RowProblemCollector;
}

/** Returns each person's first row, keyed by lower-case id. `interpreter` is null for an invalid row. */
export function readRosterRows(sheets: SheetTable<RosterColumn>[], options: RosterRowOptions) {
  const listed = new Map<string, { row: number; sheetName: string; interpreter: Interpreter | null }>();
  const existing = new Map(options.existing.map((interpreter) => [interpreter.id.toLowerCase(), interpreter]));
  const idByName = new Map(
    options.existing.toReversed().map(({ id, name }) => [name.normalize('NFC').toLowerCase(), id]),
  );

  for (const sheet of sheets) {
    const sheetName = sheets.length > 1 ? sheet.sheetName : '';
    const notes = options.notes.scopeToSheet(sheetName);
    const nameColumn = NAME_COLUMNS.find((column) => sheet.has(column));
    const group: RowGroup = {};
    const isByLanguage =
      sheet.columns[0].meaning === 'languages' &&
      sheet.columns.filter(({ meaning }) => meaning === 'languages').length === 1;

    const readRow = (row: RosterRow) => {
      const id =
        row.readText('id').replace(/^(\d+)\.0$/, '$1') ||
        (idByName.get(readFullName(row).toLowerCase()) ?? toSlug(readFullName(row)));
      const idColumn = row.readText('id') || !nameColumn ? 'id' : nameColumn;
      if (id === '') throw row.createError(idColumn, 'is empty; each interpreter needs an id or a name');
      const [stored, earlier] = [existing.get(id.toLowerCase()), listed.get(id.toLowerCase())];
      const draft = new RosterDraft(sheet, row, stored ?? {}, notes, { ...group });
      const interpreter = readInterpreter(draft, stored?.id ?? id, options);
      if (isByLanguage) group.languages = draft.fields.languages as string[] | undefined;
      if (!earlier) {
        listed.set(id.toLowerCase(), { row: row.number, sheetName, interpreter });
        return draft.errors;
      }
      const relation = row.isContinuation
        ? 'continuation'
        : earlier.sheetName === sheetName
          ? 'repeated'
          : 'other-sheet';
      if (!earlier.interpreter || !interpreter) {
        if (relation !== 'repeated') return draft.errors;
      } else if (mergeInterpreterRows(earlier.interpreter, interpreter, relation)) {
        draft.addWarning('Rows that differ only in language or in the day are one person');
        return draft.errors;
      }
      const explanations = {
        repeated: idColumn === 'id' ? '' : '; two people of one name need ids',
        continuation: ', with other pay, hours or contact details; give each person one set',
        'other-sheet': ` of the sheet "${earlier.sheetName}", with other details; hide the sheet that is out of date`,
      };
      throw row.createError(idColumn, `is also in row ${earlier.row}${explanations[relation]}`);
    };
    for (const row of sheet.rows) {
      const heading = sheet.headers.length > 3 && !/\d/.test(row.peekText('id')) && row.getOnlyCellText();
      if (heading) {
        notes.add('A row with one cell is taken for a heading and left out', row.number);
        if (parseEmploymentCategory(heading)) group.heading = heading;
        const { language } = resolveLanguage(heading);
        if (isByLanguage) group.languages = language ? [language] : undefined;
        continue;
      }
      if (nameColumn && VACANCY.test(row.peekText(nameColumn))) {
        notes.add('Vacant positions are left out', row.number);
        continue;
      }
      const attempt = new RosterDraft(sheet, row, {}, notes);
      for (const error of attempt.tryRead(() => readRow(row)) ?? attempt.errors) options.problems.add(error, sheetName);
    }
  }
  return listed;
}
