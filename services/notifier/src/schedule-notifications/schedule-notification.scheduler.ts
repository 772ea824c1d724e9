import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource, LessThanOrEqual } from 'typeorm';
import { Clock, JobScheduler, runAllThenThrow } from '#platform';
import { ScheduleNotification } from '#tables/notifier';
import { queryNextDueTime } from '#database';
import { DeliveryWorker } from '../queue/delivery-worker.js';
import { ScheduleNotificationService } from './schedule-notification.service.js';

const POLL_INTERVAL_MS = 1000;

/** Queues debounced changes when their review time is reached. */
@Injectable()
export class ScheduleNotificationScheduler implements OnModuleInit {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly jobs: JobScheduler,
    private readonly notifications: ScheduleNotificationService,
    private readonly worker: DeliveryWorker,
  ) {}

  onModuleInit(): void {
    const options = { tables: ['briefing'], intervalMs: POLL_INTERVAL_MS, isThrottled: true } as const;
    this.jobs.watch('send settled changes', options, async () => {
      await this.reviewDueNotifications();
      return queryNextDueTime(this.dataSource, 'SELECT min(look_at) FROM briefing');
    });
  }

  private async reviewDueNotifications(): Promise<void> {
    const due = await this.dataSource.manager.find(ScheduleNotification, {
      select: { siteId: true, date: true, interpreterId: true },
      where: { lookAt: LessThanOrEqual(this.clock.now()) },
      order: { lookAt: 'ASC' },
    });
    await runAllThenThrow(due, async (key) => {
      await this.dataSource.transaction((manager) => this.notifications.reviewInterpreter(manager, key));
      this.worker.wake();
    });
  }
}
