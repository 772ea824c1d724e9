import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { AccessTokenCache } from './access-token-cache.js';

it('falls back to HTTP Basic, keeps the method that worked, and reports a wrong secret', async () => {
  const methods: string[] = [];
  const server = createServer(({ headers: { authorization } }, response) => {
    methods.push(authorization ? 'basic' : 'post');
    const isValid = authorization === `Basic ${btoa('my%3Aclient:s%2Bcret')}`;
    response.writeHead(isValid ? 200 : 400, { connection: 'close' });
    response.end(JSON.stringify(isValid ? { access_token: 'granted' } : { error: 'invalid_client' }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    const credentials = {
      tokenUrl: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
      clientId: 'my:client',
    };
    const cache = new AccessTokenCache({ ...credentials, clientSecret: 's+cret' });
    expect(await cache.get()).toBe('granted');
    cache.evict();
    await cache.get();
    expect(methods).toEqual(['post', 'basic', 'basic']);
    await expect(new AccessTokenCache({ ...credentials, clientSecret: 'wrong' }).get()).rejects.toThrow(
      'invalid_client',
    );
  } finally {
    server.close();
  }
});
