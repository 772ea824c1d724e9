import { Injectable } from '@nestjs/common';
import { Secret, TOTP } from 'otpauth';
import { DataSource } from 'typeorm';
import { Keyring } from '#database';
import { Clock } from '#platform';
import { type SecondFactor, LoginSessionRow, UserRow } from '#tables/console';
import { ApiError, createFieldError } from '../http/api-error.js';
import { AttemptLimiter } from './attempt-limiter.js';
import { AuditLog } from './audit-log.js';
import type { Actor, LoginSessionContext } from './caller.js';
import { renderQrCode } from './qr-code.js';
import { hashSecret } from './secrets.js';
import { UserService } from './user-service.js';

const MAX_CODE_ATTEMPTS = 5;
const RECOVERY_CODE_COUNT = 10;

/** Removes the spaces and dashes that authenticator apps display. */
export const normalizeCode = (code: string) => code.normalize('NFKC').replace(/[\s-]/g, '').toUpperCase();
/** 80 random bits, so a fast hash is enough. */
const generateRecoveryCode = () => new Secret({ size: 10 }).base32.replace(/(.{4})(?=.)/g, '$1-');

/** Authenticator apps (RFC 6238) and recovery codes, for local accounts. */
@Injectable()
export class SecondFactorService {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly keyring: Keyring,
    private readonly users: UserService,
    private readonly limits: AttemptLimiter,
    private readonly audit: AuditLog,
  ) {}

  async beginEnrollment(actor: Actor, { row, user }: LoginSessionContext) {
    const secret = new Secret({ size: 20 });
    const pendingSecret = (await this.keyring.getKeys()).encrypt(secret.bytes).toString('base64');
    await this.audit.runAudited(
      actor,
      { siteId: null, action: 'second-factor.offer', subject: user.username },
      (manager) => manager.update(LoginSessionRow, { digest: row.digest }, { pendingSecret }),
    );
    const uri = new TOTP({ issuer: 'Dragoman', label: user.username, secret }).toString();
    return { secret: secret.base32, qrCode: await renderQrCode(uri) };
  }

  /** Returns the recovery codes. */
  async confirmEnrollment(actor: Actor, { row, user }: LoginSessionContext, code: string): Promise<string[]> {
    const secret = row.pendingSecret;
    if (secret === null) throw new ApiError('conflict', 'No authenticator app is being set up. Start again.');
    const lastStep = await this.findTimeStep(secret, normalizeCode(code));
    if (lastStep === null)
      throw createFieldError('code', "The code is wrong. Check the phone's clock, and try the next code.");
    const codes = Array.from({ length: RECOVERY_CODE_COUNT }, generateRecoveryCode);
    const recoveryDigests = codes.map((recoveryCode) => hashSecret(normalizeCode(recoveryCode)));
    await this.users.setSecondFactor(actor, user, { secret, lastStep, recoveryDigests }, row);
    return codes;
  }

  /** Throws unless `user` has no second factor or `code` is valid. Returns the authentication level reached. */
  async verifyCode(actor: Actor, user: UserRow, code: string | undefined): Promise<'password' | 'second-factor'> {
    if (!user.secondFactor) return 'password';
    if (!code) throw new ApiError('code-needed', 'Enter the code from your authenticator app, or a recovery code.');
    const key = `second-factor:${user.id}`;
    await this.limits.recordAttempt(key, MAX_CODE_ATTEMPTS, 'wrong codes');
    const updatedFactor = await this.consumeCode(user.secondFactor, normalizeCode(code));
    if (!updatedFactor || !(await this.replace(user, updatedFactor))) {
      await this.audit.record(actor, { siteId: null, action: 'session.refuse', subject: user.username });
      throw createFieldError('code', 'The code is wrong, or has been used.');
    }
    await this.limits.resetAttempts(key);
    const remainingCodeCount = updatedFactor.recoveryDigests.length;
    if (remainingCodeCount < user.secondFactor.recoveryDigests.length) {
      const auditEvent = {
        siteId: null,
        action: 'second-factor.recover',
        subject: user.username,
        detail: { left: remainingCodeCount },
      };
      await this.audit.record({ ...actor, actor: user.username }, auditEvent);
    }
    return 'second-factor';
  }

  /** Returns `factor` with `code` marked as used, or null if `code` is invalid. */
  private async consumeCode(factor: SecondFactor, code: string): Promise<SecondFactor | null> {
    const recoveryDigests = factor.recoveryDigests.filter((digest) => digest !== hashSecret(code));
    if (recoveryDigests.length < factor.recoveryDigests.length) return { ...factor, recoveryDigests };
    const lastStep = await this.findTimeStep(factor.secret, code);
    return lastStep !== null && lastStep > factor.lastStep ? { ...factor, lastStep } : null;
  }

  /** Compare-and-swap, so that only one of two concurrent sign-ins with the same code succeeds. */
  private async replace({ id, secondFactor: before }: UserRow, secondFactor: SecondFactor): Promise<boolean> {
    const { affected } = await this.dataSource
      .createQueryBuilder()
      .update(UserRow, { secondFactor })
      .where('id = :id AND second_factor = :before', { id, before: JSON.stringify(before) })
      .execute();
    return affected === 1;
  }

  private async findTimeStep(encrypted: string, token: string): Promise<number | null> {
    if (!/^\d{6}$/.test(token)) return null;
    const bytes = await this.keyring.decrypt(Buffer.from(encrypted, 'base64'));
    const totp = new TOTP({ secret: Secret.fromHex(bytes.toString('hex')) });
    const timestamp = this.clock.now().getTime();
    const drift = totp.validate({ token, timestamp, window: 1 });
    return drift === null ? null : totp.counter({ timestamp }) + drift;
  }
}
