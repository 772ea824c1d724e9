import { Controller } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { DeadLetterRepository } from '#events';
import { AuditLog } from '../access/audit-log.js';
import type { Caller } from '../access/caller.js';
import { requireFound } from '../http/api-error.js';
import { readPage } from '../http/paging.js';
import { type RouteCall, Route } from '../http/route-decorator.js';
import { DeadLettersReader } from './dead-letters.reader.js';

@Controller()
export class DeadLettersController {
  constructor(
    private readonly reader: DeadLettersReader,
    private readonly deadLetters: DeadLetterRepository,
    private readonly audit: AuditLog,
  ) {}

  @Route('GET /dead-letters')
  list({ caller, query }: RouteCall<'GET /dead-letters'>) {
    return readPage(query, ({ cursor, limit }) => this.reader.listBefore(caller, cursor, limit));
  }

  @Route('POST /dead-letters/:deadLetterId/retry')
  retry({ caller, params }: RouteCall<'POST /dead-letters/:deadLetterId/retry'>) {
    return this.applyAction(caller, params.deadLetterId, 'retry', (id, manager) => this.deadLetters.retry(id, manager));
  }

  @Route('DELETE /dead-letters/:deadLetterId')
  discard({ caller, params }: RouteCall<'DELETE /dead-letters/:deadLetterId'>) {
    return this.applyAction(caller, params.deadLetterId, 'discard', (id, manager) =>
      this.deadLetters.discard(id, manager),
    );
  }

  private async applyAction(
    caller: Caller,
    deadLetterId: string,
    verb: string,
    operation: (id: string, manager: EntityManager) => Promise<unknown>,
  ): Promise<void> {
    const { id, siteId, consumer, type } = requireFound(await this.reader.find(caller, deadLetterId), 'dead letter');
    const auditEvent = { siteId, action: `dead-letter.${verb}`, subject: id, detail: { consumer, type } };
    await this.audit.runAudited(caller, auditEvent, (manager) => operation(id, manager));
  }
}
