import { TOTP } from 'otpauth';
import { type IdentityProvider, startIdentityProvider } from '#test/identity-provider';
import { type Installation, startInstallation } from '#test/installation';
import { SignInAndUnits1797724800014 } from '../../../../migrations/1797724800014-sign-in-and-units.js';
import {
  ConsoleClient,
  createBearerClient,
  getLastPathSegment,
  createTokenClient,
  createUserClient,
} from '../testing/console.client.js';
import { createAccessServices, COMMAND_LINE } from './access-services.js';

const password = 'a synthetic password';
let installation: Installation;
let provider: IdentityProvider;

beforeAll(async () => {
  provider = await startIdentityProvider('staffing=coordinator@main; admins=administrator');
  installation = await startInstallation({ services: ['console'], env: provider.env });
  await provider.register(installation.url);
});
afterAll(() => (provider.stop(), installation.stop()));

const createAnonymousClient = () => new ConsoleClient(installation);
const generateTotpCode = (secret: string) =>
  new TOTP({ secret }).generate({ timestamp: installation.clock.now().getTime() });
const requireAt = (id: string, signIn) =>
  installation.sites.save({ id, name: id, timeZone: 'UTC', settings: { signIn } });

async function withPassword(
  username: string,
  siteId: string | null = 'main',
  role: 'coordinator' | 'administrator' = 'coordinator',
) {
  await (
    await createUserClient(installation, username, role, siteId)
  ).fetchBody('PUT /account/password', { body: { password } });
  const client = createAnonymousClient();
  await client.fetchBody('POST /sign-in', { body: { username, password } });
  return client;
}

async function enrollAuthenticator(client: ConsoleClient) {
  const { secret } = await client.fetchBody('POST /account/second-factor', { body: { currentPassword: password } });
  return {
    secret,
    ...(await client.fetchBody('PUT /account/second-factor', { body: { code: generateTotpCode(secret) } })),
  };
}

async function beginSingleSignOn(account: string) {
  const client = createAnonymousClient();
  const { body, headers } = await client.send('POST /sign-in/provider', { body: {} });
  const cookie = headers.getSetCookie()[0].split(';')[0];
  const parts = { body: { answer: await provider.signIn(body.url, account) }, headers: { cookie } };
  return { client, parts, finish: () => client.send('POST /sign-in/provider/answer', parts) };
}

describe('a second factor', () => {
  test('is asked for after the password, and each code works once', async () => {
    const client = await withPassword('ana');
    expect((await client.fetchError('POST /account/second-factor', { body: {} })).fields).toMatchObject([
      { path: 'currentPassword' },
    ]);
    const { secret, recoveryCodes } = await enrollAuthenticator(client);
    const signIn = async (code?: string) =>
      (await createAnonymousClient().send('POST /sign-in', { body: { username: 'ana', password, code } })).status;
    expect(
      (await createAnonymousClient().fetchError('POST /sign-in', { body: { username: 'ana', password } })).code,
    ).toBe('code-needed');
    expect(await signIn(generateTotpCode(secret))).toBe(400);

    installation.clock.advanceMinutes(1);
    const spaced = generateTotpCode(secret).replace(/^.../, '$& ');
    expect((await Promise.all([signIn(spaced), signIn(spaced)])).sort()).toEqual([200, 400]);
    expect([await signIn(recoveryCodes[0].toLowerCase()), await signIn(recoveryCodes[0])]).toEqual([200, 400]);

    const stored = JSON.stringify(await installation.dataSource.query('SELECT * FROM console_user, console_audit'));
    expect([secret, recoveryCodes[1]].filter((plaintext) => stored.includes(plaintext))).toEqual([]);

    // The right password does not buy more guesses.
    for (let guess = 0; guess < 4; guess += 1) expect(await signIn('12345é')).toBe(400);
    expect(await signIn(recoveryCodes[1])).toBe(429);
  });

  test("is not passed by an administrator's link, and the command line's always lets one in", async () => {
    const { secret } = await enrollAuthenticator(await withPassword('ben'));
    const { users, links } = createAccessServices(installation);
    const user = await users.find({ username: 'ben' });
    const administrator = await createTokenClient(installation, 'administrator', null);
    const params = { userId: user.id };
    const token = getLastPathSegment(
      (await administrator.fetchBody('POST /users/:userId/password-reset', { params })).url,
    );
    expect((await createAnonymousClient().fetchError('POST /sign-in/link', { body: { token } })).code).toBe(
      'code-needed',
    );
    installation.clock.advanceMinutes(1);
    await createAnonymousClient().fetchBody('POST /sign-in/link', { body: { token, code: generateTotpCode(secret) } });

    const rescued = createAnonymousClient();
    await rescued.fetchBody('POST /sign-in/link', {
      body: { token: getLastPathSegment((await links.issueForUser(COMMAND_LINE, user)).url) },
    });
    await administrator.fetchBody('DELETE /users/:userId/second-factor', { params });
    expect((await rescued.send('GET /account')).status).toBe(401);
    expect((await users.find({ username: 'ben' })).secondFactor).toBeNull();
  });
});

