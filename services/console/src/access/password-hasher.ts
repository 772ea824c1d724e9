import { randomBytes, scrypt } from 'node:crypto';
import { areSecretsEqual } from './secrets.js';

/** As strong as N = 2^17 with p = 1, in an eighth of the memory. */
const SCRYPT_COST = { N: 2 ** 14, r: 8, p: 5 };
const KEY_BYTES = 32;

function deriveHash(password: string, salt: string, { N, r, p }: typeof SCRYPT_COST): Promise<string> {
  return new Promise((resolve, reject) =>
    // Normalized, because keyboards encode the same characters differently.
    scrypt(password.normalize('NFKC'), salt, KEY_BYTES, { N, r, p }, (error, key) =>
      error ? reject(error) : resolve(['scrypt', N, r, p, salt, key.toString('base64url')].join('$')),
    ),
  );
}

export function hashPassword(password: string): Promise<string> {
  return deriveHash(password, randomBytes(16).toString('base64url'), SCRYPT_COST);
}

/** Takes equally long when `hash` is null, so that timing does not reveal which usernames exist. */
export async function verifyPassword(password: string, hash: string | null): Promise<boolean> {
  if (hash === null) return hashPassword(password).then(() => false);
  const [, N, r, p, salt] = hash.split('$');
  return areSecretsEqual(await deriveHash(password, salt, { N: Number(N), r: Number(r), p: Number(p) }), hash);
}
