import type { Board, Visit } from '#api';
import { findAssignment, type Shift, formatAssignee } from './board-selectors';

export interface BoardFilter {
  text: string;
  /** Empty matches every language. */
  language: string;
  placeId: string;
}

export const NO_FILTER: BoardFilter = { text: '', language: '', placeId: '' };

/** The visits that match, and the people who match or have such a visit. */
export function filterBoard(board: Board, filter: BoardFilter, languageName: (code: string) => string) {
  const words = filter.text.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = (languages: string[], placeId: string | null, texts: (string | null | undefined)[]) => {
    const text = [...texts, ...languages.map(languageName)].join(' ').toLowerCase();
    return (
      (filter.language === '' || languages.includes(filter.language)) &&
      (filter.placeId === '' || placeId === filter.placeId) &&
      words.every((word) => text.includes(word))
    );
  };
  const visits = board.visits.filter((visit) => {
    const assignment = findAssignment(board, visit);
    const assignmentTexts = assignment ? [formatAssignee(board, assignment), assignment.reference] : [];
    const { place, department, provider } = visit.directions;
    return matches([visit.language], visit.placeId, [visit.location, place, department, provider, ...assignmentTexts]);
  });
  const assignedInterpreterIds = new Set(visits.map((visit) => findAssignment(board, visit)?.interpreterId));
  const shifts = board.interpreters.filter(
    ({ interpreterId, name, languages, placeId }) =>
      assignedInterpreterIds.has(interpreterId) || matches(languages, placeId, [name]),
  );
  return { visits, shifts };
}

export interface FilteredBoard {
  visits: Visit[];
  shifts: Shift[];
}

/** Returns true if `shift` has hours or a session still to come. For a past day, returns true if it had any. */
export function isStillToWork(board: Board, shift: Shift): boolean {
  const isPast = board.closesAt < board.now && board.interpreters.every(({ atWork }) => !atWork);
  const hasSession = board.assignments.some(
    ({ interpreterId, endsAt }) => interpreterId === shift.interpreterId && (isPast || endsAt > board.now),
  );
  return hasSession || (shift.status !== 'released' && shift.hours.some(({ to }) => isPast || to > board.now));
}

/** Groups `shifts` by title, the largest group first. */
export function groupShifts(
  shifts: Shift[],
  now: string,
  getTitle: (shift: Shift) => string,
): [title: string, shifts: Shift[]][] {
  const groups = new Map<string, Shift[]>();
  const getNextStart = ({ hours }: Shift) => (hours.find(({ to }) => to > now) ?? hours.at(0))?.from ?? '9';
  for (const shift of shifts.toSorted((left, right) => getNextStart(left).localeCompare(getNextStart(right))))
    groups.set(getTitle(shift), [...(groups.get(getTitle(shift)) ?? []), shift]);
  return [...groups].sort(
    ([title, left], [otherTitle, right]) => right.length - left.length || title.localeCompare(otherTitle),
  );
}
