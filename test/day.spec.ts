import {
  toTestInstant,
  type Departments,
  createDailyHours,
  createPartTimer,
  MONDAY,
  createFullTimer,
  startDepartments,
  TUESDAY,
  WEDNESDAY,
} from '#test/department';

let departments: Departments;
beforeAll(async () => (departments = await startDepartments(['ingest', 'dispatcher', 'notifier', 'console'])));
afterAll(() => departments.stop());

const ASSIGN = 'PUT /sites/:siteId/days/:date/requests/:requestId/assignment';
const CALL_IN = '/sites/:siteId/days/:date/call-ins/:interpreterId';
const assignRequest = (department, requestId, interpreterId, date = MONDAY) =>
  department.call(ASSIGN, { params: { date, requestId }, body: { kind: 'interpreter', interpreterId } });

it('someone off duty who is given a visit is asked to come, is paid, and is stood down if it is cancelled', async () => {
  const department = await departments.open({ roster: [createPartTimer('pat', 50), createPartTimer('sam', 50)] });
  const [first, second] = [await department.book('10:00'), await department.book('14:00')];
  const board = await department.getBoard();
  expect(board.attention).toEqual([{ visitId: board.visits[0].id, kind: 'uncovered' }]);
  expect(board.visits[0].callable).toEqual(['pat', 'sam']);
  await assignRequest(department, first, 'pat');
  await assignRequest(department, second, 'sam');
  await department.advanceTo('10:00');
  await department.publishRequest(second, { status: 'cancelled' });
  await department.advanceTo('11:05');

  expect(await department.getBoard()).toMatchObject({ attention: [], offDuty: [{ interpreterId: 'sam' }] });
  const [toPat, toSam] = [await department.getSubjectsTo('pat'), await department.getSubjectsTo('sam')];
  expect(toPat.length).toBeGreaterThan(0);
  expect(toPat.join()).not.toMatch(/not needed/);
  expect(toSam.at(-1)).toMatch(/not needed/);
  expect(await department.getInvoices(MONDAY)).toMatchObject([{ lines: [{ interpreterId: 'pat', total: 50 }] }]);
});

it('a call-in for some hours takes the queue, even after closing time, until it is taken back', async () => {
  const department = await departments.open({ roster: [createPartTimer('pat', 50)], start: toTestInstant('18:00') });
  await department.registerArrival();
  await department.book('20:00');
  const params = { date: MONDAY, interpreterId: 'pat' };
  const createInterval = (from, to) => ({
    from: toTestInstant(from).toISOString(),
    to: toTestInstant(to).toISOString(),
  });
  expect((await department.call(`POST ${CALL_IN}`, { params, body: createInterval('09:00', '10:00') })).status).toBe(
    409,
  );
  await department.call(`POST ${CALL_IN}`, { params, body: createInterval('18:00', '21:00') });
  expect(await department.getBoard()).toMatchObject({
    interpreters: [{ atWork: true, calledIn: [createInterval('18:00', '21:00')] }],
    visits: [{ state: 'offered' }, { state: 'planned' }],
  });
  await department.advanceTo('19:00');
  await department.call(`DELETE ${CALL_IN}`, { params });
  expect(await department.getBoard()).toMatchObject({
    interpreters: [{ atWork: false, hours: [createInterval('18:00', '19:00')] }],
    visits: [{ state: 'presumed' }, { state: 'queued' }],
  });
});

it('the queue has emergencies first, and an unanswered one is in it', async () => {
  const department = await departments.open({ roster: [createFullTimer('ann')] });
  const booking = await department.book('09:00', MONDAY, { language: 'so' });
  await department.advanceTo('09:10');
  const arrival = await department.registerArrival();
  await department.advanceTo('09:14');
  const { queue, visits } = await department.getBoard();
  expect(queue.map((id) => visits.find((visit) => visit.id === id))).toMatchObject([
    { requestId: arrival, state: 'offered', waitMinutes: 4 },
    { requestId: booking },
  ]);
});

