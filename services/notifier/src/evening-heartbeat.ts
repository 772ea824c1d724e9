import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { withAdvisoryLock } from '#database';
import { buildUnhandledEventsSql } from '#events';
import { getErrorMessage } from '#input';
import { Clock, HostingContext, JobScheduler, Log, Settings, runAllThenThrow } from '#platform';
import { HOUR_MS } from '#time';

const POLL_INTERVAL_MS = 10_000;
const TIMEOUT_MS = 10_000;
/** Older calls are dropped, since the monitor would attribute them to the next evening. */
const MAX_HEARTBEAT_AGE_MS = 12 * HOUR_MS;

/** Calls `DRAGOMAN_HEARTBEAT_URL` after each evening's orders are sent, so that a monitor can detect an outage. */
@Injectable()
export class EveningHeartbeat implements OnModuleInit, OnModuleDestroy {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly settings: Settings,
    private readonly hosting: HostingContext,
    private readonly jobs: JobScheduler,
    private readonly log: Log,
  ) {}

  onModuleInit(): void {
    if (!this.settings.env.DRAGOMAN_HEARTBEAT_URL) return;
    this.jobs.watch(
      'call the heartbeat URL',
      { tables: ['heartbeat_call'], intervalMs: POLL_INTERVAL_MS },
      async () => {
        const uncalled = await this.dataSource.query<unknown[]>(
          'SELECT FROM heartbeat_call WHERE NOT called AND decided_at > $1',
          [this.getOldestDecisionTime()],
        );
        if (uncalled.length === 0) return 'idle';
        await this.sendDueHeartbeats();
        return 'poll';
      },
    );
  }

  /** `dragoman evening` exits before the job's next poll. */
  async onModuleDestroy(): Promise<void> {
    if (this.hosting.serving) return;
    await this.sendDueHeartbeats().catch((error: unknown) =>
      this.log.warn('the heartbeat URL was not called', { error }),
    );
  }

  /** Records only the first plan of `date`, so that a replan after an agency's answer sends no heartbeat. */
  async recordDecision(manager: EntityManager, siteId: string, date: string, decidedAt: Date): Promise<void> {
    await manager.query(
      'INSERT INTO heartbeat_call (site_id, date, decided_at) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING',
      [siteId, date, decidedAt],
    );
  }

  private async sendDueHeartbeats(): Promise<void> {
    const url = this.settings.env.DRAGOMAN_HEARTBEAT_URL;
    if (!url) return;
    await withAdvisoryLock(this.dataSource, 'heartbeat URL', async () =>
      runAllThenThrow(await this.findDueHeartbeats(), async ({ siteId, date }) => {
        await callHeartbeatUrl(url.replaceAll('{site}', encodeURIComponent(siteId)));
        await this.dataSource.query('UPDATE heartbeat_call SET called = true WHERE (site_id, date) = ($1, $2)', [
          siteId,
          date,
        ]);
      }),
    );
  }

  private getOldestDecisionTime(): Date {
    return new Date(this.clock.now().getTime() - MAX_HEARTBEAT_AGE_MS);
  }

  private async findDueHeartbeats(): Promise<{ siteId: string; date: string }[]> {
    const undelivered = `SELECT FROM delivery
      WHERE site_id = call.site_id AND status IN ('pending', 'failed') AND kind IN ('order', 'amendment')
        AND content -> 'data' ->> 'date' = call.date::text`;
    // One statement, so that an order moving from the outbox to the queue is seen in one of them.
    return this.dataSource.query(
      `SELECT site_id AS "siteId", date FROM heartbeat_call call
       WHERE NOT called AND decided_at > $3 AND NOT EXISTS (${undelivered})
         AND NOT EXISTS (${buildUnhandledEventsSql('$1', '$2')})`,
      ['notifier', ['order.issued'], this.getOldestDecisionTime()],
    );
  }
}

/** The path of `url` is a secret, so errors include only the origin. */
async function callHeartbeatUrl(url: string): Promise<void> {
  const { origin } = new URL(url);
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) }).catch((error: Error) => {
    throw new Error(`${origin}: ${getErrorMessage(error.cause ?? error.name)}`);
  });
  await response.body?.cancel();
  if (!response.ok) throw new Error(`${origin} answered ${response.status}`);
}
