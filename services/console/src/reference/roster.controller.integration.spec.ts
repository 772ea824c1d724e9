import type { RouteKey } from '#api';
import { type Installation, startInstallation } from '#test/installation';
import { createBearerClient, getLastPathSegment, createTokenClient } from '../testing/console.client.js';
import { createPartTimer } from '../testing/records.js';

const ROSTER = [
  'id;name;employment;languages;agency;fixed cost;included minutes;extra per hour',
  'es1;José 1;part-time;Spanish;Example Agency;$45,50;160;21',
  'so1;Somali 1;part-time;Somali;Example Agency;50;160;24',
].join('\r\n');

let installation: Installation;

beforeAll(async () => (installation = await startInstallation({ services: ['console'] })));
afterAll(() => installation.stop());

async function createSiteAdministrator(id: string) {
  const everywhere = await createTokenClient(installation, 'administrator', null);
  await everywhere.fetchBody('POST /sites', { body: { id, name: id, timeZone: 'Pacific/Kiritimati' } });
  return createBearerClient(installation, everywhere.headers.authorization.slice(7), id);
}

test('a new site is led through roster, feed and agency', async () => {
  const client = await createSiteAdministrator('new');
  const listCompletedSteps = async () => {
    const { setUp } = await client.fetchBody('GET /sites/:siteId/status');
    return Object.keys(setUp).filter((step) => setUp[step]);
  };
  expect(await listCompletedSteps()).toEqual([]);
  await client.fetchBody('POST /sites/:siteId/roster/import', { body: ROSTER });
  await client.fetchBody('POST /sites/:siteId/feeds', { body: { id: 'adt', name: 'ADT', kind: 'hl7' } });
  expect(await listCompletedSteps()).toEqual(['roster', 'feed']);

  const agency = (await client.fetchBody('GET /sites/:siteId/agencies')).items.find(
    ({ name }) => name === 'Example Agency',
  );
  const params = { agencyId: agency.id };
  await client.fetchBody('PUT /sites/:siteId/agencies/:agencyId', {
    params,
    body: { ...agency, emails: ['orders@example.org'] },
  });
  const site = await client.fetchBody('GET /sites/:siteId');
  const settings = { ...site.settings, closedWeekdays: ['wed'], coordinator: { emails: ['desk@example.org'] } };
  await client.fetchBody('PUT /sites/:siteId', { body: { ...site, settings } });
  expect(await listCompletedSteps()).toEqual(['roster', 'feed', 'agency', 'recipients']);
  expect(await client.fetchBody('GET /sites/:siteId/status')).toMatchObject({
    today: '2027-01-12',
    nextPlanDate: '2027-01-14',
  });

  const [{ detail }] = (await client.fetchBody('GET /audit', { query: { siteId: 'new', action: 'agency.update' } }))
    .items;
  expect(detail).toEqual({ emails: { from: [], to: ['orders@example.org'] } });
  expect((await client.fetchError('DELETE /sites/:siteId/agencies/:agencyId', { params })).message).toMatch(
    /José 1 works for it/,
  );
  await client.fetchBody('DELETE /sites/:siteId/feeds/:feedId', { params: { feedId: 'adt' } });
  expect(await listCompletedSteps()).not.toContain('feed');
});

test('a preview and a failed import change nothing, and an export imports as unchanged', async () => {
  const client = await createSiteAdministrator('files');
  const wrong = { body: Buffer.from(ROSTER.replace(';50;', ';fifty;'), 'latin1'), query: { fileName: 'staff.csv' } };
  expect(await client.fetchBody('POST /sites/:siteId/roster/preview', wrong)).toMatchObject({
    rows: [{ change: 'add', interpreter: { name: 'José 1', fixedCost: 45.5 } }],
    errors: [{ row: 3, message: expect.stringContaining('fifty') }],
  });
  expect(await client.fetchError('POST /sites/:siteId/roster/import', wrong)).toMatchObject({ status: 400 });
  expect((await client.fetchBody('GET /sites/:siteId/interpreters')).items).toEqual([]);

  await client.fetchBody('POST /sites/:siteId/roster/import', { body: ROSTER });
  for (const key of ['GET /sites/:siteId/roster.csv', 'GET /sites/:siteId/roster.xlsx'] as const) {
    const { rows } = await client.fetchBody('POST /sites/:siteId/roster/preview', {
      body: await client.fetchBody(key),
    });
    expect(rows.map(({ change }) => change)).toEqual(['same', 'same']);
  }
});

