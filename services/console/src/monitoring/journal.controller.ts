import { Controller } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { RouteResponse } from '#api';
import { Keyring } from '#database';
import { decodeBytes } from '#hl7';
import { Clock } from '#platform';
import {
  countIgnoredMessages,
  countJournalEntries,
  findEncryptedJournalBody,
  findJournalEntry,
  listLanguageReviews,
  searchJournal,
} from '#tables/ingest';
import { AuditLog } from '../access/audit-log.js';
import { AuditedCommands } from '../access/audited.commands.js';
import { ApiError, requireFound } from '../http/api-error.js';
import { readPage } from '../http/paging.js';
import { type RouteCall, Route } from '../http/route-decorator.js';

@Controller()
export class JournalController {
  constructor(
    private readonly dataSource: DataSource,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    private readonly audit: AuditLog,
    private readonly commands: AuditedCommands,
  ) {}

  @Route('GET /sites/:siteId/journal')
  search({ site, query }: RouteCall<'GET /sites/:siteId/journal'>) {
    return readPage(query, ({ warned, ...search }) =>
      searchJournal(this.dataSource.manager, site.id, { ...search, hasWarnings: warned !== undefined }),
    );
  }

  @Route('GET /sites/:siteId/ignored-messages')
  async countIgnored({ site }: RouteCall<'GET /sites/:siteId/ignored-messages'>) {
    return { items: await countIgnoredMessages(this.dataSource.manager, site.id, this.clock.now()) };
  }

  @Route('GET /sites/:siteId/journal/:journalId')
  read({ params: { siteId, journalId } }: RouteCall<'GET /sites/:siteId/journal/:journalId'>) {
    return this.getEntry(siteId, journalId);
  }

  @Route('GET /sites/:siteId/journal/:journalId/raw')
  async readRaw({ caller, params: { siteId, journalId } }: RouteCall<'GET /sites/:siteId/journal/:journalId/raw'>) {
    const entry = await this.getEntry(siteId, journalId);
    // Audited first, so that the message is not returned if the audit insert fails.
    await this.audit.record(caller, { siteId, action: 'journal.view', subject: entry.id });
    const encrypted = requireFound(await findEncryptedJournalBody(this.dataSource.manager, entry.id), 'message');
    return { text: decodeBytes(await this.keyring.decrypt(encrypted), entry.characterSet) };
  }

  @Route('POST /sites/:siteId/journal/reprocess')
  async reprocess({ caller, site, body }: RouteCall<'POST /sites/:siteId/journal/reprocess'>) {
    const journalIds = [...new Set(body.journalIds)];
    if ((await countJournalEntries(this.dataSource.manager, site.id, journalIds)) !== journalIds.length) {
      throw new ApiError('not-found', "Not all of these messages are in this site's journal.");
    }
    const auditTarget = {
      siteId: site.id,
      subject: journalIds.length === 1 ? journalIds[0] : `${journalIds.length} messages`,
    };
    const { status, value } = await this.commands.send(caller, auditTarget, 'journal.reprocess', {
      journalIds,
      by: caller.actor,
    });
    return { status, counts: (value ?? null) as RouteResponse<'POST /sites/:siteId/journal/reprocess'>['counts'] };
  }

  @Route('GET /sites/:siteId/language-reviews')
  async listReviews({ site }: RouteCall<'GET /sites/:siteId/language-reviews'>) {
    return { items: await listLanguageReviews(this.dataSource.manager, site.id) };
  }

  @Route('POST /sites/:siteId/language-reviews')
  mapLanguage({ caller, site, body }: RouteCall<'POST /sites/:siteId/language-reviews'>) {
    return this.commands.send(caller, { siteId: site.id, subject: body.value }, 'language.map', {
      ...body,
      by: caller.actor,
    });
  }

  private async getEntry(siteId: string, id: string) {
    return requireFound(await findJournalEntry(this.dataSource.manager, siteId, id), 'message');
  }
}
