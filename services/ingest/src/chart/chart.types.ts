import type { WriteBack } from '#reference';
import type { ChartDraft, ChartEntryRow } from '#tables/ingest';
import type { ActiveFeed } from '../feeds/feed-directory.js';

export type WriteBackFeed = ActiveFeed & { writeBack: WriteBack };

/** The input of one attempt to write an entry. */
export interface ChartWriteContext {
  feed: WriteBackFeed;
  /** The entry as loaded before this attempt. */
  entry: ChartEntryRow;
  draft: ChartDraft;
}

/**
 * A failed attempt. `message` is stored and displayed, so it must not quote the chart's response.
 *
 * - `unreachable`: nothing was written, and the feed's other entries would fail too.
 * - `unanswered`: it may have been written.
 * - `deferred`: this entry was rejected, but a retry may succeed.
 * - `refused`: a person has to act.
 */
export class ChartWriteError extends Error {
  constructor(
    readonly kind: 'unreachable' | 'unanswered' | 'deferred' | 'refused',
    message: string,
    readonly retryAfterMs = 0,
  ) {
    super(message);
  }
}

export function createManualReviewError(reason: string): ChartWriteError {
  return new ChartWriteError('refused', `${reason}. Look in the chart, then send it again or dismiss it`);
}

/** Records that the chart may now hold the result. Call it immediately before sending a write. */
export type BeforeWriteHook = () => Promise<void>;

export function isWriteBackFeed(feed: ActiveFeed): feed is WriteBackFeed {
  return Boolean(feed.writeBack);
}
