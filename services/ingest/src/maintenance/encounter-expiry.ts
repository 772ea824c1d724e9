import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource, IsNull, LessThanOrEqual, MoreThan } from 'typeorm';
import { ClockGuard } from '#database';
import { Clock, JobScheduler } from '#platform';
import { EncounterRow } from '#tables/ingest';
import { DAY_MS } from '#time';
import { StateEditor } from '../state/state-editor.js';

const POLL_INTERVAL_MS = 60_000;
const ENCOUNTER_BATCH_SIZE = 500;
/** After a clock correction, encounters that started longer ago than this are not reopened. */
const MAX_REOPENED_AGE_MS = 90 * DAY_MS;

/** Ends the visits whose discharge never came. */
@Injectable()
export class EncounterExpiry implements OnModuleInit {
  constructor(
    private readonly dataSource: DataSource,
    private readonly editor: StateEditor,
    private readonly jobs: JobScheduler,
    private readonly clock: Clock,
    private readonly clockGuard: ClockGuard,
  ) {}

  onModuleInit(): void {
    this.jobs.schedule('visit expiry', POLL_INTERVAL_MS, async () =>
      (await this.expireEncounters()) === ENCOUNTER_BATCH_SIZE ? 'again' : null,
    );
    this.clockGuard.scheduleRewindJob(this.jobs, 'reopen visits after a clock correction', () =>
      this.reprojectClosedEncounters(),
    );
  }

  /** Projection reopens those whose expiry is now in the future. The newest go first. */
  private async reprojectClosedEncounters(): Promise<void> {
    const closed = await this.dataSource.manager.find(EncounterRow, {
      select: { id: true, siteId: true },
      where: { expiresAt: IsNull(), startsAt: MoreThan(new Date(this.clock.now().getTime() - MAX_REOPENED_AGE_MS)) },
      order: { startsAt: 'DESC' },
    });
    for (let index = 0; index < closed.length; index += ENCOUNTER_BATCH_SIZE)
      await this.reprojectEncounters(closed.slice(index, index + ENCOUNTER_BATCH_SIZE));
  }

  private async expireEncounters(): Promise<number> {
    const due = await this.dataSource.manager.find(EncounterRow, {
      select: { id: true, siteId: true },
      where: { expiresAt: LessThanOrEqual(this.clock.now()) },
      order: { expiresAt: 'ASC' },
      take: ENCOUNTER_BATCH_SIZE,
    });
    await this.reprojectEncounters(due);
    return due.length;
  }

  private async reprojectEncounters(rows: EncounterRow[]): Promise<void> {
    const encounterIds = rows.map(({ id }) => id);
    for (const siteId of new Set(rows.map((row) => row.siteId))) {
      // Loading is sufficient: saving projects every loaded encounter at the current time.
      await this.dataSource.transaction((manager) =>
        this.editor.edit(manager, siteId, (state) => state.loadByIds({ encounterIds })),
      );
    }
  }
}
