import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type pg from 'pg';
import { Piscina } from 'piscina';
import { DataSource } from 'typeorm';
import { Keyring } from '#database';
import { Clock, Log } from '#platform';
import type { IntakeReceipt, ParsedMessage } from '../intake/intake.types.js';
import { ApplyRunner, type ApplyTask, type BacklogResult } from './apply-runner.js';
import { encodeMessages } from './message-codec.js';

const MAX_CONCURRENT_TASKS = 64;

/** Runs `ApplyRunner` in this thread, or in a worker thread once `startWorker` has been called. */
@Injectable()
export class ApplyExecutor implements OnApplicationShutdown {
  private readonly connectionOptions: pg.PoolConfig;
  private readonly runner: ApplyRunner;
  private worker?: Piscina;
  private lastTask: Promise<unknown> = Promise.resolve();

  constructor(
    dataSource: DataSource,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {
    this.connectionOptions = dataSource.options.extra as pg.PoolConfig;
    this.runner = new ApplyRunner(this.connectionOptions);
  }

  /** Idempotent. Starting a worker costs as much as applying thousands of messages. */
  startWorker(): void {
    if (this.worker) return;
    this.worker = new Piscina({
      filename: import.meta.resolve('#compiled/services/ingest/src/apply/apply-worker.js'),
      workerData: this.connectionOptions,
      minThreads: 1,
      maxThreads: 1,
      concurrentTasksPerWorker: MAX_CONCURRENT_TASKS,
      // A worker that blocks while it waits could not read its database connections.
      atomics: 'disabled',
      recordTiming: false,
    });
    // Piscina replaces the worker, and rejects its tasks.
    this.worker.on('error', (error: unknown) => this.log.error('the apply worker failed', { error }));
  }

  /** Resolves once `messages` are journalled, applied and committed. */
  async applyMessages(siteId: string, messages: ParsedMessage[]): Promise<IntakeReceipt[]> {
    const task = { ...(await this.createTask(siteId)), encodedMessages: encodeMessages(messages) };
    const receipts = await ((this.worker?.run(task, { name: 'applyMessages' }) as
      Promise<IntakeReceipt[]> | undefined) ?? this.runner.applyMessages(task));
    for (const receipt of receipts) this.logFailure(siteId, receipt);
    return receipts;
  }

  async applyBacklog(siteId: string): Promise<BacklogResult> {
    const task = await this.createTask(siteId);
    const result = await ((this.worker?.run(task, { name: 'applyBacklog' }) as Promise<BacklogResult> | undefined) ??
      this.runner.applyBacklog(task));
    for (const { receipt } of result.outcomes) this.logFailure(siteId, receipt);
    return result;
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([this.worker?.destroy(), this.runner.close()]);
  }

  /** Calls resolve in their order, also while the keys are being reloaded. */
  private createTask(siteId: string): Promise<ApplyTask> {
    const create = async () => ({ siteId, keysById: (await this.keyring.getKeys()).byId, now: this.clock.now() });
    const task = this.lastTask.then(create, create);
    this.lastTask = task;
    return task;
  }

  private logFailure(site: string, { journalId, failure }: IntakeReceipt): void {
    if (failure) this.log.error('a message could not be applied', { site, journalId, error: failure });
  }
}
