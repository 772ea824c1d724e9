import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager, In, Not } from 'typeorm';
import type { DayFile } from '#planning';
import { Clock, runAllThenThrow } from '#platform';
import { isOpenOn, type Site, SiteRepository } from '#reference';
import {
  getClosingTime,
  findLinesOutsideAvailability,
  findLostLines,
  getInterpreterName,
  computeStaffing,
} from '#staffing';
import { type DayChanges, EVENING_STATES, Plan } from '#tables/optimizer';
import { toLocalDate, MINUTE_MS, getMinutesBetween } from '#time';
import { CoordinatorAlerts } from '../coordinator-alerts.js';
import { type DateState, DateStateReader } from '../date-state.js';
import { diffDayFiles } from '../day/day-changes.js';
import { updateEvening, lockEvening, transitionEvening } from '../evening.store.js';
import { PlanInputReader } from '../inputs/plan-inputs.js';
import { LinkedLineService } from '../orders/linked-line.service.js';
import { ReplacementService } from '../orders/replacement.service.js';
import { OrderService } from '../orders/order.service.js';
import { describeCancellation, describeAbsence } from '../order-text.js';
import { SYSTEM_ACTOR, BACKGROUND_PURPOSES, PlanQueue } from './plan-queue.js';

/** An order is reviewed once this share of its visits has changed and `REVIEW_AFTER_MINUTES` have passed. */
const REVIEW_SHARE = 0.1;
const REVIEW_AFTER_MINUTES = 15;
const RETRY_FAILED_MINUTES = 60;

/** A fingerprint of each planned date's inputs. It changes with any of them, except the time. */
const FINGERPRINTS_SQL = `
  SELECT date::text, concat_ws('/', version, plan_id, status,
    (SELECT max(revision) FILTER (WHERE status <> 'queued') FROM plan WHERE (site_id, date) = ($1, evening.date)),
    (SELECT sum(version + 1) FROM planning_absence WHERE site_id = $1 AND date BETWEEN evening.date - 1 AND evening.date),
    (SELECT sum(version) FROM evening AS before WHERE (before.site_id, before.date) = ($1, evening.date - 1)),
    (SELECT sum(hashtext(concat(id, starts_at, language, interpreter, gender, credential, status = 'finished' AND kind = 'visit')))
     FROM planning_request
     WHERE site_id = $1 AND class <> 'emergency' AND status IN ('booked', 'active', 'finished')
       AND (starts_at >= evening.date::timestamp AT TIME ZONE $3 AND starts_at < (evening.date + 1)::timestamp AT TIME ZONE $3
            OR class = 'inpatient' AND status = 'active')),
    (SELECT sum(hashtext(xmin || id)) FROM interpreter WHERE site_id = $1),
    (SELECT xmin FROM site WHERE id = $1)) AS mark
  FROM evening WHERE site_id = $1 AND date >= $2 AND (plan_id IS NOT NULL OR version > 0) ORDER BY date`;

interface PlannedDay {
  dayFile: DayFile;
  hires: string[];
}

