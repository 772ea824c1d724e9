import { Controller } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { FeedHealth } from '#api';
import { ClockGuard, HeartbeatRepository } from '#database';
import { EventProgress } from '#events';
import { Clock } from '#platform';
import { sum } from '#statistics';
import { listChannelOutages } from '#tables/notifier';
import { HOUR_MS } from '#time';
import { AuditLog } from '../access/audit-log.js';
import { requireRole } from '../access/caller.js';
import { ApiError } from '../http/api-error.js';
import { type RouteCall, Route } from '../http/route-decorator.js';
import { DeadLettersReader } from './dead-letters.reader.js';
import { FeedMonitor, type MonitoredFeed } from './feed-monitor.js';
import { SystemReader } from './system.reader.js';

@Controller()
export class HealthController {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly clockGuard: ClockGuard,
    private readonly audit: AuditLog,
    private readonly deadLetters: DeadLettersReader,
    private readonly heartbeats: HeartbeatRepository,
    private readonly progress: EventProgress,
    private readonly system: SystemReader,
    private readonly monitor: FeedMonitor,
  ) {}

  @Route('GET /system')
  async readSystem({ caller }: RouteCall<'GET /system'>) {
    return {
      now: this.clock.now(),
      transport: this.system.transport,
      services: await this.system.listServices(),
      outboxBacklog: await this.progress.getOutboxBacklog(),
      deadLetters: await this.deadLetters.count(caller),
      clockDoubt: await this.clockGuard.getAnomaly(),
      problems: [
        ...(await this.system.listProblems()).map(({ detail }) => detail),
        ...(await listChannelOutages(this.dataSource.manager)).map(({ description }) => description),
      ],
    };
  }

  @Route('POST /system/clock/confirm')
  async confirmClock({ caller, body }: RouteCall<'POST /system/clock/confirm'>) {
    requireRole(caller, 'it', null);
    if (!this.clockGuard.isNearInstant(new Date(body.reading)))
      throw new ApiError(
        'conflict',
        `The time to confirm, ${body.reading}, differs from the server's time, ${this.clock.now().toISOString()}. Reload the page, or correct the clock of the machine that is wrong.`,
      );
    const auditEvent = { siteId: null, action: 'clock.confirm', subject: new Date(body.reading).toISOString() };
    await this.audit.runAudited(caller, auditEvent, (manager) => this.clockGuard.confirm(manager));
  }

  @Route('GET /sites/:siteId/feed-health')
  async readFeeds({ site }: RouteCall<'GET /sites/:siteId/feed-health'>) {
    const now = this.clock.now();
    const isIngestAlive = (await this.heartbeats.list()).some(({ service, alive }) => service === 'ingest' && alive);
    const firing = await this.system.listFiringKeys(site.id);
    const describeFeed = async (feed: MonitoredFeed) => {
      const error = [feed.cursor, ...feed.listeners].find((source) => source?.error)?.error ?? null;
      const connections = isIngestAlive ? sum(feed.listeners.map((listener) => listener.connections)) : 0;
      const readUpTo = feed.cursor?.cursor;
      return {
        ...feed,
        state: getFeedState(feed, isIngestAlive, error, connections),
        error,
        connections,
        silent: firing.includes(`feed-silent:${feed.id}`),
        cursorAgeSeconds: readUpTo ? (now.getTime() - readUpTo.getTime()) / 1000 : null,
        lastHour: await this.monitor.sumTraffic(feed, new Date(now.getTime() - HOUR_MS), now),
        hours: await this.monitor.listHourlyTraffic(feed),
      };
    };
    return { items: await Promise.all((await this.monitor.listFeeds(site.id)).map(describeFeed)) };
  }
}

function getFeedState(
  feed: MonitoredFeed,
  isIngestAlive: boolean,
  error: string | null,
  connections: number,
): FeedHealth['state'] {
  if (!feed.enabled) return 'disabled';
  if (!isIngestAlive) return 'down';
  if (error !== null) return 'failing';
  if (feed.kind === 'fhir') return 'polling';
  return connections > 0 ? 'connected' : 'disconnected';
}
