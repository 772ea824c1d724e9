import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager, In, LessThan } from 'typeorm';
import { Clock, getCorrelationId } from '#platform';
import { AuditRow } from '#tables/console';
import { type PageQuery, readPage } from '../http/paging.js';
import type { Actor } from './caller.js';

export interface AuditEvent {
  siteId: string | null;
  /** `noun.verb`, such as `interpreter.update`. */
  action: string;
  subject: string;
  /** Must contain no secret and no patient data. */
  detail?: object;
}

@Injectable()
export class AuditLog {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
  ) {}

  async record({ actor, address }: Actor, auditEvent: AuditEvent, manager = this.dataSource.manager): Promise<void> {
    const context = { at: this.clock.now(), actor, address, correlationId: getCorrelationId() ?? null };
    await manager.insert(AuditRow, { detail: {}, ...auditEvent, ...context });
  }

  read(siteIds: string[] | 'all', query: PageQuery & { actor?: string; action?: string }) {
    return readPage(query, async ({ actor, action, cursor, limit }) => {
      const where = {
        ...(siteIds !== 'all' && { siteId: In(siteIds) }),
        ...(actor && { actor }),
        ...(action && { action }),
        ...(cursor && { id: LessThan(cursor) }),
      };
      const rows = await this.dataSource.manager.find(AuditRow, { where, order: { id: 'DESC' }, take: limit });
      return rows.map((row) => ({ ...row, detail: { ...row.detail } }));
    });
  }

  /** Runs `work` and inserts its audit record in one transaction. */
  runAudited<T>(actor: Actor, auditEvent: AuditEvent, operation: (manager: EntityManager) => Promise<T>): Promise<T> {
    return this.dataSource.transaction(async (manager) => {
      const result = await operation(manager);
      await this.record(actor, auditEvent, manager);
      return result;
    });
  }
}
