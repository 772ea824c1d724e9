import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource, type EntityManager, LessThan, MoreThan } from 'typeorm';
import { Clock, JobScheduler } from '#platform';
import {
  InterpreterProofRow,
  LoginSessionRow,
  SignInAttemptRow,
  SignInLinkRow,
  type SignInProof,
  UserRow,
} from '#tables/console';
import { MINUTE_MS } from '#time';
import { AuditLog } from './audit-log.js';
import type { Actor, LoginSessionContext } from './caller.js';
import { CredentialRevoker } from './credential-revoker.js';
import { hashSecret, generateSecret } from './secrets.js';

const IDLE_TIMEOUT_MS = 120 * MINUTE_MS;
const MAX_SESSION_AGE_MS = 24 * 60 * MINUTE_MS;

export type NewLoginSession = LoginSessionContext & { secret: string };

/** Derived from the cookie, which a page of another origin cannot read. */
const deriveCsrfToken = (secret: string) => hashSecret(`csrf:${secret}`);

@Injectable()
export class LoginSessionService implements OnModuleInit {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly jobs: JobScheduler,
    private readonly audit: AuditLog,
    private readonly revoker: CredentialRevoker,
  ) {}

  onModuleInit(): void {
    this.jobs.schedule('forget expired credentials', 10 * MINUTE_MS, async () => {
      for (const table of [LoginSessionRow, SignInLinkRow, SignInAttemptRow, InterpreterProofRow]) {
        await this.dataSource.manager.delete(table, { expiresAt: LessThan(this.clock.now()) });
      }
      await this.revoker.revokeForAllUsers();
    });
  }

  async begin(
    manager: EntityManager,
    { address }: Actor,
    user: UserRow,
    { proof, byLink = false }: { proof: SignInProof; byLink?: boolean },
  ): Promise<NewLoginSession> {
    const secret = generateSecret();
    const now = this.clock.now();
    const expiresAt = new Date(now.getTime() + MAX_SESSION_AGE_MS);
    const row = {
      digest: hashSecret(secret),
      userId: user.id,
      byLink,
      proof,
      pendingSecret: null,
      lastUsedAt: now,
      expiresAt,
    };
    await manager.insert(LoginSessionRow, row);
    await manager.update(UserRow, { id: user.id }, { lastSignInAt: now });
    const auditEvent = {
      siteId: null,
      action: 'session.begin',
      subject: user.username,
      detail: { by: byLink ? 'link' : proof, proof },
    };
    await this.audit.record({ actor: user.username, address }, auditEvent, manager);
    return { secret, row, user: { ...user, lastSignInAt: now }, csrfToken: deriveCsrfToken(secret) };
  }

  /** The user is read afresh each time, so a change of roles holds from the next request. */
  async resume(secret: string, isUserActivity = true): Promise<LoginSessionContext | null> {
    const { manager } = this.dataSource;
    const now = this.clock.now();
    const digest = hashSecret(secret);
    const lastUsedAt = MoreThan(new Date(now.getTime() - IDLE_TIMEOUT_MS));
    const row = await manager.findOneBy(LoginSessionRow, { digest, lastUsedAt, expiresAt: MoreThan(now) });
    const user = row && (await manager.findOneBy(UserRow, { id: row.userId, disabled: false }));
    if (!row || !user) return null;
    if (isUserActivity && now.getTime() - row.lastUsedAt.getTime() > MINUTE_MS)
      await manager.update(LoginSessionRow, { digest }, { lastUsedAt: now });
    return { row, user, csrfToken: deriveCsrfToken(secret) };
  }

  async end(actor: Actor, { row, user }: LoginSessionContext): Promise<void> {
    const auditEvent = { siteId: null, action: 'session.end', subject: user.username };
    await this.audit.runAudited(actor, auditEvent, (manager) =>
      manager.delete(LoginSessionRow, { digest: row.digest }),
    );
  }
}
