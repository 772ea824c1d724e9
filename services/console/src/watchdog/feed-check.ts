import { Injectable } from '@nestjs/common';
import { Clock } from '#platform';
import type { Site } from '#reference';
import { toLocalDate, toLocalTime, MINUTE_MS, getMinutesBetween, addMinutes, toZonedDateTime } from '#time';
import { FeedMonitor, type MonitoredFeed } from '../monitoring/feed-monitor.js';
import type { Condition, OnsetLookup } from './condition.js';
import {
  describeUnroutedSenders,
  detectTestOnlyTraffic,
  detectUnconfirmedOffset,
  type Finding,
} from './feed-set-up-findings.js';

const MIN_SILENCE_MINUTES = 15;
/** An interval that usually has this many minutes with a message is very unlikely to be empty by chance. */
const MIN_ACTIVE_MINUTES = 12;
const WEEKS_BACK = [7, 14, 21, 28];
const DAYS_BACK = [1, 2, 3, 4, 5, 6];

const ERROR_WINDOW_MINUTES = 15;
const MIN_ERROR_COUNT = 5;
const ERROR_SHARE = { min: 0.1, max: 0.9, baselineFactor: 2, recoveryFactor: 0.75 };
const FAILURE_GRACE_MINUTES = 10;

const isWeekend = ({ dayOfWeek }: Temporal.ZonedDateTime) => dayOfWeek > 5;
const subtractDays = (time: Temporal.ZonedDateTime, days: number) =>
  new Date(time.subtract({ days }).epochMilliseconds);

@Injectable()
export class FeedCheck {
  constructor(
    private readonly clock: Clock,
    private readonly monitor: FeedMonitor,
  ) {}

  async detectConditions(site: Site, getOnset: OnsetLookup): Promise<Condition[]> {
    const conditions: Condition[] = [];
    for (const feed of (await this.monitor.listFeeds(site.id)).filter(({ enabled }) => enabled)) {
      const findings = {
        'feed-silent': await this.detectSilence(site, feed, getOnset(site.id, `feed-silent:${feed.id}`)),
        'feed-errors': await this.detectRisingErrors(feed, getOnset(site.id, `feed-errors:${feed.id}`)),
        'feed-failing': detectFailure(feed),
        'feed-test-only': detectTestOnlyTraffic(feed),
        'feed-offset': detectUnconfirmedOffset(feed, site),
      };
      for (const [kind, finding] of Object.entries(findings)) {
        if (finding) conditions.push({ siteId: site.id, key: `${kind}:${feed.id}`, audience: 'it', ...finding });
      }
    }
    const unrouted = describeUnroutedSenders(await this.monitor.listUnroutedSenders(site.id));
    if (unrouted) conditions.push({ siteId: site.id, key: 'feed-unrouted:hl7', audience: 'it', ...unrouted });
    if ((await this.monitor.countOrdersToReview(site.id)) > 0) {
      conditions.push({
        siteId: site.id,
        key: 'orders-to-review:open',
        audience: 'coordinator',
        summary: 'An order for an interpreter needs your review',
        detail:
          'Its language or time is unclear, or it is only proposed or as needed. Open Language review to confirm or decline it.',
      });
    }
    return conditions;
  }

  private async detectSilence(site: Site, feed: MonitoredFeed, since: Date | undefined): Promise<Finding> {
    const lastMessageAt = feed.lastMessageAt;
    if (!lastMessageAt || !feed.status?.hasAcceptedMessage) return null;
    // Only a new message resolves the alert. Otherwise a long outage would become the baseline, or resolve at night.
    const isOngoing = since !== undefined && lastMessageAt < since;
    if (!isOngoing && !(await this.isUnusuallyQuiet(site, feed, lastMessageAt))) return null;
    const when = `${toLocalDate(lastMessageAt, site.timeZone)} at ${toLocalTime(lastMessageAt, site.timeZone)}`;
    return {
      summary: `The feed ${feed.name} is silent`,
      detail: `Its last message came on ${when}, which is unusually long ago for this hour. Check the sender and the network.`,
    };
  }

  /** Compares the silence with the same clock times in earlier weeks, or in a feed's first week, on days of the same kind. */
  private async isUnusuallyQuiet(site: Site, feed: MonitoredFeed, lastMessageAt: Date): Promise<boolean> {
    const now = this.clock.now();
    const minutes = getMinutesBetween(lastMessageAt, now);
    if (minutes < MIN_SILENCE_MINUTES) return false;
    const isHoliday = site.settings.closedDates.includes(toLocalDate(now, site.timeZone));
    if (isHoliday) return false;
    const [from, to] = [lastMessageAt, now].map((instant) => toZonedDateTime(instant, site.timeZone));
    const similarDays = DAYS_BACK.filter((days) => isWeekend(to.subtract({ days })) === isWeekend(to));
    for (const dayOffsets of [WEEKS_BACK, similarDays]) {
      const intervals = dayOffsets.map((days) => ({ from: subtractDays(from, days), to: subtractDays(to, days) }));
      const counts = await this.monitor.countActiveMinutes(feed, intervals, MIN_ACTIVE_MINUTES);
      if (counts.length > 0) return counts.filter((count) => count >= MIN_ACTIVE_MINUTES).length * 2 >= counts.length;
    }
    return minutes > feed.settings.longestQuietMinutes;
  }

  private async detectRisingErrors(feed: MonitoredFeed, since: Date | undefined): Promise<Finding> {
    const now = this.clock.now();
    const { errors, messages } = await this.monitor.sumTraffic(feed, addMinutes(now, -ERROR_WINDOW_MINUTES), now);
    if (errors < (since ? 1 : MIN_ERROR_COUNT)) return null;
    // The baseline is the day before the onset, so that the current errors do not raise it.
    const before = addMinutes(since ?? now, -ERROR_WINDOW_MINUTES);
    const baseline = await this.monitor.sumTraffic(feed, addMinutes(before, -24 * 60), before);
    const baselineShare = baseline.errors / Math.max(1, baseline.messages);
    const limit = Math.min(ERROR_SHARE.max, Math.max(ERROR_SHARE.min, ERROR_SHARE.baselineFactor * baselineShare));
    if (errors / messages < limit * (since ? ERROR_SHARE.recoveryFactor : 1)) return null;
    return {
      summary: `Errors are rising on the feed ${feed.name}`,
      detail: `${errors} of ${messages} messages in ${ERROR_WINDOW_MINUTES} minutes were rejected or not stored. Open the Journal page to see why.`,
    };
  }
}

function detectFailure({ name, cursor, listeners }: MonitoredFeed): Finding {
  const error = [cursor, ...listeners].find((source) => source?.error)?.error;
  if (!error) return null;
  return { summary: `The feed ${name} is failing`, detail: error, graceMs: FAILURE_GRACE_MINUTES * MINUTE_MS };
}
