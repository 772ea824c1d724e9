import { Inject, Module } from '@nestjs/common';
import { EventPattern } from '@nestjs/microservices';
import { JobScheduler, sleep } from '#platform';
import { waitUntil } from '#test/wait-until';
import { startInstallation } from '#test/installation';
import { EventHandlers } from '#events/nest';

const steps: string[] = [];
const HOOK_DURATION_MS = 100;

@EventHandlers()
class LifecycleHandlers {
  constructor(@Inject(JobScheduler) private readonly jobs: JobScheduler) {}

  async onModuleInit() {
    this.jobs.schedule('record', 1000, async (signal) => {
      steps.push('job started');
      await sleep(3_600_000, signal);
      steps.push('job finished');
    });
    await sleep(HOOK_DURATION_MS);
    steps.push('init');
  }

  @EventPattern('forecast.refresh')
  async handleRefresh() {
    steps.push('handler started');
    await sleep(5 * HOOK_DURATION_MS);
    steps.push('handler finished');
  }

  onModuleDestroy() {
    steps.push('destroy');
    throw new Error('destroy hook failed');
  }

  onApplicationShutdown() {
    steps.push('shutdown');
  }
}

@Module({ controllers: [LifecycleHandlers] })
class LifecycleModule {}

it('runs jobs and handlers only between the init and destroy hooks, and logs a failed destroy hook', async () => {
  const installation = await startInstallation({ definitions: { forecasting: { module: LifecycleModule } } });
  try {
    await installation.publish('forecast.refresh', { date: '2027-01-12' });
    await installation.restart(['forecasting']);
    await waitUntil(() => expect(steps).toContain('handler started'));
  } finally {
    await installation.stop();
  }

  expect(steps[0]).toBe('init');
  expect(steps.slice(1, -2).sort()).toEqual(['handler finished', 'handler started', 'job finished', 'job started']);
  expect(steps.slice(-2)).toEqual(['destroy', 'shutdown']);
  expect(installation.logLines.join()).toContain('destroy hook failed');
});
