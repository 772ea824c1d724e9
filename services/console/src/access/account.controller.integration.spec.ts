import { runCli, runCliJson } from '#test/cli';
import { type Installation, startInstallation } from '#test/installation';
import {
  createBearerClient,
  ConsoleClient,
  getLastPathSegment,
  createTokenClient,
  createUserClient,
} from '../testing/console.client.js';
import { createPartTimer } from '../testing/records.js';
import { createDemoSignInLink, createFirstAdministratorLink } from './access-services.js';

const PASSWORD = 'correct horse battery';
let installation: Installation;
let administrator: ConsoleClient;
let addresses = 0;

beforeAll(async () => {
  installation = await startInstallation({ services: ['console'], env: { DRAGOMAN_TRUSTED_PROXIES: '127.0.0.1' } });
  administrator = await createTokenClient(installation, 'administrator', null);
});
afterAll(() => installation.stop());

const createAnonymousClient = (url?: string) =>
  new ConsoleClient(installation, { 'x-forwarded-for': `192.0.2.${++addresses}` }, {}, url);
const signIn = (client: ConsoleClient, username: string, password = PASSWORD) =>
  client.send('POST /sign-in', { body: { username, password } });
const getStatus = async (client: ConsoleClient) => (await client.send('GET /sites')).status;

async function createUserWithPassword(username: string) {
  const client = await createUserClient(installation, username, 'coordinator', 'main');
  await client.fetchBody('PUT /account/password', { body: { password: PASSWORD } });
  return { client, params: { userId: (await client.fetchBody('GET /account')).user.id } };
}

test('only one set-up link ever makes an administrator', async () => {
  const [first, second] = [
    await createFirstAdministratorLink(installation),
    await createFirstAdministratorLink(installation),
  ];
  const create = (url: string | null, username: string, password = PASSWORD) =>
    createAnonymousClient().send('POST /sign-in/first-administrator', {
      body: { token: getLastPathSegment(url!), username, name: 'First', password },
    });
  expect(first).toContain(`${installation.url}/set-up/`);
  expect((await create('/made-up', 'first')).status).toBe(401);
  expect(
    (await createAnonymousClient().send('POST /sign-in/link', { body: { token: getLastPathSegment(first!) } })).status,
  ).toBe(401);
  expect((await create(first, 'first', 'short')).body.error.fields).toEqual([
    { path: 'password', message: 'This field must be 12 characters or more.' },
  ]);

  const both = await Promise.all([create(first, 'First'), create(second, 'First')]);
  expect(both.map(({ status }) => status).sort()).toEqual([200, 401]);
  expect(await createFirstAdministratorLink(installation)).toBeNull();
  const { body, headers } = await signIn(createAnonymousClient(), ' FIRST ');
  expect(body.sites).toEqual([
    expect.objectContaining({ id: 'main', roles: ['administrator', 'coordinator', 'it', 'compliance'] }),
  ]);
  expect(headers.get('set-cookie')).toMatch(/; HttpOnly; SameSite=Strict$/);
  const demotion = { params: { userId: body.user.id }, body: { disabled: true } };
  expect((await administrator.fetchError('PATCH /users/:userId', demotion)).message).toMatch(/last administrator/);
});

test('a sign-in link works once, and for a day', async () => {
  const use = async (url: string) =>
    (await createAnonymousClient().send('POST /sign-in/link', { body: { token: getLastPathSegment(url) } })).status;
  const [link, late] = [await createDemoSignInLink(installation), await createDemoSignInLink(installation)];
  expect((await Promise.all([use(link), use(link), use(link)])).sort()).toEqual([200, 401, 401]);
  installation.clock.advanceMinutes(24 * 60);
  expect(await use(late)).toBe(401);
  expect((await signIn(createAnonymousClient(), 'demo@example.org', '')).status).toBe(401);
});

test('a change by cookie needs the CSRF token of that session, and sign-in needs JSON', async () => {
  const [currentClient, otherClient] = [
    await createUserClient(installation, 'csrf1', 'it', null),
    await createUserClient(installation, 'csrf2', 'it', null),
  ];
  for (const token of ['', otherClient.headers['x-csrf-token']]) {
    expect((await currentClient.send('POST /sign-out', { headers: { 'x-csrf-token': token } })).status).toBe(403);
  }
  const asForm = { body: { username: 'first', password: PASSWORD }, headers: { 'content-type': 'text/plain' } };
  expect((await createAnonymousClient().send('POST /sign-in', asForm)).status).toBe(415);
  await currentClient.fetchBody('POST /sign-out');
  expect(await getStatus(currentClient)).toBe(401);
});

