import { Controller } from '@nestjs/common';
import type { Grant } from '#api';
import { requireFound } from '../http/api-error.js';
import { type RouteCall, Route } from '../http/route-decorator.js';
import { AuditLog } from './audit-log.js';
import { type Caller, canAdminister, requireRole, hasRole, getAuthorizedSites } from './caller.js';
import { SignInLinkService } from './sign-in-link-service.js';
import { TokenService } from './token-service.js';
import { describeUser, UserService } from './user-service.js';

/** A site administrator manages only users and tokens whose grants are all for their sites, which prevents escalation. */
@Controller()
export class AdministrationController {
  constructor(
    private readonly audit: AuditLog,
    private readonly users: UserService,
    private readonly links: SignInLinkService,
    private readonly tokens: TokenService,
  ) {}

  @Route('GET /users')
  async listUsers({ caller }: RouteCall<'GET /users'>) {
    return { items: (await this.users.list()).filter((user) => canAdminister(caller, user)).map(describeUser) };
  }

  @Route('POST /users')
  async addUser({ caller, body }: RouteCall<'POST /users'>) {
    requireGrantPermission(caller, body.grants);
    const user = await this.users.add(caller, body);
    return { user: describeUser(user), link: await this.links.issueForUser(caller, user) };
  }

  @Route('PATCH /users/:userId')
  async changeUser({ caller, params, body }: RouteCall<'PATCH /users/:userId'>) {
    const user = await this.getManagedUser(caller, params.userId);
    requireGrantPermission(caller, body.grants ?? []);
    return describeUser(await this.users.update(caller, user, body));
  }

  @Route('POST /users/:userId/password-reset')
  async resetPassword({ caller, params }: RouteCall<'POST /users/:userId/password-reset'>) {
    const user = await this.getManagedUser(caller, params.userId);
    await this.users.resetPassword(caller, user);
    return this.links.issueForUser(caller, user);
  }

  @Route('DELETE /users/:userId/second-factor')
  async removeSecondFactor({ caller, params }: RouteCall<'DELETE /users/:userId/second-factor'>) {
    await this.users.setSecondFactor(caller, await this.getManagedUser(caller, params.userId), null);
  }

  @Route('GET /tokens')
  async listTokens({ caller }: RouteCall<'GET /tokens'>) {
    return { items: (await this.tokens.list()).filter(({ siteId }) => hasRole(caller, 'administrator', siteId)) };
  }

  @Route('POST /tokens')
  createToken({ caller, body }: RouteCall<'POST /tokens'>) {
    requireRole(caller, 'administrator', body.siteId);
    return this.tokens.create(caller, body);
  }

  @Route('DELETE /tokens/:tokenId')
  async revokeToken({ caller, params }: RouteCall<'DELETE /tokens/:tokenId'>) {
    const token = await this.tokens.find(params.tokenId);
    await this.tokens.revoke(
      caller,
      requireFound(token && hasRole(caller, 'administrator', token.siteId) ? token : null, 'token'),
    );
  }

  @Route('GET /audit')
  readAudit({ caller, query }: RouteCall<'GET /audit'>) {
    if (query.siteId === undefined) return this.audit.read(getAuthorizedSites(caller, 'administrator'), query);
    requireRole(caller, 'administrator', query.siteId);
    return this.audit.read([query.siteId], query);
  }

  private async getManagedUser(caller: Caller, id: string) {
    const user = await this.users.find({ id });
    return requireFound(user && canAdminister(caller, user) ? user : null, 'user');
  }
}

function requireGrantPermission(caller: Caller, grants: Grant[]): void {
  for (const { siteId } of grants) requireRole(caller, 'administrator', siteId);
}
