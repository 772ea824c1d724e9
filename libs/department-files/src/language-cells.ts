import { resolveLanguage } from '#languages';
import { parseYesOrNo } from '#tabular';
import { parseLanguageHeader, type RosterColumn } from './roster-columns.js';
import type { CellReader, RosterDraft, RosterRow } from './roster-draft.js';

const QUALIFIED = /^(?:certified|qualified|native|fluent|primary|medical|cmi|chi|corechi)$/i;
const UNQUALIFIED = /\b(?:basic|some|limited|conversational|beginner|pending|training|learning|expired|not)\b/i;

function splitLanguageLabels(row: RosterRow, column: RosterColumn): string[] {
  const isKnown = (label: string) => resolveLanguage(label).language !== null;
  return row.readList(column).flatMap((label) => {
    const parts = label.split(/\s*(?:\+|&|\band\b|<?-?>|↔)\s*/i).filter(Boolean);
    if (parts.length > 0 && parts.every(isKnown)) return parts;
    const [, outer, inner] = /^(.+?)\s*\((.+)\)$/.exec(label) ?? [];
    const varieties = inner?.split(/\s*(?:[,/&]|\band\b)\s*/) ?? [];
    if (QUALIFIED.test(inner ?? '')) return [outer];
    if (varieties.length > 1 && varieties.every(isKnown)) return varieties;
    return /^[a-z]{2,3}( [a-z]{2,3})+$/i.test(label) && label.split(' ').every(isKnown) ? label.split(' ') : [label];
  });
}

function parseLanguageCell(draft: RosterDraft, row: RosterRow, column: RosterColumn): string[] {
  const [header, written] = [row.getHeader(column), row.readValue(column)];
  const heading = parseLanguageHeader(header);
  if (written === '' || (heading && parseYesOrNo(written) === false)) return [];
  const isQualified = (text: string) => {
    if (UNQUALIFIED.test(text))
      draft.warnInterpretation(column, text, 'a language that this person does not interpret', header);
    return !UNQUALIFIED.test(text);
  };
  const labels = !heading
    ? splitLanguageLabels(row, column).filter(isQualified)
    : isQualified(written)
      ? [heading]
      : [];
  if (heading && labels.length > 0 && !parseYesOrNo(written)) draft.warnInterpretation(column, written, 'yes', header);
  return labels.map((label) => {
    const { language, candidates } = resolveLanguage(label);
    if (language) return language;
    const cause = candidates?.length
      ? `could be ${candidates.join(', ')}; write the one that is meant`
      : 'is not a known language';
    if (heading) throw row.createError(column, `is under a header that ${cause}`);
    throw row.createError(column, labels.length > 1 ? `has ${JSON.stringify(label)}, which ${cause}` : cause);
  });
}

/** The first language comes first, wherever its column stands. */
export const readLanguages: CellReader = (draft, column) => {
  const isSecondary = (cell: RosterRow) => Number(/[2-9]|second|third|other|additional/i.test(cell.getHeader(column)));
  const cells = draft.row.splitByColumn(column).sort((left, right) => isSecondary(left) - isSecondary(right));
  const rowLanguages = [...new Set(cells.flatMap((cell) => parseLanguageCell(draft, cell, column)))];
  const groupLanguages = draft.group.languages;
  if (!groupLanguages || cells.some((cell) => cell.readText(column) !== '')) return rowLanguages;
  draft.addWarning('A blank in a first column of languages is read as the language above');
  return groupLanguages;
};
