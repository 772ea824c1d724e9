import { LessThan, Not, type DataSource } from 'typeorm';
import type { Clock } from '#platform';
import { ChartEntryRow, type ChartDraft } from '#tables/ingest';
import { MINUTE_MS } from '#time';
import type { ChartWriteError } from './chart.types.js';

type Changes = Partial<ChartEntryRow>;

/** Long enough for a server to finish a write whose answer was lost, and to list it. */
const UNANSWERED_DELAY_MS = MINUTE_MS;
const MAX_BACKOFF_MS = { unreachable: MINUTE_MS, unanswered: 15 * MINUTE_MS, deferred: 15 * MINUTE_MS, refused: 0 };
/** These take about two hours. `unreachable` failures are retried without limit. */
const MAX_ATTEMPTS = 17;

/** Thrown before sending if the entry was modified after it was loaded. */
export class StaleEntryError extends Error {}

/** Stores the outcome of one attempt. A correction that arrives during the attempt stays queued. */
export class ChartAttempt {
  private isClaimed = false;

  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly entry: ChartEntryRow,
  ) {}

  /**
   * Marks the entry as unanswered, in case of a crash. This conditional update, not the feed's lock, prevents two
   * processes from sending.
   */
  async claim(draft: ChartDraft): Promise<void> {
    if (this.isClaimed) return;
    const { id, revision, attemptCount } = this.entry;
    const { affected } = await this.dataSource.manager.update(
      ChartEntryRow,
      { id, revision, attemptCount, status: 'pending' },
      {
        draft,
        unanswered: draft.status,
        isReleased: false,
        attemptCount: attemptCount + 1,
        nextAttemptAt: this.getTimeAfter(UNANSWERED_DELAY_MS),
      },
    );
    if (affected === 0) throw new StaleEntryError();
    this.isClaimed = true;
  }

  recordSent({ status }: ChartDraft, resourceId: string | null): Promise<void> {
    const now = this.clock.now();
    const chartState = { written: status, unanswered: null, resourceId, sentAt: now, nextAttemptAt: now };
    return this.updateEntry({ status: 'sent', detail: null, attemptCount: this.entry.attemptCount + 1 }, chartState);
  }

  recordSkipped(detail: string): Promise<void> {
    return this.updateEntry({ status: 'skipped', detail });
  }

  async recordFailure({ kind, message, retryAfterMs }: ChartWriteError, isSurelyUnwritten: boolean): Promise<void> {
    const { id, siteId, feedId, unanswered, isReleased, draft, detail } = this.entry;
    const attemptCount = this.entry.attemptCount + 1;
    const isStuck = kind !== 'unreachable' && attemptCount >= MAX_ATTEMPTS && message === detail;
    const isTerminal = kind === 'refused' || isStuck;
    const backOffMs = Math.min(1000 * 2 ** attemptCount, MAX_BACKOFF_MS[kind]);
    const nextAttemptAt = this.getTimeAfter(
      Math.max(backOffMs, retryAfterMs, kind === 'unanswered' ? UNANSWERED_DELAY_MS : 0),
    );
    const unclaimed = { unanswered, isReleased, ...(unanswered && { draft }) };
    await this.updateEntry(
      { status: isTerminal ? 'failed' : 'pending', detail: message, attemptCount },
      { nextAttemptAt, ...(this.isClaimed && isSurelyUnwritten && unclaimed) },
    );
    if (kind !== 'unreachable') return;
    await this.dataSource.manager.update(
      ChartEntryRow,
      { siteId, feedId: feedId ?? '', id: Not(id), status: 'pending', nextAttemptAt: LessThan(nextAttemptAt) },
      { nextAttemptAt, detail: message },
    );
  }

  /**
   * Applies `chartState` unconditionally, and `revisionChanges` only if the entry's revision is unchanged and pending.
   */
  private async updateEntry(revisionChanges: Changes, chartState?: Changes): Promise<void> {
    const { id, revision } = this.entry;
    await this.dataSource.transaction(async (manager) => {
      if (chartState) await manager.update(ChartEntryRow, id, chartState);
      await manager.update(ChartEntryRow, { id, revision, status: 'pending' }, revisionChanges);
    });
  }

  private getTimeAfter(milliseconds: number): Date {
    return new Date(this.clock.now().getTime() + milliseconds);
  }
}
