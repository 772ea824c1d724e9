import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager, IsNull, MoreThan, Not } from 'typeorm';
import { InputError } from '#input';
import { Clock, Settings } from '#platform';
import { COMMAND_LINE_ACTOR, SignInLinkRow, UserRow } from '#tables/console';
import { HOUR_MS } from '#time';
import { ApiError } from '../http/api-error.js';
import { AuditLog } from './audit-log.js';
import type { Actor } from './caller.js';
import { hashSecret, generateSecret } from './secrets.js';
import { requireLocalAccount } from './user-service.js';

const LINK_TTL_HOURS = 24;

type SignInLinkKind = 'user' | 'first-administrator';

const createExpiredLinkError = () =>
  new ApiError('link-expired', 'This link has been used or has expired. Ask for a new one.');

export interface SignInLink {
  url: string;
  expiresAt: Date;
}

/** Single-use links, which replace a first or a forgotten password. */
@Injectable()
export class SignInLinkService {
  constructor(
    private readonly dataSource: DataSource,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly audit: AuditLog,
  ) {}

  async issueForUser(actor: Actor, user: UserRow): Promise<SignInLink> {
    const { id, username, disabled } = user;
    requireLocalAccount(user);
    if (disabled) throw new InputError(`the user ${username} is disabled; enable them first`);
    const auditEvent = { siteId: null, action: 'user.link', subject: username };
    return this.audit.runAudited(actor, auditEvent, (manager) =>
      this.issue(manager, {
        userId: id,
        issuerId: actor.userId ?? null,
        fromCommandLine: actor.actor === COMMAND_LINE_ACTOR,
      }),
    );
  }

  /** Null once the installation has a user. */
  async issueForFirstAdministrator(): Promise<SignInLink | null> {
    const { manager } = this.dataSource;
    return (await manager.exists(UserRow))
      ? null
      : this.issue(manager, { userId: null, issuerId: null, fromCommandLine: true });
  }

  /** Returns the link without redeeming it. */
  async read(kind: SignInLinkKind, secret: string): Promise<SignInLinkRow> {
    const link = await this.dataSource.manager.findOneBy(SignInLinkRow, {
      digest: hashSecret(secret),
      userId: kind === 'user' ? Not(IsNull()) : IsNull(),
      expiresAt: MoreThan(this.clock.now()),
    });
    if (!link) throw createExpiredLinkError();
    return link;
  }

  async redeemLink(manager: EntityManager, { digest }: SignInLinkRow): Promise<void> {
    if ((await manager.delete(SignInLinkRow, { digest })).affected === 0) throw createExpiredLinkError();
  }

  private async issue(manager: EntityManager, link: Omit<SignInLinkRow, 'digest' | 'expiresAt'>): Promise<SignInLink> {
    const secret = generateSecret();
    const expiresAt = new Date(this.clock.now().getTime() + LINK_TTL_HOURS * HOUR_MS);
    await manager.insert(SignInLinkRow, { digest: hashSecret(secret), ...link, expiresAt });
    return { url: `${this.settings.publicUrl}/${link.userId ? 'sign-in' : 'set-up'}/${secret}`, expiresAt };
  }
}
