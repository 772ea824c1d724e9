import { type DateOrder, normalizeWords, parseDateTime, parseDecimal } from '#tabular';
import type { RosterDraft } from './roster-draft.js';

/** The employment category in a file. Only `staff` work their shifts without being booked. */
export type EmploymentCategory = 'staff' | 'part-time' | 'per-diem' | 'agency';

const CATEGORY_PATTERNS: [RegExp, EmploymentCategory][] = [
  [/\b(?:per ?diem|prn|pd|casual|on ?call|as needed|pool|float|bank|intermittent|supplemental)\b/, 'per-diem'],
  [/\b(?:agency|contract(?:or|ed)?|freelancer?|vendor|independent|1099|external)\b/, 'agency'],
  [/\b(?:staff|salaried)\b/, 'staff'],
  [/\b(?:part ?time|part|r?pt|p t)\b/, 'part-time'],
  [/\b(?:full ?time|full|r?ft|f t|fte|employee|regular|permanent|in ?house)\b/, 'staff'],
];
const INACTIVE_PATTERN =
  /\b(?:in ?active|not active|term(?:ed|inated| d)?|resigned|retired|separated|former|left|deceased|suspended|loa|fmla|leave|furlough(?:ed)?|archived|do not (?:use|book)|dnu|pending)\b|^[ilt]$/;
const ACTIVE_PATTERN = /\b(?:active|current|employed|working|available|probation(?:ary)?)\b|^a$/;

const INACTIVE_HINT_PATTERN =
  /\b(?:inactive|terminated|termed|resigned|retired|no longer|loa|fmla|on (?:\w+ )?leave|do not (?:use|book)|dnu)\b/;

export function parseEmploymentCategory(text: string): EmploymentCategory | undefined {
  const words = normalizeWords(text)
    .replace(/(diem|contractor|freelancer|vendor|employee|timer?)s\b/, '$1')
    .replace('agencies', 'agency');
  return CATEGORY_PATTERNS.find(([name]) => name.test(words))?.[1];
}

/** Sets `employment` and `active` in `draft` from whichever columns state them. */
export function readEmployment(
  draft: RosterDraft,
  today: string,
  order: DateOrder | null,
): EmploymentCategory | undefined {
  const { row, fields, before } = draft;
  let [category, active]: [EmploymentCategory | undefined, boolean | undefined] = [undefined, undefined];
  for (const column of ['employment', 'status'] as const) {
    for (const cell of row.splitByColumn(column).filter((candidate) => candidate.readValue(column) !== '')) {
      const words = normalizeWords(cell.readValue(column));
      const share = parseFte(
        cell
          .readValue(column)
          .replace(/fte|part[ -]?time|\bpt\b|[()]/gi, '')
          .replace(/^[\s,-]+/, ''),
      );
      const parsedCategory = share !== null && share <= 1 ? classifyFte(share) : parseEmploymentCategory(words);
      const isActive = INACTIVE_PATTERN.test(words) ? false : ACTIVE_PATTERN.test(words) || undefined;
      if (parsedCategory === undefined && isActive === undefined) {
        const choices = column === 'status' ? 'staff, per diem, agency, active, terminated' : 'full-time, part-time';
        draft.errors.push(cell.createError(column, `is not one of ${choices}`));
      }
      if (isActive === false)
        draft.addWarning(`Those marked "${cell.readValue(column).slice(0, 40)}" are kept, as inactive`);
      category ??= parsedCategory;
      if (active !== false) active = isActive ?? active;
    }
  }
  if (draft.tryRead(() => hasLeft(draft, today, order) || row.readBoolean('inactive'))) active = false;
  else if (draft.hasColumn('inactive')) active ??= true;
  if (draft.tryRead(() => row.readBoolean('perDiem'))) category = 'per-diem';
  const marked = normalizeWords(row.readValue('active'));
  const stated =
    INACTIVE_PATTERN.test(marked) && marked !== 't'
      ? false
      : ACTIVE_PATTERN.test(marked) || draft.tryRead(() => row.readBoolean('active'));
  fields.active =
    active === false ? false : (stated ?? active ?? (draft.hasColumn('active') ? undefined : before.active));
  for (const column of ['name', 'notes'] as const) {
    const [words] = INACTIVE_HINT_PATTERN.exec(normalizeWords(row.readValue(column))) ?? [];
    if (words && fields.active !== false)
      draft.addWarning(
        `"${row.getHeader(column)}" says "${words}", but only a column "Status" or "Active" makes somebody inactive`,
      );
  }

  if (draft.errors.length === 0) category ??= inferCategory(draft);
  if (category) fields.employment = category === 'staff' ? 'full-time' : 'part-time';
  return category;
}

