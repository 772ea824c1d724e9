// A real OpenID provider on loopback. It runs as a process of its own, since jest cannot load its modules.
import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import Provider from 'oidc-provider';

const server = createServer().listen(0, '127.0.0.1');
await once(server, 'listening');
const issuer = `http://127.0.0.1:${server.address().port}`;
let people = {};
let isUserInfoDown = false;

function serve(redirectUri) {
  const key = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' });
  const provider = new Provider(issuer, {
    clients: [{ client_id: 'dragoman', client_secret: 'synthetic-secret', redirect_uris: [redirectUri] }],
    jwks: { keys: [key] },
    cookies: { keys: ['synthetic'] },
    pkce: { required: () => true },
    claims: { email: ['email', 'email_verified'], profile: ['name', 'preferred_username', 'groups'] },
    features: { devInteractions: { enabled: false } },
    findAccount: (_context, sub) => ({ accountId: sub, claims: () => ({ sub, ...people[sub] }) }),
    async loadExistingGrant({ oidc }) {
      const grant = new provider.Grant({ clientId: 'dragoman', accountId: oidc.session.accountId });
      grant.addOIDCScope('openid profile email');
      await grant.save();
      return grant;
    },
  });
  const answer = provider.callback();
  server.on('request', (request, response) => {
    const { pathname, searchParams } = new URL(request.url, issuer);
    if (pathname === '/me' && isUserInfoDown) return response.writeHead(503).end();
    // Like Okta, it advertises both methods and accepts only the one that the client is registered for.
    if (pathname === '/token' && !request.headers.authorization)
      return response.writeHead(401, { 'content-type': 'application/json' }).end('{"error":"invalid_client"}');
    if (!pathname.startsWith('/interaction/')) return answer(request, response);
    const accountId = searchParams.get('account');
    if (accountId === null) {
      return response
        .setHeader('content-type', 'text/html')
        .end('<form><input name="account" aria-label="Account"></form>');
    }
    const result = people[accountId]
      ? { login: { accountId } }
      : { error: 'access_denied', error_description: 'No such person' };
    return provider.interactionFinished(request, response, result);
  });
}

process.on('message', (message) => {
  if (message.redirectUri) serve(message.redirectUri);
  people = { ...people, ...message.people };
  isUserInfoDown = message.isUserInfoDown ?? isUserInfoDown;
  process.send('done');
});
process.on('disconnect', () => process.exit());
process.send(issuer);
