import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { buildInterpreterLinkSubject, LinkSigner } from '#database';
import { RosterRepository } from '#reference';
import { UserRow } from '#tables/console';
import { findShift } from '#tables/dispatcher';
import { createLinkExpiredError, createInvalidCredentialError } from '../http/api-error.js';
import { type InterpreterLinkScope, isActiveWithRole } from './caller.js';

/** A signed link cannot be revoked, so each use checks that its holder and its issuer are still active. */
@Injectable()
export class InterpreterLinkVerifier {
  constructor(
    private readonly dataSource: DataSource,
    private readonly links: LinkSigner,
    private readonly roster: RosterRepository,
  ) {}

  async verifyLink(kind: 'interpreter' | 'calendar', token: string): Promise<InterpreterLinkScope> {
    const target = await this.links.verify(kind, token);
    if (target === 'invalid') throw createInvalidCredentialError();
    if (target === 'expired') throw createLinkExpiredError();
    const { siteId, expiresAt, issuerId = null } = target;
    if (issuerId !== null) {
      const issuer = await this.dataSource.manager.findOneBy(UserRow, { id: issuerId });
      if (!isActiveWithRole(issuer, 'coordinator', siteId)) throw createLinkExpiredError();
    }
    const [interpreterId, date] = target.subjectId.split('/') as [string, string?];
    if (date === undefined) {
      // Deactivating an interpreter revokes their links.
      if (!(await this.roster.find(siteId, interpreterId))?.active) throw createLinkExpiredError();
      return { siteId, interpreterId, substituteOn: null, subjectId: interpreterId, expiresAt, issuerId };
    }
    const shift = await findShift(this.dataSource.manager, { siteId, interpreterId, date });
    if (!shift?.substitute) throw createLinkExpiredError();
    const subjectId = buildInterpreterLinkSubject(interpreterId, date, shift.substitute);
    if (target.subjectId !== subjectId) throw createLinkExpiredError();
    return { siteId, interpreterId, substituteOn: date, subjectId, expiresAt, issuerId };
  }
}
