import type { ClinicalUpdate, Instant } from '#clinical';
import type { EventInput } from '#events';

export interface ActivityInterval {
  from: Instant;
  to: Instant;
  messages: number;
}

/**
 * The time intervals that a feed's messages cover, by their own timestamps, and the kinds of update that they carry.
 */
export class FeedActivity {
  readonly carries = new Set<'visit' | 'appointment'>();
  intervals: ActivityInterval[] = [];

  /** A longer gap than `maxGapMs` is left uncovered. */
  constructor(private readonly maxGapMs: number) {}

  recordUpdate(update: Pick<ClinicalUpdate, 'kind'>, at: Instant): void {
    if (update.kind === 'visit' || update.kind === 'appointment') this.carries.add(update.kind);
    this.addInterval({ from: at, to: at, messages: 1 });
  }

  addInterval(added: ActivityInterval): void {
    const isNear = ({ from, to }: ActivityInterval) =>
      from - added.to <= this.maxGapMs && added.from - to <= this.maxGapMs;
    const joined = this.intervals.filter(isNear).reduce(
      (sum, { from, to, messages }) => ({
        from: Math.min(sum.from, from),
        to: Math.max(sum.to, to),
        messages: sum.messages + messages,
      }),
      added,
    );
    this.intervals = [...this.intervals.filter((interval) => !isNear(interval)), joined];
  }

  buildObservations(feedId: string, source: 'mllp' | 'file'): EventInput<'feed.observed'>[] {
    if (this.carries.size === 0) return [];
    return this.intervals
      .filter(({ from, to }) => from < to)
      .map(({ from, to, messages }) => ({
        feedId,
        source,
        from: new Date(from).toISOString(),
        to: new Date(to).toISOString(),
        messages,
        carries: [...this.carries],
      }));
  }
}

/** Reports that a feed was received at `at`. It covers no time, so forecasts are not affected. */
export function buildPointObservation(
  feedId: string,
  source: 'mllp' | 'file',
  at: Instant,
): EventInput<'feed.observed'> {
  const instant = new Date(at).toISOString();
  return { feedId, source, from: instant, to: instant, messages: 0, carries: [] };
}
