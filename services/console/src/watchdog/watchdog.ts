import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { ClockGuard, withAdvisoryLock } from '#database';
import { Outbox } from '#events';
import { Clock, HostingContext, JobScheduler, Log, TableChanges, WATCHED_TABLES } from '#platform';
import { SiteRepository, type StoredSite } from '#reference';
import { ConditionRow } from '#tables/console';
import { MINUTE_MS } from '#time';
import { ChartCheck } from '../ehr/chart-check.js';
import { CoverageCheck } from '../evening/coverage-check.js';
import type { Condition, OnsetLookup } from './condition.js';
import { CredentialCheck } from './credential-check.js';
import { FeedCheck } from './feed-check.js';
import { PlanCheck } from './plan-check.js';
import { ScheduleCheck } from './schedule-check.js';
import { SystemCheck } from './system-check.js';

const POLL_INTERVAL_MS = 15_000;

const getConditionId = ({ siteId, key }: Pick<Condition, 'siteId' | 'key'>) => `${siteId}/${key}`;

/** Detects the faults that a service cannot report itself, and publishes each onset and each recovery once. */
@Injectable()
export class Watchdog implements OnModuleInit {
  /** The site checks' results. They expire with the minute, or with any change to a watched table. */
  private siteChecks: { conditions: Promise<Condition[]>; minute: number } | null = null;

  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly clockGuard: ClockGuard,
    private readonly log: Log,
    private readonly hosting: HostingContext,
    private readonly jobs: JobScheduler,
    private readonly changes: TableChanges,
    private readonly sites: SiteRepository,
    private readonly outbox: Outbox,
    private readonly feeds: FeedCheck,
    private readonly system: SystemCheck,
    private readonly plans: PlanCheck,
    private readonly coverage: CoverageCheck,
    private readonly credentials: CredentialCheck,
    private readonly schedules: ScheduleCheck,
    private readonly chart: ChartCheck,
  ) {}

  onModuleInit(): void {
    if (!this.hosting.serving) return;
    this.changes.subscribe(WATCHED_TABLES, () => (this.siteChecks = null));
    this.jobs.scheduleUnguarded('watchdog', POLL_INTERVAL_MS, () => this.poll(this.changes.isConnected));
  }

  /** Returns false if another instance holds the lock. */
  async poll(canReuseSiteChecks = false): Promise<boolean> {
    const hasPolled = await withAdvisoryLock(this.dataSource, 'watchdog', async () => {
      const storedConditions = new Map(
        (await this.dataSource.manager.find(ConditionRow)).map((row) => [getConditionId(row), row]),
      );
      const getOnset: OnsetLookup = (siteId, key) => storedConditions.get(getConditionId({ siteId, key }))?.since;
      const sites = await this.sites.list();
      const detectedConditions = await this.system.detectClockJump(sites);
      if (this.clockGuard.isTrusted()) {
        detectedConditions.push(
          ...(await this.system.detectConditions(sites, getOnset)),
          ...(await this.chart.detectConditions()),
        );
        const minute = Math.floor(this.clock.now().getTime() / MINUTE_MS);
        if (!canReuseSiteChecks || this.siteChecks?.minute !== minute) {
          this.siteChecks = { conditions: this.detectSiteConditions(sites, getOnset), minute };
          this.siteChecks.conditions.catch(() => (this.siteChecks = null));
        }
        detectedConditions.push(...(await this.siteChecks.conditions));
      } else {
        // The other checks depend on the clock, so their firing conditions are kept unchanged.
        detectedConditions.push(
          ...[...storedConditions.values()].filter(({ firing, key }) => firing && !key.startsWith('clock-')),
        );
      }
      const isUnchanged =
        detectedConditions.length === storedConditions.size &&
        detectedConditions.every((condition) => storedConditions.get(getConditionId(condition))?.firing);
      if (!isUnchanged)
        await this.dataSource.transaction((manager) => this.reconcile(manager, storedConditions, detectedConditions));
      return true;
    });
    return hasPolled === true;
  }

  private async detectSiteConditions(sites: StoredSite[], getOnset: OnsetLookup): Promise<Condition[]> {
    const conditions: Condition[] = [];
    for (const site of sites)
      conditions.push(
        ...(await this.feeds.detectConditions(site, getOnset)),
        ...(await this.plans.detectConditions(site, getOnset)),
        ...(await this.coverage.detectConditions(site)),
        ...(await this.credentials.detectConditions(site)),
        ...(await this.schedules.detectConditions(site)),
      );
    return conditions;
  }

  private async reconcile(
    manager: EntityManager,
    storedConditions: Map<string, ConditionRow>,
    detectedConditions: Condition[],
  ): Promise<void> {
    const now = this.clock.now();
    for (const { graceMs = 0, ...condition } of detectedConditions) {
      const before = storedConditions.get(getConditionId(condition));
      if (before?.firing) continue;
      const since = before?.since ?? now;
      const row = { ...condition, since, firing: now.getTime() - since.getTime() >= graceMs };
      await manager.upsert(ConditionRow, row, ['siteId', 'key']);
      if (row.firing) await this.publishAlert(manager, row, 'firing');
    }
    const detectedIds = new Set(detectedConditions.map(getConditionId));
    for (const row of [...storedConditions.values()].filter((stored) => !detectedIds.has(getConditionId(stored)))) {
      await manager.delete(ConditionRow, { siteId: row.siteId, key: row.key });
      if (row.firing) await this.publishAlert(manager, { ...row, detail: '' }, 'resolved');
    }
  }

  private async publishAlert(manager: EntityManager, row: ConditionRow, state: 'firing' | 'resolved'): Promise<void> {
    const { siteId, key, audience, summary, detail } = row;
    // If the notifier is the service that is down, the log is where this shows.
    this.log[state === 'firing' ? 'warn' : 'info'](`alert ${state}`, { site: siteId, key });
    const at = this.clock.now().toISOString();
    await this.outbox.publish(manager, 'alert.changed', siteId, { key, state, audience, summary, detail, at });
  }
}
