import { Injectable } from '@nestjs/common';
import type { Request } from 'express';
import { LinkSigner } from '#database';
import { SiteRepository } from '#reference';
import { ApiError, createLinkExpiredError, createInvalidCredentialError } from '../http/api-error.js';
import type { Caller } from './caller.js';
import { InterpreterLinkVerifier } from './interpreter-link-verifier.js';
import { areSecretsEqual } from './secrets.js';
import { readCookie, SESSION_COOKIE } from './session-cookie.js';
import { LoginSessionService } from './login-session-service.js';
import { getEffectiveGrants } from './site-requirements.js';
import { TOKEN_PREFIX, TokenService } from './token-service.js';

type Identity = Omit<Caller, 'address'>;

/** Authenticates a request by its bearer token, or else by its session cookie. */
@Injectable()
export class Authenticator {
  constructor(
    private readonly sessions: LoginSessionService,
    private readonly sites: SiteRepository,
    private readonly tokens: TokenService,
    private readonly links: LinkSigner,
    private readonly interpreterLinks: InterpreterLinkVerifier,
  ) {}

  async authenticate(request: Request): Promise<Identity> {
    const bearer = /^Bearer +(\S+)$/i.exec(request.get('authorization') ?? '')?.[1];
    if (bearer === undefined) return this.authenticateSession(request);
    if (bearer.startsWith(TOKEN_PREFIX)) return this.authenticateToken(bearer);
    return (await this.authenticateOrderLink(bearer)) ?? this.authenticateInterpreterLink(bearer);
  }

  private async authenticateInterpreterLink(token: string): Promise<Identity> {
    const interpreter = await this.interpreterLinks.verifyLink('interpreter', token);
    const kind = interpreter.substituteOn ? 'substitute' : 'interpreter';
    return { actor: `${kind}:${interpreter.interpreterId}`, grants: [], interpreter };
  }

  private async authenticateOrderLink(token: string): Promise<Identity | null> {
    const target = await this.links.verify('order', token);
    if (target === 'invalid') return null;
    if (target === 'expired') throw createLinkExpiredError();
    return { actor: 'agency:link', grants: [], orders: { siteId: target.siteId, id: target.subjectId } };
  }

  private async authenticateToken(secret: string): Promise<Identity> {
    const token = await this.tokens.verify(secret);
    if (!token) throw createInvalidCredentialError();
    const { name, role, siteId, agencyId, ward } = token;
    const actor = `token:${name}`;
    if (role === 'wall') return { actor, grants: [], wallSiteId: siteId ?? undefined };
    if (ward) return { actor: `unit:${name}`, grants: [{ role: 'requester', siteId, ward }] };
    if (role !== 'agency') return { actor, userId: token.issuerId, grants: [{ role, siteId }] };
    if (siteId === null || agencyId === null) throw createInvalidCredentialError();
    return { actor, grants: [], orders: { siteId, agencyId } };
  }

  private async authenticateSession(request: Request): Promise<Identity> {
    const secret = readCookie(request, SESSION_COOKIE);
    const isMutation = request.method !== 'GET' && request.method !== 'HEAD';
    // The pages send this header when they poll, which must not reset the idle timeout.
    const isUserActivity = isMutation || request.get('x-unattended') === undefined;
    const session = secret === null ? null : await this.sessions.resume(secret, isUserActivity);
    if (!session) throw new ApiError('unauthenticated', 'Sign in, or send an API token as Authorization: Bearer.');
    if (isMutation && !areSecretsEqual(request.get('x-csrf-token') ?? '', session.csrfToken)) {
      throw new ApiError('forbidden', 'The header X-CSRF-Token is missing or wrong. Reload the page.');
    }
    return {
      actor: session.user.username,
      userId: session.user.id,
      grants: getEffectiveGrants(session, await this.sites.list()),
      session,
    };
  }
}
