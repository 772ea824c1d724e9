import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { HeartbeatRepository, checkMasterKeys, checkDiskLow, checkStorageWritable } from '#database';
import { EventProgress } from '#events';
import { Clock, SERVICE_NAMES, Settings } from '#platform';
import { ConditionRow } from '#tables/console';

@Injectable()
export class SystemReader {
  constructor(
    private readonly dataSource: DataSource,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly heartbeats: HeartbeatRepository,
    private readonly progress: EventProgress,
  ) {}

  get transport(): 'kafka' | 'embedded' {
    return this.settings.env.KAFKA_BROKERS ? 'kafka' : 'embedded';
  }

  /** Every service is listed, so one that never started shows as dead. */
  async listServices() {
    const [heartbeats, lags] = await Promise.all([this.heartbeats.list(), this.progress.getConsumerLag()]);
    return SERVICE_NAMES.map((name) => {
      const copies = heartbeats.filter(({ service }) => service === name);
      const lag = lags.find(({ consumer }) => consumer === name);
      const alive = copies.some((copy) => copy.alive);
      return { name, alive, copies, lagEvents: lag?.events ?? 0, lagSeconds: this.getSecondsSince(lag?.oldestAt) };
    });
  }

  /** Returns the key and disk faults that prevent, or will soon prevent, storing messages. */
  async listProblems(): Promise<{ key: string; summary: string; detail: string }[]> {
    const { dataSource, settings } = this;
    const checks = [
      ['key-lost', 'The encryption key is wrong or missing', await checkMasterKeys(dataSource.manager, settings)],
      [
        'disk-low',
        'The disk is filling up',
        (await checkStorageWritable(dataSource, settings)) ?? (await checkDiskLow(settings)),
      ],
    ] as const;
    return checks.flatMap(([key, summary, detail]) => (detail ? [{ key, summary, detail }] : []));
  }

  async listFiringKeys(siteId: string): Promise<string[]> {
    return (await this.dataSource.manager.findBy(ConditionRow, { siteId, firing: true })).map(({ key }) => key);
  }

  /** The age of the oldest event that has not reached Kafka. */
  async getRelayLagSeconds(): Promise<number> {
    return this.getSecondsSince(await this.progress.getOldestUnrelayedTime());
  }

  private getSecondsSince(instant: Date | null | undefined): number {
    return instant ? Math.max(0, (this.clock.now().getTime() - instant.getTime()) / 1000) : 0;
  }
}
