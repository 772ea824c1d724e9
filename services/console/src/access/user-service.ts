import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager, Not } from 'typeorm';
import type { Grant, NewUser, User } from '#api';
import { lockForTransaction } from '#database';
import { InputError } from '#input';
import { SiteRepository } from '#reference';
import { type SecondFactor, LoginSessionRow, SignInLinkRow, UserRow } from '#tables/console';
import { computeVersion, requireCurrentVersion } from '../http/record-version.js';
import { AuditLog } from './audit-log.js';
import { type Actor, hasRole, type LoginSessionContext } from './caller.js';
import { CredentialRevoker } from './credential-revoker.js';

type EditableFields = Pick<UserRow, 'name' | 'grants' | 'disabled'>;
export type UserChanges = Partial<EditableFields> & { version?: string };

const pickEditableFields = ({ name, grants, disabled }: EditableFields) => ({ name, grants, disabled });

export function describeUser({ passwordHash, secondFactor, providerSubject, ...user }: UserRow) {
  return {
    ...user,
    version: computeVersion(pickEditableFields(user)),
    hasPassword: passwordHash !== null,
    hasSecondFactor: secondFactor !== null,
    singleSignOn: providerSubject !== null,
  } satisfies Record<keyof User, unknown>;
}

/** Rejects a single sign-on user, whose local credential would outlive their account at the provider. */
export function requireLocalAccount({ username, providerSubject }: UserRow): void {
  if (providerSubject !== null)
    throw new InputError(`the user ${username} signs in at the identity provider; change that there`);
}

export function createUserRow(input: NewUser): UserRow {
  const unset = { passwordHash: null, secondFactor: null, providerSubject: null, lastSignInAt: null };
  return { id: randomUUID(), ...input, ...unset, disabled: false };
}

/** Manages user accounts. The caller must check authorization. */
@Injectable()
export class UserService {
  constructor(
    private readonly dataSource: DataSource,
    private readonly sites: SiteRepository,
    private readonly audit: AuditLog,
    private readonly revoker: CredentialRevoker,
  ) {}

  list(): Promise<UserRow[]> {
    return this.dataSource.manager.find(UserRow, { order: { username: 'ASC' } });
  }

  find(where: { id: string } | { username: string }): Promise<UserRow | null> {
    return this.dataSource.manager.findOneBy(UserRow, where);
  }

  async add(
    actor: Actor,
    { username, name, grants }: NewUser,
    outerManager = this.dataSource.manager,
  ): Promise<UserRow> {
    return outerManager.transaction(async (manager) => {
      await lockForTransaction(manager, 'users');
      await this.checkSites(grants, manager);
      if (await manager.existsBy(UserRow, { username })) throw new InputError(`the username ${username} is taken`);
      const user = createUserRow({ username, name, grants });
      await manager.insert(UserRow, user);
      await this.audit.record(
        actor,
        { siteId: null, action: 'user.add', subject: username, detail: { grants } },
        manager,
      );
      return user;
    });
  }

  async update(actor: Actor, user: UserRow, { version, ...changes }: UserChanges): Promise<UserRow> {
    const { id, username } = user;
    if (changes.grants ?? changes.name) requireLocalAccount(user);
    return this.audit.runAudited(
      actor,
      { siteId: null, action: 'user.update', subject: username, detail: changes },
      async (manager) => {
        await lockForTransaction(manager, 'users');
        const before = pickEditableFields(await manager.findOneByOrFail(UserRow, { id }));
        requireCurrentVersion('user', version, before, { ...before, ...changes });
        await this.checkSites(changes.grants ?? [], manager);
        const hadAdministrator = await hasAdministrator(manager);
        await manager.update(UserRow, { id }, { id, ...changes });
        if (hadAdministrator && !(await hasAdministrator(manager))) {
          throw new InputError(`the user ${username} is the last administrator of every site; add another first`);
        }
        if (changes.disabled) await revokeSessionsAndLinks(manager, id);
        const updated = await manager.findOneByOrFail(UserRow, { id });
        await this.revoker.revokeUnauthorized(manager, actor, updated);
        return updated;
      },
    );
  }

  /** Ends the user's other sessions. */
  setPasswordHash(actor: Actor, { row, user }: LoginSessionContext, passwordHash: string): Promise<void> {
    return this.audit.runAudited(
      actor,
      { siteId: null, action: 'password.set', subject: user.username },
      async (manager) => {
        await manager.update(UserRow, { id: user.id }, { passwordHash });
        await manager.update(LoginSessionRow, { digest: row.digest }, { byLink: false });
        await revokeSessionsAndLinks(manager, user.id, row.digest);
      },
    );
  }

  async resetPassword(actor: Actor, user: UserRow): Promise<void> {
    const { id, username, disabled } = user;
    requireLocalAccount(user);
    if (disabled) throw new InputError(`the user ${username} is disabled; enable them first`);
    await this.audit.runAudited(
      actor,
      { siteId: null, action: 'password.reset', subject: username },
      async (manager) => {
        await manager.update(UserRow, { id }, { passwordHash: null });
        await revokeSessionsAndLinks(manager, id);
      },
    );
  }

  /** Ends the user's sessions except `currentSession`, whose `proof` is updated to match. */
  setSecondFactor(
    actor: Actor,
    user: UserRow,
    secondFactor: SecondFactor | null,
    currentSession?: LoginSessionRow,
  ): Promise<void> {
    const action = secondFactor ? 'second-factor.set' : 'second-factor.remove';
    return this.audit.runAudited(actor, { siteId: null, action, subject: user.username }, async (manager) => {
      await manager.update(UserRow, { id: user.id }, { secondFactor });
      await revokeSessionsAndLinks(manager, user.id, currentSession?.digest);
      if (!currentSession) return;
      const proof =
        currentSession.proof === 'command-line' ? currentSession.proof : secondFactor ? 'second-factor' : 'password';
      await manager.update(LoginSessionRow, { digest: currentSession.digest }, { proof, pendingSecret: null });
    });
  }

  private async checkSites(grants: Grant[], manager: EntityManager): Promise<void> {
    for (const { siteId } of grants) if (siteId !== null) await this.sites.get(siteId, manager);
  }
}

async function hasAdministrator(manager: EntityManager): Promise<boolean> {
  return (await manager.findBy(UserRow, { disabled: false })).some((user) => hasRole(user, 'administrator', null));
}

export async function revokeSessionsAndLinks(
  manager: EntityManager,
  userId: string,
  keptSessionDigest = '',
): Promise<void> {
  await manager.delete(LoginSessionRow, { userId, digest: Not(keptSessionDigest) });
  await manager.delete(SignInLinkRow, { userId });
}
