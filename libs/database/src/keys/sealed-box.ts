import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';

const NONCE_BYTES = 12;
const TAG_BYTES = 16;
/** Nonces are generated in bulk, because one `randomBytes` call costs a third of encrypting a message. */
const NONCE_POOL_SIZE = 256;
let noncePool = Buffer.alloc(0);

/** AES-256-GCM: nonce, ciphertext, tag. */
export function seal(key: Buffer, plaintext: Uint8Array): Buffer {
  if (noncePool.length === 0) noncePool = randomBytes(NONCE_POOL_SIZE * NONCE_BYTES);
  const nonce = noncePool.subarray(0, NONCE_BYTES);
  noncePool = noncePool.subarray(NONCE_BYTES);
  const cipher = createCipheriv('aes-256-gcm', key, nonce);
  return Buffer.concat([nonce, cipher.update(plaintext), cipher.final(), cipher.getAuthTag()]);
}

/** Null when the key is wrong or the bytes were changed. */
export function unseal(key: Buffer, sealed: Buffer): Buffer | null {
  try {
    const decipher = createDecipheriv('aes-256-gcm', key, sealed.subarray(0, NONCE_BYTES), {
      authTagLength: TAG_BYTES,
    });
    decipher.setAuthTag(sealed.subarray(-TAG_BYTES));
    return Buffer.concat([decipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]);
  } catch {
    return null;
  }
}
