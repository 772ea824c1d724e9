import { findLanguageInText } from '#languages';
import { type Interpreter, interpreterSchema, WEEKDAYS } from '#reference';
import type { CellError, RowWarnings, SheetTable } from '#tabular';
import { readInterpreter, type RowContext } from '../interpreter-row.js';
import { readLanguages } from '../language-cells.js';
import type { RosterColumn } from '../roster-columns.js';
import { RosterDraft } from '../roster-draft.js';
import { readValues } from './schedule-entries.js';
import { inferWeeklyHours, mergeScheduledDays, type ScheduledDay } from './schedule-merge.js';

/** In a schedule, these columns describe the row's shifts and not the person. */
const SHIFT_COLUMNS: readonly RosterColumn[] = [
  ...(['languages', 'weeklyHours', 'days', 'from', 'to', 'weekdayHours', 'weekendHours'] as const),
  ...WEEKDAYS,
];
const PAY_COLUMNS = ['perHour', 'salary', 'overtimePerHour', 'fixedCost'] as const;

export interface ScheduledPerson {
  id: string;
  stored?: Interpreter;
  /** The person's rows. `isGrid` is false for a row that holds one shift. */
  rows: { sheet: SheetTable<RosterColumn>; draft: RosterDraft; isGrid: boolean }[];
}

export interface ScheduleContext extends RowContext {
  notes: RowWarnings;
  /** True if someone new gets weekly hours that are inferred from the dates. */
  infersWeeklyHours: boolean;
}

/** A shift's position or task may name a language, as "Spanish Interpreter" does, or may name none. */
function readPersonLanguages({ stored, rows }: ScheduledPerson, errors: CellError[]): string[] {
  const findLanguages = (texts: string[]) =>
    texts.flatMap((text) => text.split(/[;,/]/)).flatMap((text) => findLanguageInText(text) ?? []);
  const listed = rows.flatMap(({ draft, isGrid }) => {
    const attempt = new RosterDraft(rows[0].sheet, draft.row, {}, draft.notes);
    const languages = attempt.tryRead(() => readLanguages(attempt, 'languages') as string[]);
    if (isGrid) errors.push(...attempt.errors);
    return languages ?? findLanguages(readValues(draft.row, 'languages'));
  });
  const replacesStored = listed.length > 0 && rows.every(({ isGrid }) => isGrid);
  const languages = [...(replacesStored ? [] : (stored?.languages ?? [])), ...listed];
  const labels = rows.flatMap(({ draft }) => readValues(draft.row, 'shiftLabel'));
  return [...new Set(languages.length > 0 ? languages : findLanguages(labels))];
}

/** Applies `days` to the roster entry of `person`, or builds one. Returns null after adding to `errors`. */
export function buildScheduledInterpreter(
  person: ScheduledPerson,
  days: ReadonlyMap<string, ScheduledDay>,
  context: ScheduleContext,
  errors: CellError[],
): Interpreter | null {
  const { id, stored, rows } = person;
  const hasPay = ({ draft }: (typeof rows)[number]) => PAY_COLUMNS.some((column) => draft.row.readValue(column) !== '');
  const { sheet, draft: rowDraft, isGrid } = rows.find(hasPay) ?? rows[0];
  const { row } = rowDraft;
  const nameColumn = (['name', 'lastName', 'id'] as const).find((column) => sheet.has(column)) ?? 'email';
  const reject = (reason: string) => (errors.push(row.createError(nameColumn, reason)), null);
  const languages = readPersonLanguages(person, errors);
  if (!stored && !context.assumedPay && !rows.some(hasPay))
    return reject('is not on the roster, and the file gives no pay; add them to the roster first, or correct the name');
  if (languages.length === 0)
    return reject('is not on the roster, and has no language; add a column "Language", or give that meaning to one');

  let interpreter: Interpreter | null = stored ? { ...stored, languages } : null;
  if (!stored || isGrid) {
    const isMasked = (column: RosterColumn) =>
      SHIFT_COLUMNS.includes(column) ||
      (!isGrid && (column === 'regularMinutes' || column === 'hoursWorked')) ||
      (stored !== undefined && /name$/i.test(column));
    const table = { ...sheet, has: (column: RosterColumn) => !isMasked(column) && sheet.has(column) };
    const weeklyHours = context.infersWeeklyHours ? inferWeeklyHours(days) : {};
    const isStaff = !stored && !rowDraft.hasColumn('employment', 'agency', 'fixedCost');
    if (isStaff) rowDraft.addWarning('Those who are new and have no kind of employment are read as staff');
    const before = { weeklyHours, ...(isStaff && { employment: 'full-time' }), ...stored, languages };
    const draft = new RosterDraft(table, row, before, context.notes);
    interpreter = draft.tryRead(() => readInterpreter(draft, id, context)) ?? null;
    errors.push(...draft.errors);
  }
  if (!interpreter) return null;
  // Staff without set hours would otherwise be on duty at all hours outside the schedule.
  if (interpreter.employment === 'full-time') interpreter.weeklyHours ??= {};
  const parsed = interpreterSchema.safeParse({
    ...interpreter,
    ...mergeScheduledDays(interpreter, days, context.today),
  });
  return parsed.data ?? reject('has more than 6 shifts on one date, or more than 500 periods of time off');
}
