import type { DataSource } from 'typeorm';
import type { Keyring } from '#database';
import { Outbox } from '#events';
import { type Clock, HostingContext, JobScheduler, type Log, type Metrics } from '#platform';
import type { FeedRepository, SiteRepository } from '#reference';
import { ApplyExecutor } from '../apply/apply-executor.js';
import { FeedDirectory } from '../feeds/feed-directory.js';
import { FeedMonitor } from '../monitoring/feed-monitor.js';
import { BacklogApplier } from './backlog-applier.js';

interface Dependencies {
  dataSource: DataSource;
  keyring: Keyring;
  feeds: FeedRepository;
  sites: SiteRepository;
  clock: Clock;
  log: Log;
  metrics: Metrics;
}

/** Applies the backlog without hosting the service, so that no job runs and no event is consumed. */
export async function applyBacklogStandalone(dependencies: Dependencies): Promise<void> {
  const { dataSource, keyring, feeds, sites, clock, log, metrics } = dependencies;
  const [jobs, hosting] = [new JobScheduler(log), new HostingContext('ingest', false)];
  const executor = new ApplyExecutor(dataSource, keyring, clock, log);
  const monitor = new FeedMonitor(dataSource, new Outbox('ingest', clock), jobs, metrics);
  const directory = new FeedDirectory(feeds, sites);
  try {
    await new BacklogApplier(executor, directory, monitor, dataSource, hosting, jobs, clock, log, metrics).applyAll();
  } finally {
    await executor.onApplicationShutdown();
  }
}
