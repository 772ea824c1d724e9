import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource, type EntityManager, In, IsNull, MoreThan, Not } from 'typeorm';
import { ClockGuard } from '#database';
import { Clock, HostingContext, type JobHandle, JobScheduler, runAllThenThrow } from '#platform';
import { AgencyRepository, isOpenOn, RosterRepository, SiteRepository, type StoredSite } from '#reference';
import { getClosingTime, hasSupply } from '#staffing';
import { Evening, EVENING_STATES, ORDER_PENDING_STATUSES, Plan } from '#tables/optimizer';
import { MINUTE_MS, getNextWholeMinute } from '#time';
import { LookAheadPlanner } from './ahead/look-ahead.js';
import { CoordinatorAlerts } from './coordinator-alerts.js';
import { updateEvening, lockEvening, transitionEvening } from './evening.store.js';
import { getActiveDates, SETUP_GRACE_MS, getDueStep } from './evening-steps.js';
import { PlanSubmitter } from './orders/plan-submitter.js';
import { ChangeDetector } from './plans/change-detector.js';
import { SYSTEM_ACTOR, PlanQueue } from './plans/plan-queue.js';
import { PlanWorker } from './plans/plan-worker.js';

const POLL_INTERVAL_MS = 5000;
const RETRY_FAILED_MS = 5 * MINUTE_MS;
const QUEUED_CHANGE_GRACE_MS = 5 * MINUTE_MS;
const SOLVE_OVERDUE_MS = 20 * MINUTE_MS;
const INPUT_TABLES = [
  'site',
  'interpreter',
  'agency',
  'evening',
  'plan',
  'order_line',
  'planning_request',
  'planning_absence',
] as const;
const IN_PROGRESS = [{ status: In(ORDER_PENDING_STATUSES) }, { overdue: true }, { earlyPlanId: Not(IsNull()) }];

