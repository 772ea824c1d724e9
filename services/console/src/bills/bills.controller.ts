import { Controller } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import {
  type BillDetail,
  findBill,
  formatDisputesCsv,
  recheckBill,
  reconcileBill,
  removeBill,
  settleFindings,
} from '#bills';
import { BILL_COLUMNS, parseUpload } from '#department-files';
import { Outbox } from '#events';
import { type ImportContext, loadColumnChoices } from '#forecasting-store';
import { Clock } from '#platform';
import { listBills } from '#tables/forecasting';
import { listColumnMeanings } from '#tabular';
import { AuditLog } from '../access/audit-log.js';
import type { Actor } from '../access/caller.js';
import { requireFound } from '../http/api-error.js';
import { type RouteCall, Route } from '../http/route-decorator.js';

@Controller()
export class BillsController {
  constructor(
    private readonly dataSource: DataSource,
    private readonly audit: AuditLog,
    private readonly clock: Clock,
    private readonly outbox: Outbox,
  ) {}

  @Route('POST /sites/:siteId/bills/columns')
  async readColumns({ site, query, body }: RouteCall<'POST /sites/:siteId/bills/columns'>) {
    const rememberedColumns = await loadColumnChoices(this.dataSource.manager, site.id, 'bill');
    const columns = await parseUpload('billColumns', body, query.fileName, { ...query, rememberedColumns });
    return { columns, meanings: listColumnMeanings(BILL_COLUMNS) };
  }

  @Route('POST /sites/:siteId/bills/preview')
  preview({ caller, site, query, body }: RouteCall<'POST /sites/:siteId/bills/preview'>) {
    return reconcileBill(this.dataSource, site, body, query.fileName, {
      ...query,
      ...this.createContext(caller),
      payee: { kind: query.payeeKind, id: query.payeeId },
      dryRun: true,
    });
  }

  @Route('POST /sites/:siteId/bills')
  reconcile({ caller, site, query, body }: RouteCall<'POST /sites/:siteId/bills'>) {
    return reconcileBill(this.dataSource, site, body, query.fileName, {
      ...query,
      ...this.createContext(caller),
      payee: { kind: query.payeeKind, id: query.payeeId },
      alongside: (manager, bill) => this.recordAudit(manager, caller, site.id, 'bill.reconcile', bill),
    });
  }

  @Route('GET /sites/:siteId/bills')
  async list({ site, query }: RouteCall<'GET /sites/:siteId/bills'>) {
    return { items: await listBills(this.dataSource.manager, site.id, query) };
  }

  @Route('GET /sites/:siteId/bills/:billId')
  async read({ site, params }: RouteCall<'GET /sites/:siteId/bills/:billId'>) {
    return requireFound(await findBill(this.dataSource.manager, site.id, params.billId), 'bill');
  }

  @Route('GET /sites/:siteId/bills/:billId/disputes.csv')
  async exportDisputes({ site, params }: RouteCall<'GET /sites/:siteId/bills/:billId/disputes.csv'>) {
    const bill = requireFound(await findBill(this.dataSource.manager, site.id, params.billId), 'bill');
    return { fileName: `disputes-${bill.from}-to-${bill.to}.csv`, content: formatDisputesCsv(bill, site.timeZone) };
  }

  @Route('POST /sites/:siteId/bills/:billId/check')
  async recheck({ caller, site, params }: RouteCall<'POST /sites/:siteId/bills/:billId/check'>) {
    const checked = await recheckBill(this.dataSource, site, params.billId, {
      ...this.createContext(caller),
      alongside: (manager, bill) => this.recordAudit(manager, caller, site.id, 'bill.check', bill),
    });
    return requireFound(checked, 'bill');
  }

  @Route('PUT /sites/:siteId/bills/:billId/settlements')
  settle({ caller, site, params, body }: RouteCall<'PUT /sites/:siteId/bills/:billId/settlements'>) {
    const { findingIds, decision, note } = body;
    const settlement = decision && { decision, note, by: caller.actor, at: this.clock.now().toISOString() };
    return this.dataSource.transaction(async (manager) => {
      const bill = requireFound(await settleFindings(manager, site.id, params.billId, findingIds, settlement), 'bill');
      await this.recordAudit(manager, caller, site.id, 'bill.settle', bill, { decision, findingIds });
      return bill;
    });
  }

  @Route('DELETE /sites/:siteId/bills/:billId')
  async remove({ caller, site, params }: RouteCall<'DELETE /sites/:siteId/bills/:billId'>) {
    await this.dataSource.transaction(async (manager) => {
      const bill = requireFound(await removeBill(manager, site, params.billId, this.createContext(caller)), 'bill');
      await this.recordAudit(manager, caller, site.id, 'bill.remove', bill);
    });
  }

  private createContext({ actor }: Actor): ImportContext {
    return { now: this.clock.now(), actor, outbox: this.outbox };
  }

  private recordAudit(
    manager: EntityManager,
    caller: Actor,
    siteId: string,
    action: string,
    bill: BillDetail,
    extra = {},
  ) {
    const { id, fileName, payeeId, billed, expected } = bill;
    const detail = { fileName, payeeId, billed, expected, ...extra };
    return this.audit.record(caller, { siteId, action, subject: id, detail }, manager);
  }
}
