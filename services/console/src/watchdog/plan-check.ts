import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Clock } from '#platform';
import { AgencyRepository, isOpenOn, RosterRepository, type StoredSite } from '#reference';
import { getClosingTime, getCutOffTime, hasSupply, getNextOpenDay } from '#staffing';
import { findEvening } from '#tables/optimizer';
import { toLocalDate, addMinutes } from '#time';
import type { Condition, OnsetLookup } from './condition.js';

const GRACE_MINUTES = 15;

/** Detects an overdue order when the optimizer, which normally raises that alert, is down. */
@Injectable()
export class PlanCheck {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly roster: RosterRepository,
    private readonly agencies: AgencyRepository,
  ) {}

  async detectConditions(site: StoredSite, getOnset: OnsetLookup): Promise<Condition[]> {
    return (await this.listOverdueDates(site))
      .filter(({ date, isReported }) => !isReported || getOnset(site.id, `no-plan:${date}`))
      .map(({ date }) => ({
        siteId: site.id,
        key: `no-plan:${date}`,
        audience: 'coordinator',
        summary: `No plan has gone out for ${date}`,
        detail: `The cut-off has passed and no order was sent. Ask IT to check the optimizer, or to run: dragoman evening --date ${date}`,
      }));
  }

  async listOverdueDates(site: StoredSite): Promise<{ date: string; isReported: boolean }[]> {
    const now = this.clock.now();
    const today = toLocalDate(now, site.timeZone);
    const dueBy = addMinutes(now, -(GRACE_MINUTES + site.settings.solveSeconds / 60));
    const overdue = [];
    for (const date of [today, getNextOpenDay(site, today)]) {
      const cutOff = getCutOffTime(site, date);
      if (!isOpenOn(site, date) || getClosingTime(site, date) <= now || cutOff < site.createdAt || cutOff > dueBy)
        continue;
      const evening = await findEvening(this.dataSource.manager, site.id, date);
      // The site had no roster at today's cut-off, so the optimizer never orders today by itself.
      if (date === today && evening?.status === 'draft' && evening.postponedUntil && !evening.overdue) continue;
      const deferredUntil = evening?.status === 'held' ? evening.sendAt : evening?.postponedUntil;
      if (evening?.status === 'ordered' || (deferredUntil && deferredUntil > dueBy)) continue;
      if (hasSupply(await this.roster.list(site.id), await this.agencies.list(site.id)))
        overdue.push({ date, isReported: !!evening?.overdue });
    }
    return overdue;
  }
}
