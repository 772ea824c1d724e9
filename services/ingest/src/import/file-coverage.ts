import type { ClinicalUpdate, Instant } from '#clinical';
import type { EventInput } from '#events';
import { DAY_MS, MINUTE_MS } from '#time';
import type { ActiveFeed } from '../feeds/feed-directory.js';
import { buildPointObservation, FeedActivity } from '../monitoring/feed-activity.js';

type Observation = EventInput<'feed.observed'>;

/** The time that a file covers of one feed, for visits and for appointments. */
export class FileCoverage {
  private readonly maxGapMs: number;
  private readonly activity: FeedActivity;
  private readonly intervalsByKind = new Map<'visit' | 'appointment', { first: Instant; last: Instant }>();
  /** The time of the newest booking or visit. Infinity if one has no time. */
  private newestAt?: Instant;

  constructor(private readonly feed: ActiveFeed) {
    // An extract often holds only the patients who need an interpreter, so a quiet night in it is no outage.
    this.maxGapMs = Math.max(DAY_MS, feed.settings.longestQuietMinutes * MINUTE_MS);
    this.activity = new FeedActivity(this.maxGapMs);
  }

  recordUpdate(update: ClinicalUpdate, at: Instant | null): void {
    if (update.kind === 'visit' || update.kind === 'appointment')
      this.newestAt = Math.max(this.newestAt ?? 0, update.stamp ?? Infinity);
    if (at === null) return;
    this.activity.recordUpdate(update, at);
    if (update.kind !== 'visit' && update.kind !== 'appointment') return;
    const { first = at, last = at } = this.intervalsByKind.get(update.kind) ?? {};
    this.intervalsByKind.set(update.kind, { first: Math.min(first, at), last: Math.max(last, at) });
  }

  buildObservations(now: Instant): Observation[] {
    const observations = this.buildIntervalObservations();
    if (observations.length > 0 || this.newestAt === undefined) return observations;
    return [buildPointObservation(this.feed.id, 'file', Math.min(this.newestAt, now))];
  }

  /** A file may have months of bookings and only weeks of arrivals. Its other days are not days without arrivals. */
  private buildIntervalObservations(): Observation[] {
    return this.activity.buildObservations(this.feed.id, 'file').flatMap((observation) => {
      const [start, end] = [Date.parse(observation.from), Date.parse(observation.to)];
      const parts = Array.from(this.intervalsByKind, ([kind, { first, last }]) => ({
        kind,
        from: first - start > this.maxGapMs ? first : start,
        to: end - last > this.maxGapMs ? last : end,
      }));
      if (parts.every(({ from, to }) => from === start && to === end)) return [observation];
      const formatInstant = (instant: Instant) => new Date(instant).toISOString();
      return parts
        .filter(({ from, to }) => from < to)
        .map(({ kind, from, to }) => ({
          ...observation,
          from: formatInstant(from),
          to: formatInstant(to),
          carries: [kind],
        }));
    });
  }
}
