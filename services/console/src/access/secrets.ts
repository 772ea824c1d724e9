import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';

export function generateSecret(): string {
  return randomBytes(32).toString('base64url');
}

/** A fast hash is enough for 256 random bits. */
export function hashSecret(secret: string): string {
  return createHash('sha256').update(secret).digest('hex');
}

export function areSecretsEqual(actual: string, expected: string): boolean {
  return timingSafeEqual(Buffer.from(hashSecret(actual)), Buffer.from(hashSecret(expected)));
}
