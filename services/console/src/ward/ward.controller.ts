import { Controller } from '@nestjs/common';
import type { Ward } from '#api';
import { SiteRepository } from '#reference';
import { type Caller, findGrants } from '../access/caller.js';
import { ApiError } from '../http/api-error.js';
import { type RouteCall, Route } from '../http/route-decorator.js';
import { PresentPatientsReader } from './present-patients.reader.js';
import { WardCommands } from './ward.commands.js';
import { WardReader } from './ward.reader.js';
import { isWithinWard, canRequestForWard } from './wards.js';

@Controller()
export class WardController {
  constructor(
    private readonly sites: SiteRepository,
    private readonly wards: WardReader,
    private readonly requests: WardCommands,
    private readonly patients: PresentPatientsReader,
  ) {}

  @Route('GET /wards')
  async list({ caller }: RouteCall<'GET /wards'>) {
    const items = [];
    for (const site of await this.sites.list()) {
      const grants = findGrants(caller, 'requester').filter(({ siteId }) => siteId === null || siteId === site.id);
      const siteWards = grants.some(({ ward }) => !ward) ? await this.wards.listWards(site) : [];
      const grantedWards = grants.flatMap(({ ward }) =>
        ward && !siteWards.some((siteWard) => isWithinWard(siteWard, ward)) ? ward : [],
      );
      items.push(...[...siteWards, ...grantedWards].map((ward) => ({ siteId: site.id, siteName: site.name, ward })));
    }
    return { items };
  }

  @Route('GET /sites/:siteId/ward')
  read({ caller, site, query: { unit, facility, building } }: RouteCall<'GET /sites/:siteId/ward'>) {
    const ward = { unit, facility: facility ?? null, building: building ?? null };
    requireWardAccess(caller, site.id, ward);
    return this.wards.readPage(site, ward);
  }

  @Route('POST /sites/:siteId/ward/requests')
  ask({ caller, site, body }: RouteCall<'POST /sites/:siteId/ward/requests'>) {
    requireWardAccess(caller, site.id, body.ward);
    return this.requests.createRequest(caller, site, body);
  }

  @Route('PUT /sites/:siteId/ward/requests/:requestId')
  end({ caller, params, body }: RouteCall<'PUT /sites/:siteId/ward/requests/:requestId'>) {
    return this.requests.end(caller, params.siteId, params.requestId.toLowerCase(), body.status);
  }

  @Route('POST /sites/:siteId/ward/visits/:visitId/retry')
  retry({ caller, params }: RouteCall<'POST /sites/:siteId/ward/visits/:visitId/retry'>) {
    return this.requests.reportOnVisit(caller, params, { kind: 'patient-back' });
  }

  @Route('PUT /sites/:siteId/ward/visits/:visitId/remote-session')
  recordRemoteSession({ caller, params, body }: RouteCall<'PUT /sites/:siteId/ward/visits/:visitId/remote-session'>) {
    return this.requests.reportOnVisit(caller, params, { kind: 'remote-session', ...body });
  }

  @Route('GET /sites/:siteId/patients')
  async listPatients({ site }: RouteCall<'GET /sites/:siteId/patients'>) {
    return { items: await this.patients.listWithCoverage(site) };
  }
}

function requireWardAccess(caller: Caller, siteId: string, ward: Ward): void {
  if (!canRequestForWard(caller, siteId, ward))
    throw new ApiError('forbidden', 'This needs the requester role for that unit.');
}