test('adding never overwrites, and replacing never adds', async () => {
  const client = await createSiteAdministrator('edits');
  const add = (body: object) => client.send('POST /sites/:siteId/interpreters', { body });
  const replace = (interpreterId: string, body: object) =>
    client.send('PUT /sites/:siteId/interpreters/:interpreterId', { params: { interpreterId }, body });
  const twice = await Promise.all([add(createPartTimer('es 1')), add(createPartTimer('es 1'))]);
  expect(twice.map(({ status }) => status).sort()).toEqual([200, 409]);
  expect((await add(createPartTimer('ES 1'))).status).toBe(409);
  expect((await add(createPartTimer('es2', { agencyId: 'nobody' }))).body.error.fields[0].path).toBe('agencyId');
  expect((await replace('es2', createPartTimer('es2'))).status).toBe(404);
  expect((await replace('es 1', createPartTimer('es2'))).status).toBe(400);
  expect((await client.send('POST /sites', { body: { id: 'edits', name: 'Again', timeZone: 'UTC' } })).status).toBe(
    409,
  );

  const { url } = await client.fetchBody('POST /sites/:siteId/interpreters/:interpreterId/link', {
    params: { interpreterId: 'es 1' },
  });
  const interpreter = createBearerClient(installation, getLastPathSegment(url));
  const { calendarUrl } = await interpreter.fetchBody('GET /me');
  expect((await replace('es 1', createPartTimer('es 1', { active: false }))).status).toBe(200);
  expect([(await interpreter.fetchError('GET /me')).code, (await fetch(calendarUrl)).status]).toEqual([
    'link-expired',
    401,
  ]);
});

test("the default site's zone cannot be edited while the environment sets it", async () => {
  const client = await createTokenClient(installation, 'coordinator', 'main');
  const body = { ...(await client.fetchBody('GET /sites/:siteId')), timeZone: 'UTC' };
  expect((await client.fetchError('PUT /sites/:siteId', { body })).message).toContain('DRAGOMAN_TIMEZONE');
});

test('a site keeps the settings that a change omits', async () => {
  const client = await createSiteAdministrator('partial');
  const settings = { signIn: 'second-factor', approval: 'manual', coordinator: { emails: ['desk@example.org'] } };
  await client.fetchBody('PUT /sites/:siteId', { body: { settings } });
  const body = { name: 'Renamed', settings: { coordinator: { webhookUrl: null }, horizon: { end: '18:00' } } };
  expect(await client.fetchBody('PUT /sites/:siteId', { body })).toMatchObject({
    name: 'Renamed',
    settings: { ...settings, horizon: { start: '08:00', end: '18:00' } },
  });
  const invalid = await client.fetchError('PUT /sites/:siteId', { body: { settings: { approval: null } } });
  expect(invalid).toMatchObject({ status: 400, fields: [{ path: 'settings.approval' }] });
});

test.each([
  ['interpreters', 'interpreterId', createPartTimer('one', { email: 'one@example.org' })],
  ['agencies', 'agencyId', { id: 'one', name: 'One', emails: ['one@example.org'] }],
  ['feeds', 'feedId', { id: 'one', name: 'One', kind: 'hl7', settings: { interpreterFlag: { yes: ['SI'] } } }],
])('of two changes to one version in %s, one is saved, and may be repeated', async (collection, parameter, record) => {
  const client = await createSiteAdministrator(collection);
  const { version } = await client.fetchBody(`POST /sites/:siteId/${collection}` as RouteKey, { body: record });
  const rename = (name: string) =>
    client.send(`PUT /sites/:siteId/${collection}/:${parameter}` as RouteKey, {
      params: { [parameter]: 'one' },
      body: { name, version },
    });
  const responses = await Promise.all([rename('First'), rename('Second')]);
  expect(responses.map(({ status }) => status).sort()).toEqual([200, 409]);
  const saved = responses.find(({ status }) => status === 200).body;
  expect(saved).toMatchObject({ ...record, name: saved.name });
  expect((await rename(saved.name)).body).toEqual(saved);
  expect((await client.fetchBody(`GET /sites/:siteId/${collection}` as RouteKey)).items).toContainEqual(saved);
  await client.fetchBody(`POST /sites/:siteId/${collection}` as RouteKey, { body: { ...saved, id: 'copy' } });
});
