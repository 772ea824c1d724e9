import { randomUUID } from 'node:crypto';
import { Controller } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { Adjustment } from '#billing';
import { Clock } from '#platform';
import { AgencyRepository, RosterRepository, type Site } from '#reference';
import { isPartTimer } from '#staffing';
import { listAdjustments, PayAdjustmentRow } from '#tables/console';
import { toLocalDate } from '#time';
import { AuditLog } from '../access/audit-log.js';
import { ApiError, createFieldError } from '../http/api-error.js';
import { type RouteCall, Route } from '../http/route-decorator.js';

const INPUT_KEYS = ['date', 'payee', 'payeeId', 'amount', 'reason'] as const;

@Controller()
export class AdjustmentsController {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly agencies: AgencyRepository,
    private readonly roster: RosterRepository,
    private readonly audit: AuditLog,
  ) {}

  @Route('GET /sites/:siteId/reports/adjustments')
  async list({ site, query }: RouteCall<'GET /sites/:siteId/reports/adjustments'>) {
    return { items: await listAdjustments(this.dataSource.manager, site.id, query) };
  }

  @Route('POST /sites/:siteId/reports/adjustments')
  async create({ site, caller, body }: RouteCall<'POST /sites/:siteId/reports/adjustments'>) {
    const { key, ...input } = body;
    const [id, siteId, createdAt] = [randomUUID(), site.id, this.clock.now()];
    if (input.date > toLocalDate(createdAt, site.timeZone))
      throw createFieldError('date', 'An adjustment cannot be dated in the future. Choose today or an earlier date.');
    const payeeName = (await this.listPayees(site, input.payee)).find((payee) => payee.id === input.payeeId)?.name;
    if (payeeName === undefined)
      throw createFieldError('payeeId', `This site has no ${input.payee} with the id "${input.payeeId}".`);

    const row = { id, siteId, key: key ?? null, ...input, payeeName, createdBy: caller.actor, createdAt };
    return this.dataSource.transaction(async (manager) => {
      await manager
        .createQueryBuilder()
        .insert()
        .into(PayAdjustmentRow)
        .values({ ...row })
        .orIgnore()
        .execute();
      const stored = await manager.findOneByOrFail(PayAdjustmentRow, key === undefined ? { id } : { siteId, key });
      if (INPUT_KEYS.some((name) => stored[name] !== input[name])) {
        throw new ApiError('conflict', 'A different adjustment was already saved with this key. Check the list first.');
      }
      const action = stored.id === id ? 'adjustment.create' : 'adjustment.repeat';
      await this.audit.record(caller, { siteId, action, subject: stored.id, detail: input }, manager);
      return stored;
    });
  }

  private async listPayees(site: Site, payee: Adjustment['payee']): Promise<{ id: string; name: string }[]> {
    if (payee === 'vendor') return site.settings.vendors;
    if (payee === 'agency') return this.agencies.list(site.id);
    return (await this.roster.list(site.id)).filter((person) => isPartTimer(person) && person.agencyId === null);
  }
}
