import { buildInterpreterLinkSubject } from '#database';
import { Shift } from '#tables/dispatcher';
import { type Installation, startInstallation } from '#test/installation';
import {
  createBearerClient,
  getLastPathSegment,
  createLinkClient,
  createTokenClient,
} from '../testing/console.client.js';
import { createPartTimer, createSiteRecords } from '../testing/records.js';

let installation: Installation;

beforeAll(async () => (installation = await startInstallation({ services: ['console'] })));
afterAll(() => installation.stop());

test("a link opens its holder's announced assignments, and a substitute's only their day", async () => {
  const records = await createSiteRecords(installation, 'links');
  await installation.roster.save('links', [createPartTimer('es1'), createPartTimer('es2')]);
  const ownAssignment = await records.insertAssignment('es1');
  await records.insertAssignment('es1', { startsAt: new Date('2027-01-11T19:00:00Z'), announcedStart: null });
  const colleagueAssignment = await records.insertAssignment('es2');
  const date = '2027-01-12';
  const person = { name: 'Stand-in 1', email: null, phone: null };
  await records.insertShift('es1', { date, name: person.name, substitute: person });
  const substituteAssignment = await records.insertAssignment('es1', {
    date,
    startsAt: new Date('2027-01-12T15:00:00Z'),
  });

  const interpreter = await createLinkClient(installation, 'interpreter', 'links', 'es1');
  const page = await interpreter.fetchBody('GET /me');
  expect(page.assignments).toMatchObject([
    { id: ownAssignment.id, actions: ['accept', 'decline', 'check-in', 'no-show'] },
  ]);
  const substitute = await createLinkClient(
    installation,
    'interpreter',
    'links',
    buildInterpreterLinkSubject('es1', date, person),
  );
  expect(await substitute.fetchBody('GET /me')).toMatchObject({
    name: 'Stand-in 1',
    languageNames: { es: 'Spanish' },
    assignments: [{ id: substituteAssignment.id, actions: ['accept', 'decline'] }],
  });
  for (const [client, { id }] of [
    [interpreter, colleagueAssignment],
    [interpreter, substituteAssignment],
    [substitute, ownAssignment],
  ] as const) {
    const act = { params: { assignmentId: id }, body: { action: 'decline' } };
    expect((await client.send('POST /me/assignments/:assignmentId/actions', act)).status).toBe(404);
  }

  const calendar = await fetch(page.calendarUrl);
  expect(calendar.headers.get('content-type')).toBe('text/calendar; charset=utf-8');
  expect((await calendar.text()).match(/UID:[\w-]+/g)).toEqual([`UID:${ownAssignment.id}`]);
  const calendarToken = getLastPathSegment(page.calendarUrl).replace(/\.ics$/, '');
  expect((await createBearerClient(installation, calendarToken).send('GET /me')).status).toBe(401);

  await interpreter.fetchBody('POST /me/code');
  const [{ data }] = await installation.getPublishedEvents('code.requested');
  const proof = await interpreter.send('POST /me/proof', {
    body: { code: await installation.links.deriveOneTimeCode(data.codeId) },
  });
  const headers = { cookie: proof.headers.getSetCookie()[0].split(';')[0] };
  const verified = await interpreter.fetchBody('GET /me', { headers });

  installation.clock.advanceMinutes(3 * 24 * 60);
  expect((await interpreter.fetchError('GET /me')).code).toBe('link-expired');
  expect([(await fetch(page.calendarUrl)).status, (await fetch(verified.calendarUrl)).status]).toEqual([401, 200]);
});

