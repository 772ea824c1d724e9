import { isOpenVisit } from '#tables/dispatcher';
import { MINUTE_MS, addMinutes } from '#time';
import type { Board } from '../board/board.js';
import type { SiteDay } from '../board/site-day.js';
import { RowSnapshot } from '../board/row-snapshot.js';
import { getNextDeadline } from '../round/deadlines.js';
import type { LanguageGroup } from './language-groups.js';

/** Until a visit is due within this time, elapsed time does not invalidate its assignment. */
const DUE_SOON_MINUTES = 60;

interface CacheEntry {
  rows: RowSnapshot;
  until: Date;
  reviewAt: Date | null;
}

/** Caches each language group's result, so that a round skips groups whose inputs are unchanged. */
export class PolicyResultCache {
  private readonly byBoard = new WeakMap<Board, Map<string, CacheEntry>>();

  /** Runs the callback unless the cached result is valid. Returns the policy's next review time. */
  async getOrCompute(
    board: Board,
    day: SiteDay,
    group: LanguageGroup,
    compute: () => Promise<Date | null>,
  ): Promise<Date | null> {
    const groups = this.byBoard.getOrInsertComputed(board, () => new Map());
    const key = [day.date, ...group.languages].join('/');
    const cached = groups.get(key);
    if (cached && board.now < cached.until && cached.rows.matchesRows(getDependencyRows(board, day, group)))
      return cached.reviewAt;

    const reviewAt = await compute();
    const visits = group.visits.filter(isOpenVisit);
    const dueSoonTimes = visits.map(({ dueAt }) => addMinutes(dueAt, -DUE_SOON_MINUTES));
    const nextMinute = new Date((Math.floor(board.now.getTime() / MINUTE_MS) + 1) * MINUTE_MS);
    const isDueSoon = dueSoonTimes.some((at) => at.getTime() <= board.now.getTime());
    const until = getNextDeadline(board, visits, [...(isDueSoon ? [nextMinute] : dueSoonTimes), reviewAt]);
    groups.set(key, { rows: new RowSnapshot([...getDependencyRows(board, day, group)]), until, reviewAt });
    return reviewAt;
  }
}

/** Returns the rows that a group's result depends on, apart from the time and the site's settings. */
function getDependencyRows(board: Board, day: SiteDay, { team, visits }: LanguageGroup): Set<object> {
  const rows = new Set<object | undefined>([day.row, ...team, ...visits]);
  for (const visit of visits) rows.add(board.findAssignment(visit)).add(board.requests.get(visit.requestId));
  for (const shift of team) {
    for (const assignment of board.getShiftAssignments(shift)) rows.add(assignment);
    const session = day === board.today ? board.findActiveAssignment(shift.interpreterId) : undefined;
    if (session) rows.add(session).add(board.getVisit(session));
  }
  rows.delete(undefined);
  return rows as Set<object>;
}