function hasLeft(draft: RosterDraft, today: string, order: DateOrder | null): boolean {
  const written = draft.row.readValue('lastDay');
  if (written === '') return false;
  const lastDay = (parseDateTime(written, order ?? 'mdy') ?? parseDateTime(written, order === 'dmy' ? 'mdy' : 'dmy'))
    ?.date;
  if (!lastDay) throw draft.row.createError('lastDay', 'is not a date');
  draft.warnInterpretation(
    'lastDay',
    written,
    `${lastDay}, so this person is ${lastDay < today ? 'inactive' : 'active until an import after it'}`,
  );
  return lastDay < today;
}

function parseFte(text: string): number | null {
  const amount = parseDecimal(text.replace('%', '').trim());
  return amount !== null && text.includes('%') ? amount / 100 : amount;
}

/** Payroll marks a per-diem with 0 or 0.01. */
function classifyFte(share: number): EmploymentCategory {
  return share >= 0.1 ? 'staff' : 'per-diem';
}

function inferCategory(draft: RosterDraft): EmploymentCategory | undefined {
  const { row, before, fields } = draft;
  const inferWithWarning = (category: EmploymentCategory, note: string) => (draft.addWarning(note), category);
  const fte = row.readValue('fte');
  const share = parseFte(fte);
  if (share !== null)
    return inferWithWarning(
      classifyFte(share),
      `"${row.getHeader('fte')}" of 0.1 or more is read as staff, and less as per diem`,
    );
  const fteCategory = parseEmploymentCategory(fte);
  if (fteCategory) return fteCategory;
  const { heading = '' } = draft.group;
  const headingCategory = parseEmploymentCategory(heading);
  if (headingCategory && (headingCategory !== 'staff' || row.readValue('agency') === ''))
    return inferWithWarning(
      headingCategory,
      `Those under the heading "${heading.slice(0, 40)}" are read as ${headingCategory}`,
    );
  if (!draft.hasColumn('employment') && before.employment)
    return before.employment === 'full-time' ? 'staff' : 'part-time';
  if (draft.hasColumn('employment') && fields.active !== false && row.readValue('agency') === '') {
    draft.errors.push(row.createError('employment', 'is empty; each interpreter needs it'));
    return undefined;
  }
  if (isOwnAgency(row.readText('agency')))
    return inferWithWarning('staff', 'Those whose agency is the hospital itself are read as staff');
  if (row.readValue('agency') !== '' || row.readValue('fixedCost') !== '') {
    return inferWithWarning('agency', 'Those with an agency or a fee are read as booked when needed');
  }
  const hasShift = /\d/.test(row.readValue('weeklyHours') + row.readValue('from'));
  if (
    fields.active === false ||
    hasShift ||
    draft.hasColumn('agency', 'perDiem', 'fixedCost', 'regularMinutes', 'overtimePerHour', 'salary')
  ) {
    return inferWithWarning('staff', 'Those with no agency and no kind of employment are read as staff');
  }
  draft.errors.push(
    row.createError('employment', 'nothing says who is staff, per diem or from an agency; add a column "Type"'),
  );
  return undefined;
}

export function isOwnAgency(label: string): boolean {
  return /^(?:\(own\)|own|in[ -]?house|internal|hospital|direct|staff|none|n\/a|-+)$/i.test(label);
}
