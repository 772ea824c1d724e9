import { Controller } from '@nestjs/common';
import { AgencyRepository, type Agency, RosterRepository, agencySchema } from '#reference';
import { addVersion } from '../http/record-version.js';
import { type RouteCall, Route } from '../http/route-decorator.js';
import { checkAgencyRemoval } from './agency-removal.js';
import { DocumentEditor, type DocumentKind } from './document-editor.js';

@Controller()
export class AgenciesController {
  private readonly kind: DocumentKind<Agency>;

  constructor(
    private readonly agencies: AgencyRepository,
    private readonly editor: DocumentEditor,
    roster: RosterRepository,
  ) {
    this.kind = {
      noun: 'agency',
      schema: agencySchema,
      store: agencies,
      async check({ siteId, before, after }, manager) {
        if (before && !after) await checkAgencyRemoval(manager, roster, siteId, before);
      },
    };
  }

  @Route('GET /sites/:siteId/agencies')
  async list({ site }: RouteCall<'GET /sites/:siteId/agencies'>) {
    return { items: (await this.agencies.list(site.id)).map(addVersion) };
  }

  @Route('POST /sites/:siteId/agencies')
  add(call: RouteCall<'POST /sites/:siteId/agencies'>) {
    return this.editor.add(this.kind, call, call.body);
  }

  @Route('PUT /sites/:siteId/agencies/:agencyId')
  update(call: RouteCall<'PUT /sites/:siteId/agencies/:agencyId'>) {
    return this.editor.update(this.kind, call, call.params.agencyId, call.body);
  }

  @Route('DELETE /sites/:siteId/agencies/:agencyId')
  remove(call: RouteCall<'DELETE /sites/:siteId/agencies/:agencyId'>) {
    return this.editor.remove(this.kind, call, call.params.agencyId);
  }
}
