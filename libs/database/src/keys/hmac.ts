import { hash } from 'node:crypto';

const BLOCK_BYTES = 64;
const DIGEST_BYTES = 32;
const BUFFERED_BYTES = 4096;
const MAX_BYTES_PER_CHARACTER = 3;

/** HMAC-SHA-256 (RFC 2104). `createHmac` allocates a native object per call, which takes several times as long. */
export class Hmac {
  private readonly inner = Buffer.alloc(BLOCK_BYTES + BUFFERED_BYTES).fill(0x36, 0, BLOCK_BYTES);
  private readonly outer = Buffer.alloc(BLOCK_BYTES + DIGEST_BYTES).fill(0x5c, 0, BLOCK_BYTES);

  constructor(key: Uint8Array) {
    if (key.length > BLOCK_BYTES) throw new RangeError(`key has ${key.length} bytes, over the limit of ${BLOCK_BYTES}`);
    key.forEach((byte, index) => {
      this.inner[index] ^= byte;
      this.outer[index] ^= byte;
    });
  }

  computeHex(value: string | Uint8Array): string {
    const { inner, outer } = this;
    const padded =
      typeof value === 'string' && value.length * MAX_BYTES_PER_CHARACTER <= BUFFERED_BYTES
        ? new Uint8Array(inner.buffer, 0, BLOCK_BYTES + inner.write(value, BLOCK_BYTES))
        : Buffer.concat([inner.subarray(0, BLOCK_BYTES), Buffer.from(value)]);
    outer.write(hash('sha256', padded, 'binary'), BLOCK_BYTES, 'latin1');
    return hash('sha256', outer, 'hex');
  }
}
