import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager, Not } from 'typeorm';
import type { RouteBody, Grant } from '#api';
import { lockForTransaction } from '#database';
import { Settings } from '#platform';
import { UserRow } from '#tables/console';
import { ApiError, requireFound } from '../http/api-error.js';
import { AuditLog } from './audit-log.js';
import type { Actor } from './caller.js';
import { CredentialRevoker } from './credential-revoker.js';
import { PasswordChecker } from './password-checker.js';
import { hashPassword } from './password-hasher.js';
import { type Claims, hasGroupsOverage, readUserNames, mapGroupsToGrants } from './provider-claims.js';
import { SecondFactorService } from './second-factor-service.js';
import { hashSecret } from './secrets.js';
import { type NewLoginSession, LoginSessionService } from './login-session-service.js';
import { SignInLinkService } from './sign-in-link-service.js';
import { createUserRow, UserService } from './user-service.js';

/** Creates a login session from a password, a link or single sign-on. */
@Injectable()
export class SignInService {
  constructor(
    private readonly dataSource: DataSource,
    private readonly settings: Settings,
    private readonly users: UserService,
    private readonly sessions: LoginSessionService,
    private readonly links: SignInLinkService,
    private readonly passwords: PasswordChecker,
    private readonly secondFactors: SecondFactorService,
    private readonly audit: AuditLog,
    private readonly revoker: CredentialRevoker,
  ) {}

  async signInWithPassword(
    actor: Actor,
    { username, password, code }: RouteBody<'POST /sign-in'>,
  ): Promise<NewLoginSession> {
    const user = await this.users.find({ username });
    const hash = user && !user.disabled ? user.passwordHash : null;
    if (!(await this.passwords.checkPassword(actor, username, password, hash)) || !user) {
      await this.audit.record(actor, { siteId: null, action: 'session.refuse', subject: user?.username ?? 'unknown' });
      throw new ApiError('unauthenticated', 'The username or the password is wrong.');
    }
    const proof = await this.secondFactors.verifyCode(actor, user, code);
    return this.dataSource.transaction((manager) => this.sessions.begin(manager, actor, user, { proof }));
  }

  async signInWithLink(actor: Actor, { token, code }: RouteBody<'POST /sign-in/link'>): Promise<NewLoginSession> {
    const link = await this.links.read('user', token);
    const user = requireFound(await this.users.find({ id: requireFound(link.userId, 'user') }), 'user');
    const proof = link.fromCommandLine ? 'command-line' : await this.secondFactors.verifyCode(actor, user, code);
    return this.dataSource.transaction(async (manager) => {
      await this.links.redeemLink(manager, link);
      return this.sessions.begin(manager, actor, user, { proof, byLink: true });
    });
  }

  async createFirstAdministrator(
    actor: Actor,
    input: RouteBody<'POST /sign-in/first-administrator'>,
  ): Promise<NewLoginSession> {
    const { token, username, name, password } = input;
    const link = await this.links.read('first-administrator', token);
    return this.dataSource.transaction(async (manager) => {
      await this.links.redeemLink(manager, link);
      // Every instance prints a link at start-up, and only one of them may be redeemed.
      await lockForTransaction(manager, 'users');
      if (await manager.exists(UserRow)) throw new ApiError('link-expired', 'This installation is set up. Sign in.');
      const grants = [{ role: 'administrator' as const, siteId: null }];
      const user = await this.users.add({ ...actor, actor: username }, { username, name, grants }, manager);
      user.passwordHash = await hashPassword(password);
      await manager.update(UserRow, { id: user.id }, { passwordHash: user.passwordHash });
      return this.sessions.begin(manager, actor, user, { proof: 'command-line' });
    });
  }

  async signInWithProvider(actor: Actor, claims: Claims): Promise<NewLoginSession> {
    const { grants, whyNone } = mapGroupsToGrants(claims, this.settings.env);
    // The user's groups are unknown, so their stored roles and tokens stay as they are.
    const areGroupsUnknown = hasGroupsOverage(claims, this.settings.env.DRAGOMAN_OIDC_GROUPS_CLAIM);
    // Committed even when the sign-in is refused, so that a revoked role is also revoked in open sessions.
    const user = areGroupsUnknown
      ? null
      : await this.dataSource.transaction((manager) => this.upsertProviderUser(manager, actor, claims, grants));
    if (user && !user.disabled && grants.length > 0) {
      return this.dataSource.transaction((manager) =>
        this.sessions.begin(manager, actor, user, { proof: 'single-sign-on' }),
      );
    }
    const reason = user?.disabled ? 'Your account in Dragoman is disabled.' : whyNone;
    const subject = user?.username ?? `sso:${readUserNames(claims).login}`;
    await this.audit.record(actor, { siteId: null, action: 'session.refuse', subject, detail: { reason } });
    throw new ApiError('forbidden', reason);
  }

  /** Upserts the user by issuer and subject. A username can be reassigned, or match a local account. */
  private async upsertProviderUser(
    manager: EntityManager,
    actor: Actor,
    claims: Claims,
    grants: Grant[],
  ): Promise<UserRow | null> {
    await lockForTransaction(manager, 'users');
    const providerSubject = `${claims.iss} ${claims.sub}`;
    const existingUser = await manager.findOneBy(UserRow, { providerSubject });
    if (!existingUser && grants.length === 0) return null;
    const { login, name } = readUserNames(claims);
    const isTaken = await manager.existsBy(UserRow, {
      username: `sso:${login}`,
      providerSubject: Not(providerSubject),
    });
    const username = isTaken ? `sso:${login}#${hashSecret(providerSubject).slice(0, 8)}` : `sso:${login}`;
    const user = {
      ...(existingUser ?? createUserRow({ username, name, grants })),
      username,
      name,
      grants,
      providerSubject,
    };
    if (isDeepStrictEqual(user, { ...existingUser })) return user;
    await manager.upsert(UserRow, user, ['id']);
    const auditEvent = {
      siteId: null,
      action: existingUser ? 'user.update' : 'user.add',
      subject: username,
      detail: { grants },
    };
    const systemActor = { ...actor, actor: 'system:single-sign-on' };
    await this.audit.record(systemActor, auditEvent, manager);
    await this.revoker.revokeUnauthorized(manager, systemActor, user);
    return user;
  }
}
