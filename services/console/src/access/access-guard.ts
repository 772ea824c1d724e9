import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { Request, Response } from 'express';
import { type Access, type RouteKey, ROUTES } from '#api';
import { SiteRepository } from '#reference';
import { ApiError, requireFound } from '../http/api-error.js';
import { readParams } from '../http/request.reader.js';
import { OUTSIDE_API, ROUTE_KEY } from '../http/route-decorator.js';
import { Authenticator } from './authenticator.js';
import { type Caller, requireRole, describeRole, getAuthorizedSites } from './caller.js';

/** Denies by default. A handler is reachable only under its route's `access` rule in the contract. */
@Injectable()
export class AccessGuard implements CanActivate {
  constructor(
    private readonly reflector: Reflector,
    private readonly authenticator: Authenticator,
    private readonly sites: SiteRepository,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const key = this.reflector.get<RouteKey | undefined>(ROUTE_KEY, context.getHandler());
    if (!key) return this.reflector.get<true | undefined>(OUTSIDE_API, context.getClass()) === true;
    const request = context.switchToHttp().getRequest<Request>();
    const { locals } = context.switchToHttp().getResponse<Response>();
    locals.route = key;

    const { access } = ROUTES[key];
    const identity =
      access === 'anyone' ? { actor: 'anonymous', grants: [] } : await this.authenticator.authenticate(request);
    const caller: Caller = { ...identity, address: request.ip ?? null };
    // Checked before the site is looked up, so that the response does not reveal which sites exist.
    requireAccess(caller, access, request.params.siteId as string | undefined);
    const { siteId } = readParams(request);
    locals.caller = caller;
    if (siteId !== undefined) locals.site = requireFound(await this.sites.find(siteId), 'site');
    return true;
  }
}

function requireAccess(caller: Caller, access: Access, siteId: string | undefined): void {
  const requireCredential = (credential: unknown, description: string) => {
    if (!credential) throw new ApiError('forbidden', `This needs ${description}.`);
  };
  switch (access) {
    case 'anyone':
      return;
    case 'user':
      return requireCredential(caller.session, 'a signed-in user');
    case 'interpreter':
      return requireCredential(caller.interpreter, "an interpreter's link");
    case 'agency':
      return requireCredential(caller.orders, "an agency's token or an order's link");
    case 'wall':
      return requireCredential(caller.wallSiteId, "a wall display's link");
    default:
      if (siteId !== undefined) return requireRole(caller, access, siteId);
      return requireCredential(getAuthorizedSites(caller, access).length > 0, describeRole(access));
  }
}
