import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { withAdvisoryLock } from '#database';
import { Clock, HostingContext, JobScheduler, Settings } from '#platform';
import { selectSitesToAlert, SiteRepository } from '#reference';
import type { SendFailure } from '../channels/channel.types.js';
import { EmailChannel } from '../channels/email-channel.js';
import { SmsChannel } from '../channels/sms-channel.js';
import { AlertService } from './alert.service.js';
import { buildChannelDownAlert } from './channel-down-alert.js';

type ProbedChannel = 'email' | 'sms';

const POLL_INTERVAL_MS = 10_000;
const PROBE_INTERVAL_SECONDS = { healthy: 120, failing: 30 };
/** Consecutive failures that raise the alert. A configuration error raises it at once. */
const MAX_FAILURE_COUNT = 2;
/** No notifier is configured for a channel that has not been probed for this long. */
const STALE_SECONDS = 900;

/** Probes the mail server and Twilio while idle, so that IT hears of an outage before a message needs the channel. */
@Injectable()
export class ChannelProber implements OnModuleInit {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly settings: Settings,
    private readonly hosting: HostingContext,
    private readonly jobs: JobScheduler,
    private readonly sites: SiteRepository,
    private readonly alerts: AlertService,
    private readonly email: EmailChannel,
    private readonly sms: SmsChannel,
  ) {}

  onModuleInit(): void {
    if (!this.hosting.serving) return;
    for (const channel of ['email', 'sms'] as const) {
      const name = `probe the ${channel} channel`;
      const options = { tables: ['channel_probe'], intervalMs: POLL_INTERVAL_MS, isUnguarded: true } as const;
      this.jobs.watch(name, options, async (signal) => {
        const { dueInSeconds } = await this.readProbeState(channel);
        if (dueInSeconds === Infinity) return 'idle';
        if (dueInSeconds > 0) return new Date(this.clock.now().getTime() + Math.ceil(dueInSeconds * 1000));
        await withAdvisoryLock(this.dataSource, name, () => this.probeIfDue(channel, signal));
        return 'poll';
      });
    }
  }

  private async readProbeState(channel: ProbedChannel) {
    const rows = await this.dataSource.query<{ failureCount: number; ageSeconds: number }[]>(
      `SELECT failure_count AS "failureCount", abs(extract(epoch FROM now() - probed_at))::float AS "ageSeconds"
       FROM channel_probe WHERE channel = $1`,
      [channel],
    );
    const { failureCount, ageSeconds } = rows.at(0) ?? { failureCount: 0, ageSeconds: Infinity };
    const { SMTP_URL, TWILIO_ACCOUNT_SID } = this.settings.env;
    const isConfigured = Boolean(channel === 'email' ? SMTP_URL : TWILIO_ACCOUNT_SID);
    if (!isConfigured && failureCount === 0) return { failureCount, isConfigured, dueInSeconds: Infinity };
    const intervalSeconds = isConfigured
      ? PROBE_INTERVAL_SECONDS[failureCount > 0 ? 'failing' : 'healthy']
      : STALE_SECONDS;
    return { failureCount, isConfigured, dueInSeconds: intervalSeconds - ageSeconds };
  }

  private async probeIfDue(channel: ProbedChannel, shutdownSignal: AbortSignal): Promise<void> {
    const { failureCount, isConfigured, dueInSeconds } = await this.readProbeState(channel);
    if (dueInSeconds > 0) return;
    if (!isConfigured) return this.recordResult(channel, failureCount, null);
    // A derived signal, so that each probe's abort listeners can be garbage-collected.
    const failure = await this[channel].probe(AbortSignal.any([shutdownSignal]));
    if (!shutdownSignal.aborted) await this.recordResult(channel, failureCount, failure);
  }

  /** Acts only on transitions, since a probe can pass while the server rejects messages, and the reverse. */
  private async recordResult(channel: ProbedChannel, previousCount: number, failure: SendFailure | null) {
    const failureCount = !failure ? 0 : Math.max(previousCount + 1, failure.needsMending ? MAX_FAILURE_COUNT : 0);
    const [wasDown, isDown] = [previousCount, failureCount].map((count) => count >= MAX_FAILURE_COUNT);
    await this.dataSource.transaction(async (manager) => {
      await manager.query(
        `INSERT INTO channel_probe (channel, failure_count, probed_at) VALUES ($1, $2, now())
         ON CONFLICT (channel) DO UPDATE SET failure_count = $2, probed_at = now()`,
        [channel, failureCount],
      );
      if (wasDown === isDown) return;
      const sites = await this.sites.list(manager);
      const alert = buildChannelDownAlert(channel, failure?.detail ?? '', this.clock.now().toISOString());
      if (isDown) for (const { id } of selectSitesToAlert(sites)) await this.alerts.raise(manager, id, alert);
      else for (const { id } of sites) await this.alerts.resolve(manager, id, alert.key, alert.at);
    });
  }
}
