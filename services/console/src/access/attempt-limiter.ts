import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Clock } from '#platform';
import { SignInAttemptRow } from '#tables/console';
import { addMinutes } from '#time';
import { ApiError } from '../http/api-error.js';

const WINDOW_MINUTES = 15;

/** Rate-limits password and code attempts. The counts are in the database, so all instances share them. */
@Injectable()
export class AttemptLimiter {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
  ) {}

  /** Call it before verifying the credential, or concurrent attempts would all pass the limit. */
  async recordAttempt(key: string, maxAttempts: number, attemptDescription: string): Promise<void> {
    const now = this.clock.now();
    const [{ attempts, expiresAt }] = await this.dataSource.query<SignInAttemptRow[]>(
      `INSERT INTO console_sign_in_attempt AS known VALUES ($1, 1, $3)
       ON CONFLICT (key) DO UPDATE SET
         attempts = CASE WHEN known.expires_at > $2 THEN known.attempts + 1 ELSE 1 END,
         expires_at = CASE WHEN known.expires_at > $2 THEN known.expires_at ELSE $3 END
       RETURNING attempts, expires_at AS "expiresAt"`,
      [key, now, addMinutes(now, WINDOW_MINUTES)],
    );
    if (attempts <= maxAttempts) return;
    const retryAfterSeconds = Math.ceil((expiresAt.getTime() - now.getTime()) / 1000);
    const message = `Too many ${attemptDescription}. Try again in ${Math.ceil(retryAfterSeconds / 60)} min.`;
    throw new ApiError('rate-limited', message, { retryAfterSeconds });
  }

  async resetAttempts(key: string): Promise<void> {
    await this.dataSource.manager.delete(SignInAttemptRow, { key });
  }

  async refundAttempt(key: string): Promise<void> {
    await this.dataSource.manager.decrement(SignInAttemptRow, { key }, 'attempts', 1);
  }
}
