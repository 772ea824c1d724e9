import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource, LessThan } from 'typeorm';
import { Clock, HostingContext, JobScheduler, Settings } from '#platform';
import { FeedListenerRow, FeedMinuteRow, MergeRow } from '#tables/ingest';
import { DAY_MS, HOUR_MS } from '#time';
import { SqlTransaction } from '../storage/sql-transaction.js';
import {
  DELETE_PATIENTS,
  deleteArchivedEncounters,
  EXPIRE_ENCOUNTERS,
  EXPIRE_PATIENTS,
  HAS_NO_ENCOUNTER,
} from './encounter-archive.js';

const DELETE_BATCH_SIZE = 1000;
const TRAFFIC_RETENTION_DAYS = 63;

/** Purges old messages and identities. The counts that forecasts need are kept by forecasting, and stay. */
@Injectable()
export class IngestRetention implements OnModuleInit {
  constructor(
    private readonly dataSource: DataSource,
    private readonly settings: Settings,
    private readonly hosting: HostingContext,
    private readonly jobs: JobScheduler,
    private readonly clock: Clock,
  ) {}

  onModuleInit(): void {
    if (this.hosting.serving) this.jobs.schedule('ingest retention', HOUR_MS, () => this.purge());
  }

  private async purge(): Promise<'again' | null> {
    const { DRAGOMAN_RETAIN_JOURNAL_DAYS: journalDays, DRAGOMAN_RETAIN_IDENTITY_DAYS: identityDays } =
      this.settings.env;
    const { manager } = this.dataSource;
    await manager.delete(FeedMinuteRow, { minute: LessThan(this.getCutoffDate(TRAFFIC_RETENTION_DAYS)) });
    await manager.delete(FeedListenerRow, { renewedAt: LessThan(this.getCutoffDate(1)) });
    await manager.delete(MergeRow, { mergedAt: LessThan(this.getCutoffDate(identityDays)) });
    const [, messages] = await manager.query<[unknown, number]>(
      `DELETE FROM ingest_journal WHERE id = ANY(ARRAY(
         SELECT id FROM ingest_journal WHERE received_at < $1 ORDER BY received_at LIMIT $2 FOR UPDATE SKIP LOCKED))`,
      [this.getCutoffDate(journalDays), DELETE_BATCH_SIZE],
    );
    const identities = await this.purgeIdentities(identityDays);
    return messages + identities > 0 ? 'again' : null;
  }

  /** Returns a positive number if more may remain. */
  private async purgeIdentities(identityDays: number): Promise<number> {
    const recordDays = Math.max(identityDays, this.settings.env.DRAGOMAN_RETAIN_ACCESS_RECORD_DAYS);
    const [identityCutoff, recordCutoff] = [identityDays, recordDays].map((days) =>
      this.getCutoffDate(days).toISOString().slice(0, 10),
    );
    // An encounter that is still open is kept, and so is a patient who has any encounter left.
    return (
      (await this.expireRecords('ingest_encounter', 'expires_at IS NULL', identityCutoff, EXPIRE_ENCOUNTERS)) ||
      (await deleteArchivedEncounters(this.dataSource.manager, recordCutoff, DELETE_BATCH_SIZE)) ||
      (await this.expireRecords(
        'ingest_patient',
        `NOT archived AND ${HAS_NO_ENCOUNTER}`,
        identityCutoff,
        EXPIRE_PATIENTS,
      )) ||
      (await this.expireRecords('ingest_patient', `archived AND ${HAS_NO_ENCOUNTER}`, recordCutoff, DELETE_PATIENTS))
    );
  }

  /**
   * Expires a batch of one site's records under that site's lock. `statements` are common table expressions that read
   * `batch` and define `gone`, the deleted rows, whose identifiers are deleted too.
   */
  private async expireRecords(table: string, condition: string, before: string, statements: string): Promise<number> {
    const expiredClause = `FROM ${table} AS old WHERE active_on < $1 AND ${condition}`;
    const sites = await this.dataSource.query<{ site_id: string }[]>(
      `SELECT site_id ${expiredClause} ORDER BY active_on LIMIT 1`,
      [before],
    );
    if (sites.length === 0) return 0;
    await this.dataSource.transaction(async (manager) => {
      await (await SqlTransaction.fromEntityManager(manager)).lockSite(sites[0].site_id);
      await manager.query(
        `WITH batch AS (SELECT id, state ${expiredClause} AND site_id = $2 LIMIT $3), ${statements}
         DELETE FROM ingest_identifier WHERE owner_id IN (SELECT id FROM gone) AND key = ANY(ARRAY(
           SELECT json_array_elements_text(state -> 'keys')::uuid FROM gone
           UNION ALL SELECT (json_array_elements(state -> 'looseKeys') ->> 0)::uuid FROM gone))`,
        [before, sites[0].site_id, DELETE_BATCH_SIZE],
      );
    });
    return 1;
  }

  private getCutoffDate(days: number): Date {
    return new Date(this.clock.now().getTime() - days * DAY_MS);
  }
}