test('a session ends after two idle hours, or a day in all', async () => {
  const [busy, idle] = [
    await createUserClient(installation, 'busy', 'it', null),
    await createUserClient(installation, 'idle', 'it', null),
  ];
  for (let hour = 1; hour <= 24; hour++) {
    installation.clock.advanceMinutes(60);
    expect([hour, await getStatus(busy)]).toEqual([hour, hour < 24 ? 200 : 401]);
    if (hour === 2) expect(await getStatus(idle)).toBe(401);
  }
});

test('a new password needs the old one, and ends other sessions', async () => {
  const { client } = await createUserWithPassword('changer');
  const elsewhere = createAnonymousClient();
  await signIn(elsewhere, 'changer');
  const change = { password: 'cafe\u0301 au lait, please' };
  expect((await client.fetchError('PUT /account/password', { body: change })).fields[0].path).toBe('currentPassword');
  await client.fetchBody('PUT /account/password', { body: { ...change, currentPassword: PASSWORD } });
  expect([await getStatus(client), await getStatus(elsewhere)]).toEqual([200, 401]);
  expect((await signIn(createAnonymousClient(), 'changer', 'caf\u00e9 au lait, please')).status).toBe(200);
});

test('new roles, disabling and a reset all hold from the next request', async () => {
  const { client, params } = await createUserWithPassword('managed');
  await administrator.fetchBody('PATCH /users/:userId', { params, body: { grants: [{ role: 'it', siteId: 'main' }] } });
  expect((await client.send('GET /sites/:siteId/interpreters')).status).toBe(403);

  const { url } = await administrator.fetchBody('POST /users/:userId/password-reset', { params });
  expect([await getStatus(client), (await signIn(createAnonymousClient(), 'managed')).status]).toEqual([401, 401]);
  await administrator.fetchBody('PATCH /users/:userId', { params, body: { disabled: true } });
  expect(
    (await createAnonymousClient().send('POST /sign-in/link', { body: { token: getLastPathSegment(url) } })).status,
  ).toBe(401);
});

test.each([
  ['disabled', { disabled: true }, [401, 401, 401, 401, 401, 401]],
  ['demoted', { grants: [{ role: 'coordinator', siteId: 'main' }] }, [401, 401, 200, 200, 200, 401]],
  ['moved', { grants: [{ role: 'administrator', siteId: 'annex' }] }, [401, 401, 401, 401, 401, 401]],
  ['renamed', { name: 'Renamed' }, [200, 200, 200, 200, 200, 200]],
])('the tokens and links of a user who is %s last only as their role does', async (username, changes, expected) => {
  await installation.sites.save({ id: 'annex', name: 'Annex', timeZone: 'UTC' });
  await installation.roster.save('main', [createPartTimer('es1')]);
  const issuer = await createUserClient(installation, username, 'administrator', 'main');
  const createClient = (url: string) => createBearerClient(installation, getLastPathSegment(url));
  const body = { name: username, role: 'administrator', siteId: 'main' };
  const token = createClient((await issuer.fetchBody('POST /tokens', { body })).secret);
  const childToken = createClient((await token.fetchBody('POST /tokens', { body })).secret);
  const unitLink = await issuer.fetchBody('POST /sites/:siteId/links', { body: { name: '4W', ward: { unit: '4W' } } });
  const params = { interpreterId: 'es1' };
  const page = createClient(
    (await issuer.fetchBody('POST /sites/:siteId/interpreters/:interpreterId/link', { params })).url,
  );
  const { calendarUrl } = await page.fetchBody('GET /me');
  const invitation = await issuer.fetchBody('POST /users', {
    body: { username: `${username}-guest`, name: 'Guest', grants: [{ role: 'it', siteId: 'main' }] },
  });

  const { user } = await issuer.fetchBody('GET /account');
  await administrator.fetchBody('PATCH /users/:userId', { params: { userId: user.id }, body: changes });
  const responses = await Promise.all([
    token.send('GET /sites'),
    childToken.send('GET /sites'),
    createClient(unitLink.url).send('GET /wards'),
    page.send('GET /me'),
    fetch(calendarUrl),
    createAnonymousClient().send('POST /sign-in/link', { body: { token: getLastPathSegment(invitation.link.url) } }),
  ]);
  expect(responses.map(({ status }) => status)).toEqual(expected);
  const alerts = await installation.getPublishedEvents('alert.changed');
  expect(alerts.some(({ data }) => data.key === `tokens-revoked:${unitLink.link.id}`)).toBe(expected[2] === 401);
});