/** Compares each planned date with the current roster, absences, site hours and bookings. */
@Injectable()
export class ChangeDetector {
  /** The last checked fingerprint, by site and date. Only a cache: a restart checks every date again. */
  private readonly fingerprints = new Map<string, Map<string, string>>();

  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly sites: SiteRepository,
    private readonly states: DateStateReader,
    private readonly inputs: PlanInputReader,
    private readonly queue: PlanQueue,
    private readonly orders: OrderService,
    private readonly replacements: ReplacementService,
    private readonly linkedLines: LinkedLineService,
    private readonly alerts: CoordinatorAlerts,
  ) {}

  async processSite(site: Site): Promise<void> {
    await runAllThenThrow([() => this.linkedLines.processSite(site), () => this.checkChangedDates(site)], (step) =>
      step(),
    );
  }

  private async checkChangedDates(site: Site): Promise<void> {
    const now = this.clock.now();
    const rows = await this.dataSource.query<{ date: string; mark: string }[]>(FINGERPRINTS_SQL, [
      site.id,
      toLocalDate(now, site.timeZone),
      site.timeZone,
    ]);
    const step = Math.floor(now.getTime() / (REVIEW_AFTER_MINUTES * MINUTE_MS));
    const before = this.fingerprints.get(site.id);
    const seen = new Map<string, string>();
    await runAllThenThrow(rows, async ({ date, mark }) => {
      if (before?.get(date) !== `${mark}/${step}` && now < getClosingTime(site, date))
        await this.dataSource.transaction((manager) => this.checkDate(manager, site.id, date));
      seen.set(date, `${mark}/${step}`);
    }).finally(() => this.fingerprints.set(site.id, seen));
  }

  private async checkDate(manager: EntityManager, siteId: string, date: string): Promise<void> {
    // Reload the site: the fingerprint may cover settings that are newer than the caller's copy.
    const site = await this.sites.get(siteId, manager);
    const state = await this.states.read(manager, site, await lockEvening(manager, site.id, date));
    if (!isOpenOn(site, date)) await this.closeDate(manager, state);
    else {
      // A step that changes lines also changes the fingerprint, so the next poll runs the later steps.
      const isChanged =
        (await this.endLostLines(manager, state)) || (await this.replacements.restoreReturnedLines(manager, state));
      if (!isChanged) await this.compareWithPlan(manager, state);
    }
  }

  /** Returns a closed date to `draft` and cancels its lines, so that it is ordered again if it reopens. */
  private async closeDate(manager: EntityManager, state: DateState): Promise<void> {
    const { evening } = state;
    const ended = findLostLines(state);
    if (evening.status === 'ordered') {
      await this.queue.cancelQueued(manager, evening);
      await transitionEvening(manager, evening, 'draft', {
        planId: null,
        approvedPlanId: null,
        outdated: null,
        choicesBeforeProposal: null,
        withdrawal: null,
      });
    }
    if (ended.length === 0) return;
    await this.orders.amendOrders(manager, state, { ended }, ['We are closed on this date.']);
    await this.alerts.notifyTeamChanged(manager, evening, ended.map(describeCancellation));
  }

  private async endLostLines(manager: EntityManager, state: DateState): Promise<boolean> {
    const ended = findLostLines(state);
    if (ended.length === 0) return false;
    await this.orders.amendOrders(manager, state, { ended });
    const lost = ended.filter(({ reason }) => reason !== 'closed').map(({ line }) => line);
    await this.replacements.arrangeReplacements(manager, state.site, state.evening, {
      lost,
      causes: ended.map(describeCancellation),
    });
    return true;
  }

  private async compareWithPlan(manager: EntityManager, state: DateState): Promise<void> {
    const { site, date, evening, now } = state;
    const id = evening.approvedPlanId ?? evening.planId;
    const currentPlanDay = id && (await readPlannedDay(manager, id));
    if (!currentPlanDay) return;
    const current = await this.inputs.buildCurrentDayFile(manager, state);
    const diffAgainstCurrent = (planned?: PlannedDay) =>
      planned ? diffDayFiles(planned.dayFile, planned.hires, current) : null;
    const outdated = diffAgainstCurrent(currentPlanDay);
    await this.recordChanges(manager, state, outdated);

    const queued = await this.queue.findQueued(manager, evening);
    if (!outdated || (queued && !BACKGROUND_PURPOSES.includes(queued.purpose))) return;
    const where = { siteId: site.id, date, status: In(['solved', 'failed']), purpose: Not('early' as const) };
    const newest = await manager.findOneOrFail(Plan, {
      select: { id: true, purpose: true, status: true, solvedAt: true },
      where,
      order: { revision: 'DESC' },
    });
    const age = getMinutesBetween(newest.solvedAt ?? now, now);
    if (newest.status === 'failed' && age < RETRY_FAILED_MINUTES) return;
    const unplannedChanges =
      newest.status === 'failed' || newest.id === id
        ? outdated
        : diffAgainstCurrent(await readPlannedDay(manager, newest.id));
    const isAutomatic = evening.status === 'ordered' && site.settings.approval === 'automatic';
    // A proposed review does not replace lost staff at an automatic site. Elsewhere each loss triggers one plan.
    const lost = (isAutomatic && newest.purpose === 'review' ? outdated : unplannedChanges)?.lost ?? [];
    if (lost.length > 0 && (isAutomatic || !queued?.cause))
      return this.replanForLostStaff(manager, state, lost, isAutomatic);
    if (!unplannedChanges || queued || evening.status !== 'ordered' || age < REVIEW_AFTER_MINUTES) return;
    const isAwaitingApproval = evening.planId !== evening.approvedPlanId && newest.purpose !== 'review';
    if (!isAwaitingApproval && isMaterial(unplannedChanges, currentPlanDay))
      await this.queue.enqueue(manager, evening, 'review', SYSTEM_ACTOR);
  }

  /** Stores `outdated`. A line that conflicts with new weekly hours is not cancelled, and raises one alert. */
  private async recordChanges(manager: EntityManager, state: DateState, changes: DayChanges | null): Promise<void> {
    const { site, evening } = state;
    const conflicts = findLinesOutsideAvailability(state).filter(({ replacesLineId }) => replacesLineId === null);
    const lost = [...new Set([...(changes?.lost ?? []), ...conflicts.map(({ interpreterId }) => interpreterId)])];
    const outdated =
      changes || lost.length > 0 ? { visitsAdded: 0, visitsRemoved: 0, gained: [], ...changes, lost } : null;
    if (isDeepStrictEqual(outdated, evening.outdated)) return;
    for (const line of conflicts.filter(({ interpreterId }) => !evening.outdated?.lost.includes(interpreterId))) {
      await this.alerts.notifyRosterConflict(manager, site, line);
    }
    await updateEvening(manager, evening, { outdated });
    const isReview = evening.planId && (await manager.existsBy(Plan, { id: evening.planId, purpose: 'review' }));
    if (!outdated && isReview)
      await this.queue.withdrawProposal(manager, evening, 'The day matches the original plan again.');
  }

  private async replanForLostStaff(
    manager: EntityManager,
    state: DateState,
    ids: string[],
    isAutomatic: boolean,
  ): Promise<void> {
    const { site, evening, roster } = state;
    const { off } = computeStaffing(state);
    const causes = ids.map((id) => {
      const reason = off.get(id);
      const name =
        state.hires.findLast((line) => line.interpreterId === id)?.substitute?.name ?? getInterpreterName(roster, id);
      return reason
        ? `${describeAbsence(name, reason)}.`
        : `${name} is no longer available for all of the planned work.`;
    });
    if (isAutomatic) return this.replacements.arrangeReplacements(manager, site, evening, { isWeakened: true, causes });
    const purpose = EVENING_STATES[evening.status].replanPurpose;
    await this.queue.enqueue(manager, evening, purpose, SYSTEM_ACTOR, { cause: causes.join(' ') });
  }
}

/** Reads the day file and the hires only, because the full result is large. */
async function readPlannedDay(manager: EntityManager, planId: string): Promise<PlannedDay | undefined> {
  const rows = await manager.query<PlannedDay[]>(
    `SELECT day_file AS "dayFile", result -> 'hires' AS hires FROM plan WHERE id = $1 AND result IS NOT NULL`,
    [planId],
  );
  return rows.at(0);
}

function isMaterial({ visitsAdded, visitsRemoved, gained }: DayChanges, { dayFile }: PlannedDay): boolean {
  const visits = dayFile.inpatients.length + dayFile.outpatients.length;
  return gained.length > 0 || visitsAdded + visitsRemoved >= Math.max(1, REVIEW_SHARE * visits);
}
