import { randomUUID } from 'node:crypto';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { computeAdviceInWorker, type AdviceProgress } from '#advice';
import { withAdvisoryLock } from '#database';
import { InputError, isInputError } from '#input';
import { Clock, JobScheduler, Log } from '#platform';
import { AdviceRunRow } from '#tables/console';
import { AdviceInputReader } from './advice-input.reader.js';

const POLL_INTERVAL_MS = 30_000;
const PROGRESS_INTERVAL_MS = 1000;
/** A run that is repeatedly interrupted may be what crashes the process. */
const MAX_ATTEMPTS = 3;

/** Computes advice in the background, one site at a time. A run that a restart interrupted starts again. */
@Injectable()
export class AdviceRunner implements OnModuleInit {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly jobs: JobScheduler,
    private readonly log: Log,
    private readonly records: AdviceInputReader,
  ) {}

  onModuleInit(): void {
    this.jobs.watch('work out advice', { tables: ['advice_run'], intervalMs: POLL_INTERVAL_MS }, async (signal) => {
      if (!(await this.findNextRun())) return 'idle';
      return (await withAdvisoryLock(this.dataSource, 'advice', () => this.processNextRun(signal))) ? 'again' : 'poll';
    });
  }

  findLatestRun(siteId: string): Promise<AdviceRunRow | null> {
    return this.dataSource.manager.findOneBy(AdviceRunRow, { siteId });
  }

  /** Supersedes the site's run in progress, if there is one. */
  async requestRun(siteId: string, staffPerHour: number | null): Promise<void> {
    const run = { siteId, id: randomUUID(), status: 'working' as const, staffPerHour, requestedAt: this.clock.now() };
    await this.dataSource.manager.upsert(AdviceRunRow, { ...run, attempts: 0, progress: null, failure: null }, [
      'siteId',
    ]);
  }

  private findNextRun(): Promise<AdviceRunRow | null> {
    return this.dataSource.manager.findOne(AdviceRunRow, {
      where: { status: 'working' },
      order: { requestedAt: 'ASC' },
    });
  }

  private async processNextRun(shutdown: AbortSignal): Promise<boolean> {
    const run = await this.findNextRun();
    if (!run) return false;
    const { siteId, id, attempts, staffPerHour } = run;
    const superseded = new AbortController();
    const save = async (changes: Partial<AdviceRunRow>) => {
      const { affected } = await this.dataSource.manager.update(
        AdviceRunRow,
        { siteId, id, status: 'working' },
        changes,
      );
      if (affected === 0) superseded.abort();
    };
    let reportedAt = -Infinity;
    const reportProgress = (progress: AdviceProgress) => {
      if (performance.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
      reportedAt = performance.now();
      // A failed progress update is harmless, because the next one overwrites it.
      save({ progress }).catch(() => undefined);
    };
    const signal = AbortSignal.any([shutdown, superseded.signal]);
    try {
      if (attempts >= MAX_ATTEMPTS)
        throw new InputError('The calculation was interrupted three times. Ask IT to check the log');
      await save({ attempts: attempts + 1 });
      const advice = await computeAdviceInWorker(
        await this.records.readAdviceInput(siteId, staffPerHour),
        reportProgress,
        signal,
      );
      await save({ status: 'done', progress: null, advice, finishedAt: this.clock.now() });
    } catch (error) {
      if (signal.aborted) await save({ attempts });
      else if (isInputError(error)) await save({ status: 'failed', progress: null, failure: `${error.message}.` });
      else this.log.error('advice failed', { siteId, error });
    }
    return true;
  }
}
