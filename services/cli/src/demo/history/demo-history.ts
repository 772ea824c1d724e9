import { on } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { DataSource } from 'typeorm';
import { CAMPUS_PROFILE } from '#synthetic';
import { addDays } from '#time';
import type { Runtime } from '../../host/runtime.js';
import type { DemoHospital } from '../demo-hospital.js';
import type { HistoryTask } from './history-worker.js';
import { storeDays, storeDraft } from './history.store.js';
import type { SimulatedHistory } from './past-days.js';

export const HISTORY_DAYS = 28;
/** Late in a month the history is extended to cover this much of the month before, which can then be closed. */
const MIN_PREVIOUS_MONTH_DAYS = 3;

/**
 * The weeks before the first date that the real services play, and that date's plan. They are simulated in a thread
 * while the services work, and written straight into their tables. A date that has records is left as it is.
 */
export class DemoHistory {
  private readonly worker: Worker;
  private readonly firstDay: Promise<SimulatedHistory>;
  private readonly past: Promise<SimulatedHistory>;

  private constructor(
    private readonly dataSource: DataSource,
    private readonly task: HistoryTask,
  ) {
    this.worker = new Worker(join(import.meta.dirname, 'history-worker.js'), { workerData: task });
    const messages = on(this.worker, 'message');
    const readNextBatch = async () => ((await messages.next()).value as [SimulatedHistory])[0];
    this.firstDay = readNextBatch();
    this.past = this.firstDay.then(readNextBatch);
    // Its failure is raised when it is awaited.
    this.past.catch(() => undefined);
  }

  static async start({ dataSource, ...runtime }: Runtime, { site, synthetic }: DemoHospital, firstDate: string) {
    const recorded = await dataSource.query<{ date: string }[]>(
      'SELECT date::text FROM evening WHERE site_id = $1 UNION SELECT date::text FROM dispatch_visit WHERE site_id = $1',
      [site.id],
    );
    const dayCount = Math.max(HISTORY_DAYS, Temporal.PlainDate.from(firstDate).day - 1 + MIN_PREVIOUS_MONTH_DAYS);
    const past = Array.from({ length: dayCount }, (_, day) => addDays(firstDate, day - dayCount));
    const batches = [[firstDate], past].map((dates) =>
      dates.filter((date) => !recorded.some((row) => row.date === date)),
    );
    const [roster, agencies] = [await runtime.roster.list(site.id), await runtime.agencies.list(site.id)];
    const { profile, ...hospital } = synthetic;
    return new DemoHistory(dataSource, {
      hospital,
      isCampus: profile === CAMPUS_PROFILE,
      site,
      roster,
      agencies,
      batches,
    });
  }

  async storeFirstDraft(): Promise<void> {
    for (const day of await this.firstDay) await this.dataSource.transaction((manager) => storeDraft(manager, day));
  }

  /** The dispatcher caches these tables, so it must not be running. */
  async storePast(): Promise<void> {
    const past = await this.past;
    await this.dataSource.transaction((manager) => storeDays(manager, this.task.site.id, past));
  }

  async stop(): Promise<void> {
    await this.worker.terminate();
  }
}
