import type { Interpreter } from '#reference';
import { normalizeWords } from '#tabular';
import { toSlug } from '../agency-directory.js';
import { readFullName } from '../roster-cells.js';
import type { RosterRow } from '../roster-draft.js';

/** "Testa, Ana" and "Ana Testa" have the same key. */
const toNameKey = (name: string) => normalizeWords(name.toLowerCase()).split(' ').sort().join(' ');
const readId = (row: RosterRow) => row.peekText('id').replace(/^(\d+)\.0$/, '$1');

/**
 * Returns a function that identifies the person of a row: by id, then by email address, then by name. A scheduler has
 * ids of its own, so an id that is not on the roster does not prevent a match.
 */
export function createPersonMatcher(roster: readonly Interpreter[], rows: readonly RosterRow[]) {
  const byId = new Map(roster.map((person) => [person.id.toLowerCase(), person]));
  const fileIds = new Set(rows.map((row) => readId(row).toLowerCase()));
  const byEmail = Map.groupBy(roster, ({ email }) => email?.toLowerCase());
  const byName = Map.groupBy(roster, ({ name }) => toNameKey(name));
  const fileIdByRosterId = new Map<string, string>();

  return (row: RosterRow): { id: string; stored?: Interpreter } => {
    const [id, name] = [readId(row), readFullName(row)];
    const nameColumn = row.getHeader('name') ? 'name' : 'lastName';
    const identified = byId.get(id.toLowerCase());
    if (identified) return { id: identified.id, stored: identified };
    const sharingEmail = byEmail.get(row.readValue('email').toLowerCase()) ?? [];
    const matches = (sharingEmail.length === 1 ? sharingEmail : (byName.get(toNameKey(name)) ?? [])).filter(
      (person) => id === '' || !fileIds.has(person.id.toLowerCase()),
    );
    const candidates = matches.some(({ active }) => active) ? matches.filter(({ active }) => active) : matches;
    const stored = candidates.at(0) ?? (id === '' ? byId.get(toSlug(name)) : undefined);
    const isContested = stored && id !== '' && fileIdByRosterId.getOrInsert(stored.id, id) !== id;
    if (candidates.length > 1 || isContested)
      throw row.createError(nameColumn, "is the name of more than one person; add the roster's id or email address");
    return { id: stored?.id ?? (id || toSlug(name || row.readValue('email'))), stored };
  };
}
