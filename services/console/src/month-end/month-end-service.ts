import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import type { MonthEnd, Timesheets } from '#api';
import { compareEntries, type PeriodAdjustments, type PeriodFigures } from '#billing';
import { Clock } from '#platform';
import type { Site } from '#reference';
import { ClosedMonthRow } from '#tables/console';
import { hasBills } from '#tables/forecasting';
import { addMonths, type DateRange, formatMonth, getMonthRange, isInDateRange, toLocalDate, toMonth } from '#time';
import { AuditLog } from '../access/audit-log.js';
import type { Actor } from '../access/caller.js';
import { ApiError } from '../http/api-error.js';
import { readOpenItems } from './open-items.js';
import { type PeriodContext, readAdjustments, readPeriod } from './period.reader.js';

function describeClosedMonth({ month, closedAt, closedBy, figures, adjustments }: ClosedMonthRow): MonthEnd {
  const closure = { status: 'closed', closedAt: closedAt.toISOString(), closedBy } as const;
  return { month, ...getMonthRange(month), ...closure, openItems: [], chargeback: figures.chargeback, adjustments };
}

function hasEnded({ site, now }: PeriodContext, month: string): boolean {
  return month < toMonth(toLocalDate(now, site.timeZone));
}

async function readOpenMonth(context: PeriodContext, month: string) {
  const { ledgers, figures } = await readPeriod(context, getMonthRange(month));
  const openItems = await readOpenItems(context, month, ledgers, figures);
  return { figures, openItems, adjustments: await readAdjustments(context, month) };
}

@Injectable()
export class MonthEndService {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly audit: AuditLog,
  ) {}

  /** A site uses month end once it has turned it on, set a cost center, checked a bill or closed a month. */
  async isInUse({ id: siteId, settings }: Site): Promise<boolean> {
    if (settings.monthEnd || settings.units.some(({ costCenter }) => costCenter !== null)) return true;
    const { manager } = this.dataSource;
    return (await hasBills(manager, siteId)) || manager.existsBy(ClosedMonthRow, { siteId });
  }

  readMonth(site: Site, month: string): Promise<MonthEnd> {
    return this.readSnapshot(site, async (context) => {
      const closed = await context.manager.findOneBy(ClosedMonthRow, { siteId: site.id, month });
      if (closed) return describeClosedMonth(closed);
      const { figures, ...open } = await readOpenMonth(context, month);
      const status = hasEnded(context, month) ? 'open' : 'in-progress';
      const closure = { status, closedAt: null, closedBy: null } as const;
      return { month, ...getMonthRange(month), ...closure, chargeback: figures.chargeback, ...open };
    });
  }

  /** Dates in a closed month come from its fixed figures. A month's adjustments are posted on its last day. */
  readTimesheets(site: Site, { from, to }: DateRange): Promise<Timesheets> {
    return this.readSnapshot(site, async (context) => {
      const items: PeriodFigures['timesheets'] = [];
      const adjustments: PeriodAdjustments['timesheets'] = [];
      for (let month = toMonth(from); month <= toMonth(to); month = addMonths(month, 1)) {
        const days = getMonthRange(month);
        const range = { from: from > days.from ? from : days.from, to: to < days.to ? to : days.to };
        const closed = await context.manager.findOneBy(ClosedMonthRow, { siteId: site.id, month });
        const { figures } = closed ?? (await readPeriod(context, range));
        items.push(...figures.timesheets.filter(({ date }) => isInDateRange({ from, to }, date)));
        if (range.to !== days.to) continue;
        adjustments.push(...(closed?.adjustments ?? (await readAdjustments(context, month))).timesheets);
      }
      return { items: items.sort(compareEntries), adjustments };
    });
  }

  /** Idempotent: a month that is already closed is returned as it is. */
  closeMonth(actor: Actor, site: Site, month: string, { acceptOpenItems = false }): Promise<MonthEnd> {
    return this.dataSource.transaction(async (manager) => {
      // One lock for all months of the site, so that two of them cannot post the same adjustment.
      await manager.query('SELECT pg_advisory_xact_lock(hashtext($1))', [`close month ${site.id}`]);
      const closed = await manager.findOneBy(ClosedMonthRow, { siteId: site.id, month });
      const recordAudit = (detail: object) =>
        this.audit.record(actor, { siteId: site.id, action: 'month.close', subject: month, detail }, manager);
      if (closed) {
        await recordAudit({ alreadyClosed: true });
        return describeClosedMonth(closed);
      }

      const context = this.createContext(manager, site);
      const name = formatMonth(month);
      if (!hasEnded(context, month)) throw new ApiError('conflict', `${name} cannot be closed until it has ended.`);
      const { figures, openItems, adjustments } = await readOpenMonth(context, month);
      if (openItems.length > 0 && !acceptOpenItems) {
        const messages = openItems.map(({ message }) => message).join(' ');
        throw new ApiError('conflict', `${name} has open items. ${messages} Or accept them, and close it as it is.`);
      }
      const row: ClosedMonthRow = {
        ...{ siteId: site.id, month, closedAt: context.now, closedBy: actor.actor, figures, adjustments },
        units: site.settings.units.filter(({ costCenter }) => costCenter !== null),
      };
      await manager.insert(ClosedMonthRow, row);
      const openCounts = Object.fromEntries(openItems.map(({ kind, count }) => [kind, count]));
      await recordAudit({ total: figures.chargeback.total, openItems: openCounts });
      return describeClosedMonth(row);
    });
  }

  private createContext(manager: EntityManager, site: Site): PeriodContext {
    return { manager, site, now: this.clock.now() };
  }

  private readSnapshot<Result>(site: Site, read: (context: PeriodContext) => Promise<Result>): Promise<Result> {
    return this.dataSource.transaction('REPEATABLE READ', (manager) => read(this.createContext(manager, site)));
  }
}

/** Creates the service for CLI commands, which have no Nest container. */
export function createMonthEndService({
  dataSource,
  clock,
}: {
  dataSource: DataSource;
  clock: Clock;
}): MonthEndService {
  return new MonthEndService(dataSource, clock, new AuditLog(dataSource, clock));
}
