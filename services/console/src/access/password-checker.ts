import { Injectable } from '@nestjs/common';
import { ipKeyGenerator } from 'express-rate-limit';
import { AttemptLimiter } from './attempt-limiter.js';
import type { Actor } from './caller.js';
import { verifyPassword } from './password-hasher.js';
import { hashSecret } from './secrets.js';

const MAX_ATTEMPTS_PER_USERNAME = 5;
const MAX_ATTEMPTS_PER_ADDRESS = 30;

/** Checks passwords at a limited rate. */
@Injectable()
export class PasswordChecker {
  constructor(private readonly limits: AttemptLimiter) {}

  async checkPassword({ address }: Actor, username: string, password: string, hash: string | null): Promise<boolean> {
    const addressKey = `address:${ipKeyGenerator(address ?? '')}`;
    // Hashed, because users sometimes type their password into the username field.
    const usernameKey = `username:${hashSecret(username)}`;
    await this.limits.recordAttempt(addressKey, MAX_ATTEMPTS_PER_ADDRESS, 'wrong passwords');
    await this.limits.recordAttempt(usernameKey, MAX_ATTEMPTS_PER_USERNAME, 'wrong passwords');
    if (!(await verifyPassword(password, hash))) return false;
    await this.limits.resetAttempts(usernameKey);
    await this.limits.refundAttempt(addressKey);
    return true;
  }
}
