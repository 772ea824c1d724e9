import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { lockForTransaction, upsertRows } from '#database';
import { type NewEvent, Outbox } from '#events';
import { Clock, Log, withCorrelation } from '#platform';
import { Assignment, DispatchVisit, Shift } from '#tables/dispatcher';
import { selectAnnouncements } from '../outputs/announcements.js';
import { buildChangeEvents } from '../outputs/board.events.js';
import { raiseAlerts } from '../outputs/coordinator-alerts.js';
import { REFERENCE_DIGEST_SQL } from '../round/review.store.js';
import type { Board } from './board.js';
import { BoardReader } from './board.reader.js';
import { getChangedRows, getAffectedShifts } from './changed-rows.js';
import { resolveOverlaps, updateShiftTotals } from './timeline.js';

/** Versions of a board's inputs, used to validate the cache. */
interface BoardVersion {
  revision: string | null;
  reference: string;
  plans: string | null;
  forecasts: string | null;
}

interface CachedBoard {
  board: Board;
  version: BoardVersion;
}

/**
 * Serializes all changes to a site's shifts, visits and assignments across replicas. The board is cached, and reloaded
 * after another replica's change, a rollback or new inputs.
 */
@Injectable()
export class BoardStore {
  private readonly cache = new Map<string, CachedBoard>();

  constructor(
    private readonly reader: BoardReader,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  async lock(manager: EntityManager, siteId: string): Promise<void> {
    await lockForTransaction(manager, `dispatch ${siteId}`);
  }

  /**
   * Applies `change`, then saves the result and its events in the caller's transaction. If `kind` is `command`, the
   * `uncovered` alerts and a plan's first schedules are left to the round that follows.
   */
  async change(
    manager: EntityManager,
    siteId: string,
    change: (board: Board) => unknown,
    kind: 'command' | 'round' = 'command',
  ): Promise<Board> {
    await this.lock(manager, siteId);
    const { board, version } = await this.loadBoard(manager, siteId);

    await change(board);
    const shifts = getAffectedShifts(board);
    resolveOverlaps(board, shifts);
    updateShiftTotals(board, shifts);
    const announcements = selectAnnouncements(board, shifts, kind === 'round');
    const alerts = raiseAlerts(board, kind === 'round');
    const changed = getChangedRows(board, announcements.assignments);
    const events = [...buildChangeEvents(board, changed, announcements), ...alerts];

    await upsertRows(manager, Shift, changed.shifts);
    await upsertRows(manager, DispatchVisit, changed.visits);
    await upsertRows(manager, Assignment, changed.assignments);
    board.persisted.capture([...changed.shifts, ...changed.visits, ...changed.assignments]);
    board.isNewlyLoaded = false;
    await this.outbox.publishAll(manager, events);
    const revision = await this.invalidateCaches(manager, siteId);
    this.cache.set(siteId, { board, version: { ...version, revision } });
    for (const event of events) this.logAnnouncement(event);
    return board;
  }

  /** Invalidates the cached board in every replica. Returns the new revision. */
  async invalidateCaches(manager: EntityManager, siteId: string): Promise<string> {
    const revision = randomUUID();
    await manager.query(
      `INSERT INTO dispatch_review (site_id, due_at, board_revision) VALUES ($1, $2, $3)
       ON CONFLICT (site_id) DO UPDATE SET board_revision = $3`,
      [siteId, this.clock.now(), revision],
    );
    return revision;
  }

  /** Evicts the board while it is in use, so that a failed change leaves no partial state in the cache. */
  private async loadBoard(manager: EntityManager, siteId: string): Promise<CachedBoard> {
    const cached = this.cache.get(siteId);
    this.cache.delete(siteId);
    const now = this.clock.now();
    const version = await readBoardVersion(manager, siteId, now);
    const isSame = (part: keyof BoardVersion) => cached?.version[part] === version[part];
    const isUnexpired = cached && cached.board.now <= now && now < cached.board.validUntil;
    if (isUnexpired && isSame('revision') && isSame('reference') && isSame('plans')) {
      cached.board.now = now;
      if (!isSame('forecasts')) await this.reader.readForecasts(manager, cached.board);
      return { ...cached, version };
    }
    return { board: await this.reader.read(manager, siteId, now), version };
  }

  private logAnnouncement({ type, siteId, correlationId, data }: NewEvent): void {
    if (type !== 'assignment.changed' || !data.announce || !correlationId) return;
    const { assignmentId, interpreterId, status } = data;
    withCorrelation(correlationId, () => this.log.info('announcing', { siteId, assignmentId, interpreterId, status }));
  }
}

async function readBoardVersion(manager: EntityManager, siteId: string, now: Date): Promise<BoardVersion> {
  const [version] = await manager.query<BoardVersion[]>(
    `SELECT (SELECT board_revision FROM dispatch_review WHERE site_id = $1) AS revision,
            (SELECT ${REFERENCE_DIGEST_SQL} FROM site WHERE id = $1) AS reference,
            string_agg(date || ' ' || plan_version, ' ' ORDER BY date) FILTER (WHERE plan_version > 0) AS plans,
            sum(forecast_version)::text AS forecasts
     FROM dispatch_day WHERE site_id = $1 AND date >= $2::timestamptz::date - 2`,
    [siteId, now],
  );
  return version;
}