describe('single sign-on', () => {
  test("gives the groups' roles, follows a change in them, and never takes over a local account", async () => {
    await createUserClient(installation, 'cy@example.org', 'administrator', null);
    const claims = { preferred_username: 'Cy@example.org', name: 'Cy' };
    await provider.setAccounts({
      cy: { ...claims, groups: ['staffing', 'choir'] },
      namesake: { ...claims, groups: ['admins'] },
    });
    const { client, finish } = await beginSingleSignOn('cy');
    const { user, sites } = (await finish()).body;
    expect(user).toMatchObject({ username: 'sso:cy@example.org', singleSignOn: true });
    expect(sites).toMatchObject([{ id: 'main', roles: ['coordinator'] }]);
    expect((await client.fetchError('PUT /account/password', { body: { password } })).message).toMatch(
      'identity provider',
    );
    expect((await (await beginSingleSignOn('namesake')).finish()).body.user.username).toMatch(/^sso:cy@example.org#/);

    await provider.setAccounts({ cy: { ...claims, groups: ['choir'] } });
    expect((await (await beginSingleSignOn('cy')).finish()).body.error.message).toMatch('None of your groups');
    expect((await client.send('GET /sites/:siteId')).status).toBe(403);
  });

  test("ends a user's links when their group goes, and not when the UserInfo endpoint fails", async () => {
    await provider.setAccounts({ jo: { groups: ['staffing'] } });
    const { client, finish } = await beginSingleSignOn('jo');
    await finish();
    const { url } = await client.fetchBody('POST /sites/:siteId/links', { body: { name: 'Wall', ward: null } });
    const getWallStatus = async () =>
      (await createBearerClient(installation, getLastPathSegment(url)).send('GET /wall')).status;
    await provider.setUserInfoDown(true);
    const failure = await (await beginSingleSignOn('jo')).finish().finally(() => provider.setUserInfoDown(false));
    expect(failure.body.error.message).toMatch('signed you in, but did not give your groups');
    expect(await getWallStatus()).toBe(200);
    await provider.setAccounts({ jo: { groups: [] } });
    await (await beginSingleSignOn('jo')).finish();
    expect(await getWallStatus()).toBe(401);
  });

  test('refuses an answer in another browser or a second time, a refusal, and a disabled user', async () => {
    await provider.setAccounts({ di: { email: 'di@example.org', groups: ['staffing'] } });
    const [first, second] = [await beginSingleSignOn('di'), await beginSingleSignOn('di')];
    const mixed = { body: first.parts.body, headers: second.parts.headers };
    expect((await createAnonymousClient().send('POST /sign-in/provider/answer', mixed)).status).toBe(401);
    const { user } = (await first.finish()).body;
    expect((await first.finish()).body.error.message).toMatch('invalid_grant');
    expect((await (await beginSingleSignOn('nobody')).finish()).body.error.message).toMatch(
      'access_denied: No such person',
    );

    const administrator = await createTokenClient(installation, 'administrator', null);
    const params = { userId: user.id };
    expect((await administrator.send('POST /users/:userId/password-reset', { params })).status).toBe(400);
    await administrator.fetchBody('PATCH /users/:userId', { params, body: { disabled: true } });
    expect((await second.finish()).body.error.message).toMatch('disabled');
  });
});

test('a site withholds its roles from a weaker sign-in, also those held for every site', async () => {
  await requireAt('two-step', 'second-factor');
  await requireAt('sso-only', 'single-sign-on');
  const client = await withPassword('eve', null, 'administrator');
  const listSiteIds = async (caller: ConsoleClient) => (await caller.fetchBody('GET /sites')).items.map(({ id }) => id);
  expect(await listSiteIds(client)).toEqual(['main']);
  expect((await client.fetchBody('GET /account')).withheld).toMatchObject([
    { needs: 'single-sign-on' },
    { needs: 'second-factor' },
  ]);
  expect((await client.send('POST /tokens', { body: { name: 'way round', role: 'it', siteId: null } })).status).toBe(
    403,
  );

  await enrollAuthenticator(client);
  expect(await listSiteIds(client)).toEqual(['main', 'two-step']);
  await client.fetchBody('POST /account/second-factor/removal', { body: { currentPassword: password } });
  expect(await listSiteIds(client)).toEqual(['main']);

  await provider.setAccounts({ fay: { groups: ['admins'] } });
  const fay = await beginSingleSignOn('fay');
  await fay.finish();
  expect(await listSiteIds(fay.client)).toEqual(['main', 'sso-only', 'two-step']);
  expect(await listSiteIds(await createUserClient(installation, 'rescue', 'administrator', null))).toHaveLength(3);

  const site = await client.fetchBody('GET /sites/:siteId');
  const change = (caller: ConsoleClient, settings: object) =>
    caller.fetchError('PUT /sites/:siteId', { body: { ...site, settings } });
  expect((await change(client, { signIn: 'second-factor' })).message).toMatch('would lock you out');
  const coordinator = await createTokenClient(installation, 'coordinator', 'main');
  expect((await change(coordinator, { signIn: 'second-factor' })).status).toBe(403);
  expect((await change(coordinator, { patientNames: {} })).status).toBe(403);
});

test('a page that only refreshes itself is signed out after two hours', async () => {
  const [attended, unattended] = [
    await createUserClient(installation, 'gil', 'it', 'main'),
    await createUserClient(installation, 'hal', 'it', 'main'),
  ];
  const statuses = [];
  for (let hour = 0; hour < 2; hour += 1) {
    installation.clock.advanceMinutes(61);
    statuses.push((await attended.send('GET /account')).status);
    statuses.push((await unattended.send('GET /account', { headers: { 'x-unattended': 'true' } })).status);
  }
  expect(statuses).toEqual([200, 200, 200, 401]);
});

test('going back to the earlier schema leaves no requester, whom that release would take for staff', async () => {
  const clients = [
    await createUserClient(installation, 'ida', 'requester', 'main'),
    await createTokenClient(installation, 'requester', 'main'),
  ];
  const getStatuses = () => Promise.all(clients.map(async (client) => (await client.send('GET /wards')).status));
  expect(await getStatuses()).toEqual([200, 200]);
  const [migration, runner] = [new SignInAndUnits1797724800014(), installation.dataSource.createQueryRunner()];
  await migration.down(runner);
  await migration.up(runner);
  await runner.release();
  expect(await getStatuses()).toEqual([403, 401]);
});
