import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager, IsNull } from 'typeorm';
import { lockForTransaction } from '#database';
import { Outbox } from '#events';
import { Clock } from '#platform';
import { DEFAULT_SITE_ID } from '#reference';
import { SignInLinkRow, TokenRow, UserRow } from '#tables/console';
import { AuditLog } from './audit-log.js';
import { type Actor, canAdminister, isActiveWithRole } from './caller.js';

const UPGRADE_ACTOR: Actor = { actor: 'system:upgrade', address: null };

const isPageLink = ({ role, ward }: TokenRow) => role === 'wall' || ward !== null;

/** A coordinator makes unit and wall links, and an administrator makes API tokens. */
export function canIssueToken(issuer: UserRow | null, token: TokenRow): boolean {
  return isActiveWithRole(issuer, isPageLink(token) ? 'coordinator' : 'administrator', token.siteId);
}

/** Revokes the tokens and links whose issuer could no longer make them. The issuer has seen their secrets. */
@Injectable()
export class CredentialRevoker {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly outbox: Outbox,
    private readonly audit: AuditLog,
  ) {}

  /** Covers the users who lost their access under a release that revoked nothing. */
  revokeForAllUsers(): Promise<void> {
    return this.dataSource.transaction(async (manager) => {
      await lockForTransaction(manager, 'users');
      const tokens = await manager.findBy(TokenRow, { revokedAt: IsNull() });
      const issuerIds = new Set(tokens.map(({ issuerId }) => issuerId));
      for (const user of await manager.find(UserRow))
        if (issuerIds.has(user.id)) await this.revokeUnauthorized(manager, UPGRADE_ACTOR, user);
    });
  }

  /** The caller must hold the `users` lock. */
  async revokeUnauthorized(manager: EntityManager, actor: Actor, issuer: UserRow): Promise<void> {
    for (const { digest, userId } of await manager.findBy(SignInLinkRow, { issuerId: issuer.id })) {
      const user = userId === null ? null : await manager.findOneBy(UserRow, { id: userId });
      if (issuer.disabled || !user || !canAdminister(issuer, user)) await manager.delete(SignInLinkRow, { digest });
    }
    const now = this.clock.now();
    const issued = await manager.findBy(TokenRow, { issuerId: issuer.id, revokedAt: IsNull() });
    const revoked = issued.filter((token) => !canIssueToken(issuer, token));
    for (const { id, siteId, name } of revoked) {
      await manager.update(TokenRow, { id }, { revokedAt: now });
      const detail = { name, issuer: issuer.username };
      await this.audit.record(actor, { siteId, action: 'token.revoke', subject: id, detail }, manager);
    }
    const unexpired = revoked.filter(({ expiresAt }) => expiresAt === null || expiresAt > now);
    await this.publishNotices(manager, issuer, unexpired);
  }

  /** A unit whose link has ended cannot ask for an interpreter, so someone must hear of it. */
  private async publishNotices(manager: EntityManager, issuer: UserRow, tokens: TokenRow[]): Promise<void> {
    const groups = Map.groupBy(tokens, (token) => `${isPageLink(token)}/${token.siteId}`);
    for (const group of groups.values()) {
      const [first] = group;
      const [audience, noun, advice] = isPageLink(first)
        ? (['coordinator', 'Unit or wall links', 'Make new links, and give them to the units.'] as const)
        : (['it', 'API tokens', 'Make new tokens for the programs that still need one.'] as const);
      await this.outbox.publish(manager, 'alert.changed', first.siteId ?? DEFAULT_SITE_ID, {
        key: `tokens-revoked:${first.id}`,
        state: 'notice',
        audience,
        summary: `${noun} that ${issuer.name} made have stopped working`,
        detail: `${issuer.name} no longer has the access to make these: ${group.map(({ name }) => name).join(', ')}. ${advice}`,
        at: this.clock.now().toISOString(),
      });
    }
  }
}
