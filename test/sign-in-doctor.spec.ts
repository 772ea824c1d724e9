import { Settings } from '#platform';
import { siteSchema } from '#reference';
import { startIdentityProvider } from '#test/identity-provider';
import { checkSingleSignOn } from '../services/cli/src/access/sign-in-checks.js';

test('doctor finds a provider that is missing or down, and a rule for no site', async () => {
  const site = siteSchema.parse({ id: 'main', name: 'Main', timeZone: 'UTC', settings: { signIn: 'single-sign-on' } });
  const check = async (env) => (await checkSingleSignOn(new Settings(env), [site])).map(({ status }) => status);
  const provider = await startIdentityProvider('a=it@main; b=it@mian');
  try {
    await provider.register('http://127.0.0.1:3000');
    expect(await check(provider.env)).toEqual(['ok', 'warning']);
    expect(await check({ ...provider.env, DRAGOMAN_OIDC_ISSUER: `${provider.issuer}/wrong` })).toEqual([
      'failed',
      'warning',
    ]);
    expect(await check({})).toEqual(['failed']);
  } finally {
    provider.stop();
  }
});
