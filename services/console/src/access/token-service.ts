import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { DataSource, IsNull } from 'typeorm';
import type { NewToken } from '#api';
import { lockForTransaction } from '#database';
import { InputError } from '#input';
import { Clock } from '#platform';
import { AgencyRepository, SiteRepository } from '#reference';
import { TokenRow, UserRow } from '#tables/console';
import { DAY_MS } from '#time';
import { AuditLog } from './audit-log.js';
import type { Actor } from './caller.js';
import { canIssueToken } from './credential-revoker.js';
import { hashSecret, generateSecret } from './secrets.js';

/** Distinguishes an API token from a link token, and lets secret scanners find one. */
export const TOKEN_PREFIX = 'dgm_';
const LAST_USED_UPDATE_INTERVAL_MS = 60_000;

/** The link of a unit or a wall display is a token too. */
type TokenInput = Omit<NewToken, 'role'> & Pick<TokenRow, 'role'> & Partial<Pick<TokenRow, 'ward'>>;

@Injectable()
export class TokenService {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly sites: SiteRepository,
    private readonly agencies: AgencyRepository,
    private readonly audit: AuditLog,
  ) {}

  list(): Promise<TokenRow[]> {
    return this.dataSource.manager.find(TokenRow, { order: { createdAt: 'DESC', name: 'ASC' } });
  }

  find(id: string): Promise<TokenRow | null> {
    return this.dataSource.manager.findOneBy(TokenRow, { id });
  }

  async create(actor: Actor, { expiresInDays, ...scope }: TokenInput): Promise<{ token: TokenRow; secret: string }> {
    const { siteId, agencyId } = scope;
    if (siteId !== null) await this.sites.get(siteId);
    if (siteId !== null && agencyId !== null && !(await this.agencies.find(siteId, agencyId))) {
      throw new InputError(`site ${siteId} has no agency ${JSON.stringify(agencyId)}`);
    }
    const secret = TOKEN_PREFIX + generateSecret();
    const createdAt = this.clock.now();
    const token: TokenRow = {
      id: randomUUID(),
      digest: hashSecret(secret),
      ward: null,
      ...scope,
      createdBy: actor.actor,
      issuerId: actor.userId ?? null,
      createdAt,
      expiresAt: expiresInDays === null ? null : new Date(createdAt.getTime() + expiresInDays * DAY_MS),
      lastUsedAt: null,
      revokedAt: null,
    };
    const auditEvent = { siteId, action: 'token.create', subject: token.id, detail: scope };
    await this.audit.runAudited(actor, auditEvent, async (manager) => {
      // The issuer may have been disabled since this request was authenticated.
      await lockForTransaction(manager, 'users');
      if (token.issuerId && !canIssueToken(await manager.findOneBy(UserRow, { id: token.issuerId }), token))
        throw new InputError('your account no longer has the role that this needs');
      await manager.insert(TokenRow, token);
    });
    return { token, secret };
  }

  async revoke(actor: Actor, { id, siteId, name }: TokenRow): Promise<void> {
    await this.audit.runAudited(actor, { siteId, action: 'token.revoke', subject: id, detail: { name } }, (manager) =>
      manager.update(TokenRow, { id, revokedAt: IsNull() }, { revokedAt: this.clock.now() }),
    );
  }

  async verify(secret: string): Promise<TokenRow | null> {
    const { manager } = this.dataSource;
    const now = this.clock.now();
    const token = await manager.findOneBy(TokenRow, { digest: hashSecret(secret), revokedAt: IsNull() });
    if (!token || (token.expiresAt && token.expiresAt <= now)) return null;
    if (now.getTime() - (token.lastUsedAt?.getTime() ?? 0) > LAST_USED_UPDATE_INTERVAL_MS) {
      await manager.update(TokenRow, { id: token.id }, { lastUsedAt: now });
    }
    return token;
  }
}
