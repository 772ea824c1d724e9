import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';

/** Starts oidc-provider. Like Okta's, its ID tokens are thin, and the groups come from the userinfo endpoint. */
export async function startIdentityProvider(roles: string) {
  const child = fork(join(import.meta.dirname, 'oidc-provider.mjs'), {
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    execArgv: [],
  });
  const [issuer] = await once(child, 'message');
  const sendMessage = (message: object) => (child.send(message), once(child, 'message'));
  return {
    issuer: issuer as string,
    env: {
      DRAGOMAN_OIDC_ISSUER: issuer as string,
      DRAGOMAN_OIDC_CLIENT_ID: 'dragoman',
      DRAGOMAN_OIDC_CLIENT_SECRET: 'synthetic-secret',
      DRAGOMAN_OIDC_ROLES: roles,
    },
    register: (consoleUrl: string) => sendMessage({ redirectUri: `${consoleUrl}/single-sign-on` }),
    /** Adds or replaces people: their claims, by subject. */
    setAccounts: (people: Record<string, object>) => sendMessage({ people }),
    setUserInfoDown: (isUserInfoDown: boolean) => sendMessage({ isUserInfoDown }),

    /** Signs in as a browser with no session there would, and gives the query that it is sent back with. */
    async signIn(url: string, account: string): Promise<string> {
      const cookies = new Map<string, string>();
      while (url.startsWith(`${issuer}/`)) {
        const address = url.includes('/interaction/') ? `${url}?account=${account}` : url;
        const { headers } = await fetch(address, {
          redirect: 'manual',
          headers: { cookie: [...cookies.values()].join('; ') },
        });
        for (const cookie of headers.getSetCookie()) cookies.set(cookie.split('=')[0], cookie.split(';')[0]);
        url = new URL(headers.get('location'), issuer).href;
      }
      return new URL(url).search;
    },
    stop: () => child.kill(),
  };
}

export type IdentityProvider = Awaited<ReturnType<typeof startIdentityProvider>>;