test('only an own per-diem sets availability, and not on a date that is past, booked or time off', async () => {
  const records = await createSiteRecords(installation, 'availability');
  const timeOff = [{ from: '2027-01-21', to: '2027-01-21' }];
  const roster = [createPartTimer('own', { agencyId: null, timeOff }), createPartTimer('contractor')];
  await installation.roster.save('availability', roster);
  await records.insertOrder('agency', [{ interpreterId: 'own', agencyId: null }], '2027-01-22');
  const setHours = async (id: string, date: string, hours: object[] | null = []) => {
    const client = await createLinkClient(installation, 'interpreter', 'availability', id);
    return (await client.send('PUT /me/availability/:date', { params: { date }, body: { hours } })).status;
  };
  const dates = ['2027-01-01', '2027-01-21', '2027-01-22', '2027-01-23', '2027-01-24', '2027-01-25'];
  expect(await Promise.all(dates.map((date) => setHours('own', date)))).toEqual([409, 409, 409, 200, 200, 200]);
  expect([await setHours('contractor', '2027-01-23'), await setHours('own', '2027-01-24', null)]).toEqual([409, 200]);
  const { datedShifts } = await installation.roster.find('availability', 'own');
  expect(datedShifts).toEqual({ '2027-01-23': [], '2027-01-25': [] });
});

test('a substitute who is replaced loses their page and calendar', async () => {
  const records = await createSiteRecords(installation, 'replaced');
  const date = '2027-01-20';
  const [first, second] = ['First', 'Second'].map((name) => ({ name, email: `${name}@example.org`, phone: null }));
  const replaceWith = (substitute) =>
    installation.dataSource.manager.update(Shift, { siteId: 'replaced' }, { substitute });
  const createSubjectClient = (subject) => createLinkClient(installation, 'interpreter', 'replaced', subject);
  await records.insertShift('es1', { date, substitute: first });
  const link = await createSubjectClient(buildInterpreterLinkSubject('es1', date, first));
  const { calendarUrl } = await link.fetchBody('GET /me');
  expect((await (await createSubjectClient(`es1/${date}`)).fetchError('GET /me')).code).toBe('link-expired');

  await replaceWith(second);
  const successor = await createSubjectClient(buildInterpreterLinkSubject('es1', date, second));
  await successor.fetchBody('GET /me');
  expect((await link.fetchError('GET /me')).code).toBe('link-expired');
  expect((await fetch(calendarUrl)).status).toBe(401);

  await replaceWith(null);
  expect((await successor.fetchError('GET /me')).code).toBe('link-expired');
});

test("an order's link opens that order, and an agency's token its own", async () => {
  const records = await createSiteRecords(installation, 'orders');
  await installation.agencies.save('orders', [{ id: 'rival', name: 'Rival' }]);
  await installation.roster.save('orders', [
    ...[createPartTimer('es1'), createPartTimer('es2'), createPartTimer('so1', { languages: ['so'] })],
    createPartTimer('es3', { agencyId: 'rival' }),
  ]);
  const shifts = [{ from: '2027-02-01T15:00:00.000Z', to: '2027-02-01T18:00:00.000Z' }];
  const first = await records.insertOrder('agency', [{ interpreterId: 'es1', shifts }], '2027-02-01');
  const [second, rivals] = [
    await records.insertOrder('agency', [], '2027-02-02'),
    await records.insertOrder('rival', [], '2027-02-01'),
  ];
  const link = await createLinkClient(installation, 'order', 'orders', first.id);
  const token = await createTokenClient(installation, 'agency', 'orders', 'agency');

  expect((await link.fetchBody('GET /orders')).items).toMatchObject([
    { id: first.id, lines: [{ standIns: [{ interpreterId: 'es2' }] }] },
  ]);
  expect((await token.fetchBody('GET /orders')).items).toMatchObject([{ id: first.id }, { id: second.id }]);
  const getStatus = async (client: typeof link, orderId: string) =>
    (await client.send('GET /orders/:orderId', { params: { orderId } })).status;
  expect([
    await getStatus(link, second.id),
    await getStatus(token, second.id),
    await getStatus(token, rivals.id),
  ]).toEqual([404, 200, 404]);
  expect(await installation.getPublishedEvents('hire.answered')).toEqual([]);
});