it('a date with no order shows its bookings and staff, takes a choice, and is in the week', async () => {
  const department = await departments.open({ roster: [createFullTimer('ann'), createFullTimer('bob')] });
  const booking = await department.book('10:00', WEDNESDAY);
  const body = { class: 'outpatient', language: 'Somali', start: toTestInstant('11:00', WEDNESDAY).toISOString() };
  await department.call('POST /sites/:siteId/requests', { body });
  expect(await department.getBoard(WEDNESDAY)).toMatchObject({
    planned: 'no',
    visits: [{ eligible: ['ann', 'bob'] }, { byHand: true, eligible: [] }],
  });
  await assignRequest(department, booking, 'bob', WEDNESDAY);
  await department.publishRequest(booking, { start: toTestInstant('13:00', WEDNESDAY).toISOString() });
  const { assignments, interpreters } = await department.getBoard(WEDNESDAY);
  expect(assignments).toMatchObject([
    { interpreterId: 'bob', startsAt: toTestInstant('13:00', WEDNESDAY).toISOString() },
  ]);
  expect(interpreters).toMatchObject([{ calledIn: [] }, { calledIn: [] }]);
  const { items } = await department.api.fetchBody('GET /sites/:siteId/days/:date/week', { params: { date: MONDAY } });
  expect(items[2]).toMatchObject({ visits: 2, inPerson: 1, atRisk: 1, languagesAtRisk: ['so'], interpreters: 2 });
});

it('a call from a ward is one visit, and a stay goes on until it is ended', async () => {
  const department = await departments.open({ roster: [createFullTimer('ann'), createFullTimer('bob')] });
  const add = (overrides) =>
    department.call('POST /sites/:siteId/requests', { body: { class: 'inpatient', language: 'es', ...overrides } });
  expect((await add({ start: toTestInstant('04:00').toISOString() })).status).toBe(400);
  await add({ location: 'Ward 5' });
  const { requestId } = (await add({ location: 'Ward 6', stay: true })).body;
  for (const time of ['09:00', '11:00']) await department.advanceTo(time, TUESDAY);
  await department.call('POST /sites/:siteId/requests/:requestId/end', { params: { requestId } });
  await department.advanceTo('09:00', WEDNESDAY);
  const visits = await department.queryRows(
    'SELECT location, status FROM dispatch_visit WHERE site_id = $1 ORDER BY 1',
  );
  expect(visits).toEqual(['Ward 5', 'Ward 6', 'Ward 6'].map((location) => ({ location, status: 'unconfirmed' })));
});

it('a name that is typed into a request reaches no event, audit entry or mail', async () => {
  const department = await departments.open({ roster: [createFullTimer('ann'), createFullTimer('bob')] });
  await department.book('15:00', MONDAY, { location: 'Whitman Pavilion' });
  const body = {
    class: 'emergency',
    language: 'es',
    location: 'Maria Planted, Whitman room 5',
    callBack: 'Planted x12',
  };
  const response = await department.call('POST /sites/:siteId/requests', { body });
  expect(response.body.omittedWords).toEqual(['Maria', 'Planted']);
  const ward = { unit: 'Birch' };
  await department.call('POST /sites/:siteId/ward/requests', {
    body: { ward, kind: 'Consent', language: 'es', room: '7 Planted' },
  });
  const visits = await department.queryRows('SELECT location FROM dispatch_visit WHERE site_id = $1 ORDER BY 1');
  expect(visits.map(({ location }) => location)).toEqual(expect.arrayContaining(['Birch 7', 'Whitman room 5']));
  const subjects = [...(await department.getSubjectsTo('ann')), ...(await department.getSubjectsTo('bob'))].join();
  expect(subjects).toContain('Whitman room 5');
  const events = await department.queryRows('SELECT envelope FROM event_outbox WHERE site_id = $1');
  const auditEntries = await department.queryRows('SELECT detail FROM console_audit WHERE site_id = $1');
  expect(JSON.stringify([subjects, events, auditEntries])).not.toMatch(/Maria|Planted/);
});

it("the board has last night's shift, and new units are listed for placing", async () => {
  const department = await departments.open({
    roster: [createFullTimer('ann', { weeklyHours: { mon: createDailyHours(['23:00', '07:30']).mon } })],
    settings: { horizon: { start: '00:00', end: '24:00', periodMinutes: 20 }, places: [{ id: 'main', name: 'Main' }] },
    start: toTestInstant('02:00', TUESDAY),
  });
  await department.book('03:00', TUESDAY, { unit: 'PEDS', facility: 'MAIN' });
  await department.book('05:00', TUESDAY, { unit: 'PEDS', facility: 'NORTHSIDE' });
  expect(await department.getBoard(TUESDAY)).toMatchObject({
    interpreters: [{ interpreterId: 'ann', atWork: true }],
    assignments: [{ directions: { place: 'Main' } }, { directions: { place: 'NORTHSIDE' } }],
  });
  expect((await department.api.fetchBody('GET /sites/:siteId/requests/units')).items).toMatchObject([
    { unit: 'PEDS', facility: 'NORTHSIDE', placeId: null },
    { unit: 'PEDS', facility: 'MAIN', placeId: 'main' },
  ]);
});
