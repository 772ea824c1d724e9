import { Controller } from '@nestjs/common';
import { Settings } from '#platform';
import { SiteRepository } from '#reference';
import { renderQrCode } from '../access/qr-code.js';
import { TokenService } from '../access/token-service.js';
import { requireFound } from '../http/api-error.js';
import { type RouteCall, Route } from '../http/route-decorator.js';
import { WallReader } from './wall.reader.js';

/** The links of units and wall displays. Each is a token that opens one page. */
@Controller()
export class LinksController {
  constructor(
    private readonly settings: Settings,
    private readonly sites: SiteRepository,
    private readonly tokens: TokenService,
    private readonly wall: WallReader,
  ) {}

  @Route('GET /sites/:siteId/links')
  async list({ site }: RouteCall<'GET /sites/:siteId/links'>) {
    return { items: await this.listLinks(site.id) };
  }

  @Route('POST /sites/:siteId/links')
  async create({ caller, site, body }: RouteCall<'POST /sites/:siteId/links'>) {
    const role = body.ward ? 'requester' : 'wall';
    const { token, secret } = await this.tokens.create(caller, {
      ...body,
      role,
      siteId: site.id,
      agencyId: null,
      expiresInDays: null,
    });
    const url = `${this.settings.publicUrl}/${body.ward ? 'unit' : 'wall'}/${secret}`;
    return { link: token, url, qrCode: await renderQrCode(url) };
  }

  @Route('DELETE /sites/:siteId/links/:tokenId')
  async revoke({ caller, site, params }: RouteCall<'DELETE /sites/:siteId/links/:tokenId'>) {
    const link = (await this.listLinks(site.id)).find(({ id }) => id === params.tokenId.toLowerCase());
    await this.tokens.revoke(caller, requireFound(link, 'link'));
  }

  @Route('GET /wall')
  async readWall({ caller }: RouteCall<'GET /wall'>) {
    return this.wall.read(await this.sites.get(requireFound(caller.wallSiteId, 'site')));
  }

  private async listLinks(siteId: string) {
    return (await this.tokens.list()).filter(
      (token) => token.siteId === siteId && (token.role === 'wall' || token.ward),
    );
  }
}
