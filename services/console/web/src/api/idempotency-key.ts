/** `crypto.randomUUID` is unavailable over plain HTTP. */
export function createIdempotencyKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}
