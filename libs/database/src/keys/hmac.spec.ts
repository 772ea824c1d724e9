import { createHmac } from 'node:crypto';
import { Hmac } from './hmac.js';

test('every digest equals that of createHmac, so stored pseudonyms still match', () => {
  const key = Buffer.from(Array.from({ length: 32 }, (_, index) => index * 7));
  const hmac = new Hmac(key);
  const texts = ['a', 'é', '語', '😀', '\ud800', '\0'].flatMap((character) =>
    [0, 55, 56, 64, 1365, 1366, 5000, 1].map((count) => character.repeat(count)),
  );
  for (const value of [...texts, Buffer.of(0, 255), new Uint8Array(5000)])
    expect(hmac.computeHex(value)).toBe(createHmac('sha256', key).update(value).digest('hex'));
});
