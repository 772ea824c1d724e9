import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Request, Response } from 'express';
import { DataSource, MoreThan } from 'typeorm';
import { LinkSigner } from '#database';
import { Outbox } from '#events';
import { Clock, Settings } from '#platform';
import { InterpreterProofRow } from '#tables/console';
import type { Substitute } from '#tables/dispatcher';
import { MINUTE_MS, addMinutes } from '#time';
import { ApiError, createFieldError } from '../http/api-error.js';
import { AttemptLimiter } from './attempt-limiter.js';
import { AuditLog } from './audit-log.js';
import type { Actor, InterpreterScope } from './caller.js';
import { IdentityProvider } from './identity-provider.js';
import { findEmailMismatch } from './provider-claims.js';
import { normalizeCode } from './second-factor-service.js';
import { areSecretsEqual, hashSecret, generateSecret } from './secrets.js';
import { readCookie, getSessionCookieOptions } from './session-cookie.js';

const PASS_COOKIE = 'dragoman_pass';
const CODE_TTL_MINUTES = 10;
const PASS_TTL_MINUTES = 12 * 60;
const MAX_CODES_SENT = 3;
const MAX_CODE_ATTEMPTS = 5;

interface HttpExchange {
  caller: Actor;
  request: Request;
  response: Response;
}

/** Verifies an interpreter's identity before a patient's name or a lasting link is given, because a link can be forwarded. */
@Injectable()
export class InterpreterVerifier {
  constructor(
    private readonly dataSource: DataSource,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly links: LinkSigner,
    private readonly outbox: Outbox,
    private readonly provider: IdentityProvider,
    private readonly limits: AttemptLimiter,
    private readonly audit: AuditLog,
  ) {}

  async sendCode(
    actor: Actor,
    scope: InterpreterScope,
    recipient: { date: string; substitute: Substitute | null },
  ): Promise<void> {
    const { siteId, subjectId, interpreterId } = scope;
    await this.limits.recordAttempt(`code-sent:${siteId}/${subjectId}`, MAX_CODES_SENT, 'codes were asked for');
    const [codeId, expiresAt] = [randomUUID(), addMinutes(this.clock.now(), CODE_TTL_MINUTES)];
    await this.audit.runAudited(actor, { siteId, action: 'code.send', subject: interpreterId }, async (manager) => {
      await manager.insert(InterpreterProofRow, { id: codeId, kind: 'code', siteId, subjectId, expiresAt });
      await this.outbox.publish(manager, 'code.requested', siteId, {
        codeId,
        interpreterId,
        ...recipient,
        expiresAt: expiresAt.toISOString(),
      });
    });
  }

  /** Accepts any unexpired code, because SMS messages can arrive out of order. Using one invalidates them all. */
  async verifyCode(exchange: HttpExchange, scope: InterpreterScope, code: string): Promise<void> {
    const { manager } = this.dataSource;
    const key = `code:${scope.siteId}/${scope.subjectId}`;
    await this.limits.recordAttempt(key, MAX_CODE_ATTEMPTS, 'wrong codes');
    const sentCodes = await manager.findBy(InterpreterProofRow, this.buildUnexpiredFilter('code', scope));
    const codes = await Promise.all(sentCodes.map(({ id }) => this.links.deriveOneTimeCode(id)));
    const isValid = codes.some((expectedCode) => areSecretsEqual(normalizeCode(code), expectedCode));
    if (
      !isValid ||
      (await manager.delete(InterpreterProofRow, this.buildUnexpiredFilter('code', scope))).affected === 0
    ) {
      throw await this.recordRejection(
        exchange,
        scope,
        createFieldError('code', 'The code is wrong, has been used or has expired.'),
      );
    }
    await this.limits.resetAttempts(key);
    await this.issuePass(exchange, scope, 'code');
  }

  async verifySingleSignOn(
    exchange: HttpExchange,
    scope: InterpreterScope,
    answer: string,
    email: string | null,
  ): Promise<void> {
    const claims = await this.provider.finishSignIn(exchange, answer, 'email');
    const mismatch = findEmailMismatch(claims, email);
    if (mismatch)
      throw await this.recordRejection(exchange, scope, new ApiError('forbidden', `${mismatch} Use a code.`));
    await this.issuePass(exchange, scope, 'single-sign-on');
  }

  hasPass(request: Request, scope: InterpreterScope): Promise<boolean> {
    const id = hashSecret(readCookie(request, PASS_COOKIE) ?? '');
    return this.dataSource.manager.existsBy(InterpreterProofRow, { id, ...this.buildUnexpiredFilter('pass', scope) });
  }

  async requirePass(request: Request, scope: InterpreterScope): Promise<void> {
    if (await this.hasPass(request, scope)) return;
    throw new ApiError('code-needed', 'Confirm your identity with a one-time code first.');
  }

  private buildUnexpiredFilter(kind: InterpreterProofRow['kind'], { siteId, subjectId }: InterpreterScope) {
    return { kind, siteId, subjectId, expiresAt: MoreThan(this.clock.now()) };
  }

  private async issuePass(
    { caller, request, response }: HttpExchange,
    scope: InterpreterScope,
    method: string,
  ): Promise<void> {
    const { siteId, subjectId, interpreterId } = scope;
    const [secret, expiresAt] = [generateSecret(), addMinutes(this.clock.now(), PASS_TTL_MINUTES)];
    await this.audit.runAudited(
      caller,
      { siteId, action: 'proof.give', subject: interpreterId, detail: { by: method } },
      (manager) =>
        manager.insert(InterpreterProofRow, { id: hashSecret(secret), kind: 'pass', siteId, subjectId, expiresAt }),
    );
    response.cookie(PASS_COOKIE, secret, {
      ...getSessionCookieOptions(request, this.settings),
      maxAge: PASS_TTL_MINUTES * MINUTE_MS,
    });
  }

  private async recordRejection(
    { caller }: HttpExchange,
    { siteId, interpreterId }: InterpreterScope,
    error: ApiError,
  ) {
    await this.audit.record(caller, { siteId, action: 'proof.refuse', subject: interpreterId });
    return error;
  }
}