test('wrong passwords are counted across copies and addresses, and when sent at once', async () => {
  await createUserWithPassword('guessed');
  const copy = await installation.startCopy(['console']);
  const urls = [installation.url, `http://127.0.0.1:${copy.runtime.settings.httpPort}`];
  const guesses = await Promise.all(
    [0, 1, 2, 3, 4, 5, 6, 7].map((index) => signIn(createAnonymousClient(urls[index % 2]), 'guessed', 'wrong')),
  );
  expect(guesses.map(({ status }) => status).sort()).toEqual([401, 401, 401, 401, 401, 429, 429, 429]);
  const { status, headers } = await signIn(createAnonymousClient(urls[1]), 'guessed');
  expect([status, headers.get('retry-after')]).toEqual([429, '900']);
  await copy.stop();
  installation.clock.advanceMinutes(15);
  expect((await signIn(createAnonymousClient(), 'guessed')).status).toBe(200);
});

test('one address cannot try many usernames', async () => {
  const client = createAnonymousClient();
  // Past the fifth, these are refused without the cost of a hash.
  for (let attempt = 0; attempt < 30; attempt++) await signIn(client, 'nobody', 'wrong');
  expect((await signIn(client, 'first')).status).toBe(429);
  expect((await signIn(createAnonymousClient(), 'first')).status).toBe(200);
});

test('a token works until it expires or is revoked', async () => {
  const create = (expiresInDays: number | null) =>
    administrator.fetchBody('POST /tokens', { body: { name: 'script', role: 'it', siteId: null, expiresInDays } });
  const [brief, lasting] = [await create(1), await create(null)];
  const getStatuses = () =>
    Promise.all([brief, lasting].map(({ secret }) => getStatus(createBearerClient(installation, secret))));
  expect(await getStatuses()).toEqual([200, 200]);
  installation.clock.advanceMinutes(24 * 60);
  expect(await getStatuses()).toEqual([401, 200]);
  await administrator.fetchBody('DELETE /tokens/:tokenId', { params: { tokenId: lasting.token.id } });
  expect(await getStatuses()).toEqual([401, 401]);
  const agencyless = { name: 'agency', role: 'agency', siteId: 'main', agencyId: 'nobody' };
  expect((await administrator.fetchError('POST /tokens', { body: agencyless })).message).toMatch(/no agency "nobody"/);
});

test('no secret reaches the log, the database or a list', async () => {
  const grants = [{ role: 'it', siteId: null }];
  const { link } = await administrator.fetchBody('POST /users', {
    body: { username: 'secretive', name: 'Secretive', grants },
  });
  const { secret } = await administrator.fetchBody('POST /tokens', { body: { name: 'secretive', ...grants[0] } });
  const client = createAnonymousClient();
  await fetch(link.url);
  await fetch(`${installation.url}/calendar/${secret}.ics`);
  await client.fetchBody('POST /sign-in/link', { body: { token: getLastPathSegment(link.url) } });
  await signIn(createAnonymousClient(), PASSWORD, PASSWORD);

  const lists = JSON.stringify([
    await administrator.fetchBody('GET /users'),
    await administrator.fetchBody('GET /tokens'),
  ]);
  expect(lists).not.toMatch(/scrypt|digest/);
  const tables = ['user', 'session', 'sign_in_link', 'token', 'sign_in_attempt', 'audit'];
  const stored = await Promise.all(
    tables.map((table) => installation.dataSource.query(`SELECT * FROM console_${table}`)),
  );
  const everything = lists + JSON.stringify(stored) + installation.logLines.join('');
  expect(everything).toContain('POST /sign-in/link');
  for (const hidden of [PASSWORD, secret, getLastPathSegment(link.url), client.headers.cookie.split('=')[1]]) {
    expect(everything).not.toContain(hidden);
  }
});

test('the command line adds users and tokens that the console accepts', async () => {
  const { env } = installation;
  // Commands run on the machine's clock.
  installation.clock.set(new Date());
  const { url } = await runCliJson(['user', 'add', 'Typed', '--role', 'coordinator', '--site', 'main'], env);
  const { secret } = await runCliJson(['token', 'create', 'typed', '--role', 'agency', '--agency', 'agency'], env);
  const client = createAnonymousClient();
  const session = await client.fetchBody('POST /sign-in/link', { body: { token: getLastPathSegment(url) } });
  expect(session.user).toMatchObject({ username: 'typed', grants: [{ role: 'coordinator', siteId: 'main' }] });
  await createBearerClient(installation, secret).fetchBody('GET /orders');

  await runCliJson(['user', 'disable', 'typed'], env);
  await runCliJson(['token', 'revoke', 'typed'], env);
  expect([await getStatus(client), await getStatus(createBearerClient(installation, secret))]).toEqual([401, 401]);
  expect(await runCli(['user', 'add', 'lost', '--role', 'it', '--site', 'nowhere'], env)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('there is no site "nowhere"'),
  });
});