/** Queues each site's draft and cut-off plans, submits held plans at their deadline, and runs change detection. */
@Injectable()
export class EveningScheduler implements OnModuleInit {
  private job?: JobHandle;

  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly clockGuard: ClockGuard,
    private readonly jobs: JobScheduler,
    private readonly hosting: HostingContext,
    private readonly sites: SiteRepository,
    private readonly roster: RosterRepository,
    private readonly agencies: AgencyRepository,
    private readonly changeDetector: ChangeDetector,
    private readonly lookAhead: LookAheadPlanner,
    private readonly queue: PlanQueue,
    private readonly worker: PlanWorker,
    private readonly submitter: PlanSubmitter,
    private readonly alerts: CoordinatorAlerts,
  ) {}

  onModuleInit(): void {
    if (!this.hosting.serving) return;
    const options = { tables: INPUT_TABLES, intervalMs: POLL_INTERVAL_MS, isThrottled: true };
    this.job = this.jobs.watch('run evenings', options, async () => {
      // An order cannot be taken back if the clock turns out to be wrong.
      if (this.clockGuard.isSettling()) return 'poll';
      // Drafts and cut-offs fall on whole minutes. Only a date in progress has other deadlines.
      const nextMinute = getNextWholeMinute(this.clock.now());
      await this.processAllSites();
      return (await this.dataSource.manager.existsBy(Evening, IN_PROGRESS)) ? 'poll' : nextMinute;
    });
  }

  wake(): void {
    this.job?.wake();
  }

  /** A failure at one site does not stop the others. */
  async processAllSites(): Promise<void> {
    const steps = (await this.sites.list()).flatMap((site) => [
      () => this.changeDetector.processSite(site),
      () => this.processSite(site),
      () => this.lookAhead.processSite(site),
    ]);
    await runAllThenThrow(steps, (step) => step()).finally(() => this.worker.wake());
  }

  private async processSite(site: StoredSite): Promise<void> {
    const { id: siteId } = site;
    const now = this.clock.now();
    const dates = getActiveDates(site, now);
    const evenings = await this.dataSource.manager.findBy(Evening, [
      { siteId, date: In(dates) },
      ...IN_PROGRESS.map((condition) => ({ ...condition, siteId })),
    ]);
    for (const date of dates) {
      if (!getDueStep(site, date, evenings.find((evening) => evening.date === date) ?? null, now)) continue;
      await this.dataSource.transaction((manager) => this.queueDuePlan(manager, site, date));
    }
    for (const { date } of evenings.filter(
      ({ status, overdue, earlyPlanId }) => overdue || earlyPlanId || EVENING_STATES[status].isOrderPending,
    )) {
      await this.dataSource.transaction(async (manager) =>
        this.processPendingEvening(manager, site, await lockEvening(manager, siteId, date)),
      );
    }
  }

  private async queueDuePlan(manager: EntityManager, site: StoredSite, date: string): Promise<void> {
    const now = this.clock.now();
    const hasRoster = hasSupply(await this.roster.list(site.id, manager), await this.agencies.list(site.id, manager));
    if (getDueStep(site, date, null, now) === 'draft') {
      if (!hasRoster) return;
      const evening = await lockEvening(manager, site.id, date);
      if (await manager.existsBy(Plan, { siteId: site.id, date, purpose: Not('early') })) return;
      await this.queue.enqueue(manager, evening, 'draft', SYSTEM_ACTOR);
      return;
    }

    const evening = await lockEvening(manager, site.id, date);
    if (getDueStep(site, date, evening, now) !== 'decide') return;
    if (!hasRoster) return this.postponeDecision(manager, evening);
    if (evening.postponedUntil && now < evening.postponedUntil) return;
    const withinRetryDelay = MoreThan(new Date(now.getTime() - RETRY_FAILED_MS));
    if (
      await manager.existsBy(Plan, {
        siteId: site.id,
        date,
        purpose: 'cut-off',
        status: 'failed',
        solvedAt: withinRetryDelay,
      })
    )
      return;
    await this.queue.enqueue(manager, evening, 'cut-off', SYSTEM_ACTOR);
  }

  /** An empty roster would mark the date ordered with no hires. Only a site that has ordered before gets an alert. */
  private async postponeDecision(manager: EntityManager, evening: Evening): Promise<void> {
    await updateEvening(manager, evening, { postponedUntil: new Date(this.clock.now().getTime() + SETUP_GRACE_MS) });
    if (!(await manager.existsBy(Evening, { siteId: evening.siteId, status: 'ordered' }))) return;
    await this.alerts.setNoOrderAlert(
      manager,
      evening,
      'The roster has no active interpreter. Add interpreters on the Roster page.',
    );
  }

  private async processPendingEvening(manager: EntityManager, site: StoredSite, evening: Evening): Promise<void> {
    await this.lookAhead.bookIfDue(manager, site, evening);
    const now = this.clock.now().getTime();
    const queued = await this.queue.findQueued(manager, evening);
    const isOver = now >= getClosingTime(site, evening.date).getTime();
    // `evening.run` may name any date, even a past one.
    if ((isOver || !isOpenOn(site, evening.date)) && queued?.purpose !== 'run' && evening.status !== 'ordered') {
      await this.queue.cancelQueued(manager, evening);
      await transitionEvening(manager, evening, 'draft');
      if (isOpenOn(site, evening.date)) return this.alerts.expireNoOrderAlert(manager, evening);
      return this.alerts.setNoOrderAlert(manager, evening, null, 'The site is closed on that day.');
    }
    if (evening.status === 'deciding' && queued && now - queued.requestedAt.getTime() > SOLVE_OVERDUE_MS) {
      return this.alerts.setNoOrderAlert(
        manager,
        evening,
        `The plan is not ready after ${SOLVE_OVERDUE_MS / MINUTE_MS} minutes. Ask IT to check the optimizer service.`,
      );
    }
    if (evening.status !== 'held' || !evening.sendAt || !evening.planId) return;
    if (now < evening.sendAt.getTime() + (queued ? QUEUED_CHANGE_GRACE_MS : 0)) return;
    await this.queue.cancelQueued(manager, evening);
    await this.submitter.submitPlan(
      manager,
      site,
      evening,
      await manager.findOneByOrFail(Plan, { id: evening.planId }),
      SYSTEM_ACTOR,
    );
  }
}
