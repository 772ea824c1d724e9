import { Controller } from '@nestjs/common';
import { LinkSigner } from '#database';
import { Clock } from '#platform';
import { AgencyRepository, type Interpreter, RosterRepository, interpreterSchema } from '#reference';
import { DAY_MS } from '#time';
import { AuditLog } from '../access/audit-log.js';
import { requireFound, createFieldError } from '../http/api-error.js';
import { addVersion } from '../http/record-version.js';
import { type RouteCall, Route } from '../http/route-decorator.js';
import { DocumentEditor, type DocumentKind } from './document-editor.js';
import { RosterFileService } from './roster-file-service.js';

const LINK_TTL_MS = 7 * DAY_MS;

@Controller()
export class RosterController {
  private readonly interpreters: DocumentKind<Interpreter>;

  constructor(
    private readonly clock: Clock,
    private readonly roster: RosterRepository,
    agencies: AgencyRepository,
    private readonly files: RosterFileService,
    private readonly links: LinkSigner,
    private readonly editor: DocumentEditor,
    private readonly audit: AuditLog,
  ) {
    this.interpreters = {
      noun: 'interpreter',
      schema: interpreterSchema,
      store: roster,
      async check({ siteId, after }, manager) {
        if (
          after?.employment === 'part-time' &&
          after.agencyId !== null &&
          !(await agencies.find(siteId, after.agencyId, manager))
        ) {
          throw createFieldError('agencyId', "Choose one of this site's agencies.");
        }
      },
    };
  }

  @Route('GET /sites/:siteId/interpreters')
  async list({ site }: RouteCall<'GET /sites/:siteId/interpreters'>) {
    return { items: (await this.roster.list(site.id)).map(addVersion) };
  }

  @Route('POST /sites/:siteId/interpreters')
  add(call: RouteCall<'POST /sites/:siteId/interpreters'>) {
    return this.editor.add(this.interpreters, call, call.body);
  }

  @Route('PUT /sites/:siteId/interpreters/:interpreterId')
  update(call: RouteCall<'PUT /sites/:siteId/interpreters/:interpreterId'>) {
    return this.editor.update(this.interpreters, call, call.params.interpreterId, call.body);
  }

  @Route('POST /sites/:siteId/interpreters/:interpreterId/link')
  async link({ caller, site, params }: RouteCall<'POST /sites/:siteId/interpreters/:interpreterId/link'>) {
    const { id } = requireFound(await this.roster.find(site.id, params.interpreterId), 'interpreter');
    const expiresAt = new Date(this.clock.now().getTime() + LINK_TTL_MS);
    await this.audit.record(caller, { siteId: site.id, action: 'interpreter.link', subject: id });
    return {
      url: await this.links.createUrl(
        'interpreter',
        { siteId: site.id, subjectId: id, issuerId: caller.userId },
        expiresAt,
      ),
      expiresAt,
    };
  }

  @Route('POST /sites/:siteId/roster/columns')
  columns(call: RouteCall<'POST /sites/:siteId/roster/columns'>) {
    return this.files.detectColumns(call);
  }

  @Route('POST /sites/:siteId/roster/preview')
  preview(call: RouteCall<'POST /sites/:siteId/roster/preview'>) {
    return this.files.previewImport(call);
  }

  @Route('POST /sites/:siteId/roster/import')
  import(call: RouteCall<'POST /sites/:siteId/roster/import'>) {
    return this.files.importFile(call);
  }

  @Route('GET /sites/:siteId/roster.csv')
  async exportCsv({ site }: RouteCall<'GET /sites/:siteId/roster.csv'>) {
    return { fileName: `roster-${site.id}.csv`, content: await this.files.exportCsv(site.id) };
  }

  @Route('GET /sites/:siteId/roster.xlsx')
  async exportWorkbook({ site }: RouteCall<'GET /sites/:siteId/roster.xlsx'>) {
    return { fileName: `roster-${site.id}.xlsx`, content: await this.files.exportWorkbook(site.id) };
  }
}
