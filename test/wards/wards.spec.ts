import { randomUUID } from 'node:crypto';
import { priceShifts } from '#staffing';
import {
  toTestInstant,
  type Departments,
  MONDAY,
  createFullTimer,
  startDepartments,
  toTestTime,
  TUESDAY,
} from '#test/department';
import { type IdentityProvider, startIdentityProvider } from '#test/identity-provider';
import { createBearerClient, getLastPathSegment } from '../../services/console/src/testing/console.client.js';
import { ANA, createWardHospital, PHONE_LINE, SERVICES, SURNAME, WEST } from './hospital.js';

let departments: Departments;
let provider: IdentityProvider;

beforeAll(async () => {
  provider = await startIdentityProvider('staffing=coordinator');
  departments = await startDepartments(SERVICES, { ...provider.env, DRAGOMAN_SETTLE_MINUTES: '0' });
  await provider.register(departments.installation.url);
});
afterAll(() => (provider.stop(), departments.stop()));

async function open(options = {}) {
  const hospital = await createWardHospital(departments, options);
  await hospital.adt('A01', 1, 'es', '4W^401^A^MAIN');
  async function createInterpreterClient(id: string) {
    const client = createBearerClient(hospital.installation, getLastPathSegment(await hospital.pageUrlOf(id)));
    const getParams = async () => ({ assignmentId: (await client.fetchBody('GET /me')).assignments.at(-1).id });
    const sendAction = async (action: string, more = {}) =>
      hospital.call(
        'POST /me/assignments/:assignmentId/actions',
        { params: await getParams(), body: { action, ...more } },
        client,
      );
    return { client, params: getParams, tap: sendAction };
  }
  return {
    ...hospital,
    interpreter: createInterpreterClient,
    west: await hospital.unit(),
    patients: async () => (await hospital.api.fetchBody('GET /sites/:siteId/patients')).items,
    totals: (date = MONDAY) =>
      hospital.api.fetchBody('GET /sites/:siteId/reports/language-access/totals', {
        query: { from: date, to: date },
      }),
  };
}

describe('a unit', () => {
  test('asks for a bed, and follows the interpreter from the request to the report', async () => {
    const { west, interpreter: createInterpreterClient, advanceTo: waitUntil, patients, totals } = await open();
    expect(await west.page()).toMatchObject({ beds: [{ bed: '401 A', language: 'es' }], needs: [] });
    expect(await patients()).toMatchObject([{ today: 'none', nextAt: null }]);

    const requestBody = { start: toTestInstant('09:30').toISOString(), key: 'one tap' };
    expect(await west.askForBed(requestBody)).toBe(await west.askForBed(requestBody));
    const fetchRequests = async () => (await west.page()).needs;
    expect(await fetchRequests()).toMatchObject([
      { bed: '401 A', stage: 'coming', interpreters: ['Ana Ruiz'], expectedAt: requestBody.start, confirmed: false },
    ]);

    const ana = await createInterpreterClient('ana');
    await ana.tap('running-late', { minutes: 10 });
    expect(await fetchRequests()).toMatchObject([
      { expectedAt: toTestInstant('09:40').toISOString(), confirmed: true },
    ]);
    await waitUntil('09:41');
    expect(await patients()).toMatchObject([{ today: 'presumed' }]);
    await ana.tap('check-in');
    await waitUntil('10:01');
    await ana.tap('check-out');
    expect(await fetchRequests()).toMatchObject([{ stage: 'done', open: false }]);
    expect(await patients()).toMatchObject([{ today: 'proven' }]);
    expect((await totals()).byUnit).toMatchObject([{ key: '4W', proven: 1, minutes: 20, share: 1 }]);
  });

  test("gets the vendor's number when nobody speaks the language, and closing proves the call", async () => {
    const { west, advanceTo: waitUntil, totals } = await open({ settings: { vendors: [PHONE_LINE] } });
    const [called, dropped] = [await west.ask({ language: 'Somali', room: '7' }), await west.ask({ language: 'hmn' })];
    const fetchRequest = async ({ body }) =>
      (await west.page()).needs.find(({ requestId }) => requestId === body.requestId);
    expect(await fetchRequest(called)).toMatchObject({ bed: '7', stage: 'call', vendors: [{ dial: PHONE_LINE.dial }] });
    await west.end(dropped.body.requestId, 'cancelled');
    await waitUntil('09:10');
    await west.end(called.body.requestId, 'finished');
    expect([(await fetchRequest(called)).stage, (await fetchRequest(dropped)).stage]).toEqual(['done', 'cancelled']);
    expect((await west.end(dropped.body.requestId, 'finished')).status).toBe(409);
    expect((await totals()).byMode).toMatchObject([{ key: 'phone', proven: 1, presumed: 0 }]);

    const forgotten = await west.ask({ language: 'so' });
    await waitUntil('10:30');
    expect(await fetchRequest(forgotten)).toMatchObject({ stage: 'done', confirmed: false, open: true });
    expect((await totals()).all).toMatchObject({ proven: 1, presumed: 1 });
    await west.end(forgotten.body.requestId, 'finished');
    expect((await totals()).all).toMatchObject({ proven: 2, presumed: 0 });

    // A telephone is no answer for a sign language.
    expect(await fetchRequest(await west.ask({ language: 'ase' }))).toMatchObject({ stage: 'nobody', vendors: [] });
    const tomorrow = await west.ask({ language: 'ase', start: toTestInstant('10:00', TUESDAY).toISOString() });
    expect(await fetchRequest(tomorrow)).toMatchObject({ stage: 'received', open: true });
  });

  test.each(['a discharge', 'a timeout', "the coordinator's End"])('does not confirm a call by %s', async (ending) => {
    const { unit, adt, advanceTo, call, api, totals } = await open({ settings: { vendors: [PHONE_LINE] } });
    await adt('A04', 2, 'so', 'ED^3^A^MAIN', 'E');
    const requestId = await (await unit({ unit: 'ED', facility: 'MAIN' })).askForBed();
    await advanceTo('09:10');
    if (ending === 'a discharge') await adt('A03', 2, 'so', 'ED^3^A^MAIN', 'E');
    else if (ending === 'a timeout') await advanceTo('10:00', TUESDAY);
    else await call('POST /sites/:siteId/requests/:requestId/end', { params: { requestId } });
    expect((await api.fetchBody('GET /sites/:siteId/sessions')).items).toMatchObject([
      { requestId, status: 'unconfirmed', provider: null, startedAt: null, evidence: [], estimate: { mode: 'phone' } },
    ]);
    expect((await totals()).all).toMatchObject({ proven: 0, withinTarget: 0 });
  });

  test('is not promised an unnamed agency slot until the agency accepts it', async () => {
    const { west, installation, site, settle, advanceTo, api } = await open();
    const shifts = [{ from: toTestInstant('08:00').toISOString(), to: toTestInstant('16:00').toISOString() }];
    const terms = priceShifts({ minimumMinutes: null, billingIncrementMinutes: null }, shifts);
    const line = { lineId: randomUUID(), orderId: randomUUID(), agencyId: 'agency', languages: ['so'], shifts, terms };
    async function approvePlan(version: number, status: string) {
      const hires = [{ ...line, interpreterId: 'agency:so:1', status }];
      await installation.publish('plan.approved', { planId: randomUUID(), date: MONDAY, version, hires }, site.id);
      await settle();
    }
    await approvePlan(1, 'ordered');
    await west.ask({ language: 'so', start: toTestInstant('09:30').toISOString() });
    expect((await west.page()).needs).toMatchObject([{ stage: 'nobody', interpreters: [], expectedAt: null }]);
    await approvePlan(2, 'accepted');
    expect((await west.page()).needs).toMatchObject([{ stage: 'coming', interpreters: [], confirmed: false }]);
    for (const time of ['09:30', '10:30']) await advanceTo(time);
    expect((await api.fetchBody('GET /sites/:siteId/sessions')).items).toMatchObject([
      { status: 'unconfirmed', provider: null, estimate: { mode: 'in-person' } },
    ]);
  });

  test('sees and changes only itself, until its link is revoked', async () => {
    const { west, unit, adt, api } = await open();
    await adt('A01', 2, 'so', '4W^9^B^NORTH');
    const north = await unit({ unit: '4w', facility: 'NORTH' });
    const [{ bedId }] = (await north.page()).beds;
    const requestId = await north.askForBed();

    expect(await west.page()).toMatchObject({ beds: [{ language: 'es' }], needs: [] });
    expect((await west.client.fetchBody('GET /wards')).items).toMatchObject([{ ward: WEST }]);
    expect((await west.client.send('GET /sites/:siteId/ward', { query: { unit: '4W' } })).status).toBe(403);
    expect((await west.ask({ ward: { unit: 'ED' }, language: 'es' })).status).toBe(403);
    expect((await west.ask({ bedId })).status).toBe(400);
    expect((await west.end(requestId, 'cancelled')).status).toBe(404);
    expect((await north.end(bedId, 'finished')).status).toBe(409);
    for (const bad of [
      { language: 'Klingonish' },
      { kind: 'Gossip' },
      { start: toTestInstant('07:00').toISOString() },
      { room: 'Mrs Synthetic Patient' },
    ]) {
      expect((await west.ask({ language: 'es', ...bad })).body.error.fields).toMatchObject([
        { path: Object.keys(bad)[0] },
      ]);
    }

    await adt('A03', 1, 'es', '4W^401^A^MAIN');
    expect((await west.page()).beds).toEqual([]);
    await api.fetchBody('DELETE /sites/:siteId/links/:tokenId', { params: { tokenId: west.link.id } });
    expect((await west.client.send('GET /wards')).status).toBe(401);
  });
});

describe('an interpreter', () => {
  test('reports sick and takes it back, and says that a patient declined', async () => {
    const {
      west,
      interpreter: createInterpreterClient,
      call,
      totals,
      api,
    } = await open({ roster: [ANA, createFullTimer('bo')] });
    await west.askForBed();
    const getAssignee = async () => (await west.page()).needs[0].interpreters[0];
    const [first, second] = (await getAssignee()) === 'bo' ? ['bo', 'ana'] : ['ana', 'bo'];
    const { client } = await createInterpreterClient(first);
    const report = (date: string, absent: boolean) =>
      call('PUT /me/absences/:date', { params: { date }, body: { absent } }, client);
    await report(MONDAY, true);
    await report(TUESDAY, true);
    await report(TUESDAY, false);
    expect((await report('2027-03-01', true)).status).toBe(409);
    expect((await client.fetchBody('GET /me')).days.filter(({ status }) => status === 'absent')).toMatchObject([
      { date: MONDAY },
    ]);

    const otherClient = await createInterpreterClient(second);
    await otherClient.tap('check-out', { outcome: 'patient-declined' });
    expect((await otherClient.client.fetchBody('GET /me')).assignments).toMatchObject([
      { outcome: 'patient-declined' },
    ]);
    expect((await totals()).all).toMatchObject({ waived: 1, proven: 0, share: null });
    const log = await api.fetchBody('GET /sites/:siteId/reports/language-access', {
      query: { from: MONDAY, to: MONDAY },
    });
    expect(log.items).toMatchObject([{ status: 'waived', waiver: 'patient-declined' }]);
  });

  test("sees the patient's name only in its window and after a proof, and it is kept nowhere else", async () => {
    const hospital = await open({
      roster: [ANA, createFullTimer('bo', { languages: ['so'] })],
      settings: { patientNames: { minutesBefore: 15 } },
    });
    const {
      west,
      interpreter: createInterpreterClient,
      call,
      advanceTo: waitUntil,
      installation,
      queryRows: rows,
    } = hospital;
    await west.askForBed({ start: toTestInstant('09:30').toISOString() });
    const [ana, bo] = [await createInterpreterClient('ana'), await createInterpreterClient('bo')];
    const getParams = await ana.params();
    const fetchPatient = async (cookie = '', client = ana.client) => {
      const { body } = await client.send('POST /me/assignments/:assignmentId/patient', {
        params: getParams,
        headers: { cookie },
      });
      return body.name ?? body.error.code;
    };
    const getCookie = ({ headers }) => headers.getSetCookie().at(-1)?.split(';')[0];
    async function verifyCode(id: string, { client }) {
      await call('POST /me/code', {}, client);
      const body = { code: await hospital.codeSentTo(id) };
      const pass = getCookie(await client.send('POST /me/proof', { body }));
      expect((await client.send('POST /me/proof', { body })).status).toBe(400);
      return pass;
    }
    const [pass, colleagues] = [await verifyCode('ana', ana), await verifyCode('bo', bo)];
    expect(await fetchPatient(pass)).toBe('forbidden');
    await waitUntil('09:15');
    expect([await fetchPatient(), await fetchPatient(colleagues), await fetchPatient(colleagues, bo.client)]).toEqual([
      'code-needed',
      'code-needed',
      'not-found',
    ]);
    expect(await fetchPatient(pass)).toMatch(SURNAME);

    await provider.setAccounts({ ana: { email: 'ana@example.org' }, bo: { email: 'bo@example.org' } });
    for (const [account, outcome] of [
      ['bo', 'code-needed'],
      ['ana', SURNAME],
    ]) {
      const begun = await ana.client.send('POST /sign-in/provider', { body: {} });
      const parts = {
        body: { answer: await provider.signIn(begun.body.url, account) },
        headers: { cookie: getCookie(begun) },
      };
      expect(await fetchPatient(getCookie(await ana.client.send('POST /me/proof', parts)))).toMatch(outcome);
    }

    await ana.tap('check-in');
    await waitUntil('09:20');
    await ana.tap('check-out');
    expect(await fetchPatient(pass)).toBe('forbidden');
    expect(await rows(`SELECT actor FROM console_audit WHERE site_id = $1 AND action = 'patient.view'`)).toEqual([
      { actor: 'interpreter:ana' },
      { actor: 'interpreter:ana' },
    ]);
    const stored = await installation.dataSource.query(
      'SELECT envelope::text FROM event_outbox UNION ALL SELECT a::text FROM console_audit a UNION ALL SELECT d::text FROM delivery d',
    );
    const shown = [
      await west.page(),
      await ana.client.fetchBody('GET /me'),
      await hospital.patients(),
      await hospital.getMailTo('ana'),
    ];
    expect(JSON.stringify([stored, shown, installation.logLines]).toLowerCase()).not.toContain(SURNAME.toLowerCase());
  });
});

describe('repeated requests', () => {
  test('concurrent identical requests make one visit, and a cancelled one absorbs none', async () => {
    const { west, site, getBoard, settle } = await open();
    const body = { ward: WEST, kind: 'Consent', language: 'es', room: '7' };
    const responses = await Promise.all(
      Array.from({ length: 25 }, (_, index) =>
        west.client.send('POST /sites/:siteId/ward/requests', {
          params: { siteId: site.id },
          body: { ...body, key: `tap ${index}` },
        }),
      ),
    );
    await settle();
    const { requestId } = responses[0].body;
    expect(new Set(responses.map((response) => response.body.requestId))).toEqual(new Set([requestId]));
    expect(responses.filter((response) => !response.body.merged)).toHaveLength(1);
    expect((await getBoard()).visits).toHaveLength(1);

    expect((await west.ask({ ...body, room: '8' })).body.merged).toBe(false);
    await west.end(requestId, 'cancelled');
    expect((await west.ask(body)).body.merged).toBe(false);
    expect((await getBoard()).visits).toHaveLength(2);
  });

  test('a link over its limit is told that the request was not sent, and other links are not limited', async () => {
    const { west, unit, installation, site, advanceTo } = await open({ settings: { coordinatorPhone: '555-0111' } });
    await installation.dataSource.query(
      `INSERT INTO console_request_receipt
       SELECT $1, gen_random_uuid(), 'unit:4W', index, false, $2 FROM generate_series(1, 29) index`,
      [site.id, installation.clock.now()],
    );
    expect((await west.ask({ language: 'es' })).body.merged).toBe(false);
    expect(await west.ask({ language: 'so' })).toMatchObject({
      status: 429,
      body: { error: { message: expect.stringMatching(/not sent.*555-0111/) } },
    });
    expect((await west.ask({ language: 'es' })).body.merged).toBe(true);
    expect((await (await unit({ unit: 'ED' })).ask({ language: 'so' })).body.merged).toBe(false);
    await advanceTo('09:16');
    expect((await west.ask({ language: 'so' })).body.merged).toBe(false);
  });

  test('a request that is changed under the same key is updated, or else created anew', async () => {
    const { west } = await open();
    const requestId = await west.askForBed({ key: 'lost response', start: toTestInstant('11:00') });
    const changes = { key: 'lost response', start: toTestInstant('10:00'), kind: 'Short question' };
    expect(await west.askForBed(changes)).toBe(requestId);
    expect((await west.page()).needs).toMatchObject([{ kind: 'Short question', dueAt: changes.start.toISOString() }]);
    await west.end(requestId, 'cancelled');
    expect(await west.askForBed(changes)).toBe(requestId);
    expect(await west.askForBed({ key: 'lost response' })).not.toBe(requestId);
  });

  test('the coordinator adds one emergency by a double click, in its unit, and ends it', async () => {
    const places = [{ id: 'main', name: 'Main building' }];
    const hospital = await open({ settings: { places, units: [{ unit: 'ED', placeId: 'main' }] } });
    const body = { class: 'emergency', language: 'es', unit: 'ED', room: '5', key: 'one form' };
    const [first] = await Promise.all([1, 2].map(() => hospital.call('POST /sites/:siteId/requests', { body })));
    await hospital.settle();
    expect((await hospital.getBoard()).visits).toMatchObject([{ placeId: 'main', where: 'Main building, ED, room 5' }]);
    const params = { date: MONDAY, requestId: first.body.requestId };
    const pastStart = await hospital.call('PUT /sites/:siteId/days/:date/requests/:requestId/assignment', {
      params,
      body: { kind: 'interpreter', interpreterId: 'ana', start: toTestInstant('08:30') },
    });
    expect(pastStart.body.error.fields).toMatchObject([{ path: 'start' }]);

    const listManualPatients = async () => (await hospital.patients()).filter(({ byHand }) => byHand);
    expect(await listManualPatients()).toHaveLength(1);
    await hospital.call('POST /sites/:siteId/requests/:requestId/end', { params });
    expect(await listManualPatients()).toEqual([]);
  });
});

describe('a request that does not go as planned', () => {
  const VIDEO_LINE = { id: 'video', name: 'Synthetic Video', mode: 'video', pricePerMinute: 2, dial: '555-0101' };
  const REMOTE_SESSION = 'PUT /sites/:siteId/ward/visits/:visitId/remote-session';

  test('an in-person consent at night offers vendors and the coordinator, and the unit records video', async () => {
    const { unit, west, advanceTo, call, totals, getBoard } = await open({
      roster: [{ ...ANA, languages: ['es', 'ase'] }],
      settings: {
        vendors: [PHONE_LINE, VIDEO_LINE],
        modeRules: [{ visitType: 'Consent', mode: 'in-person' }],
        coordinatorPhone: '555-0111',
      },
    });
    await advanceTo('02:30', TUESDAY);
    const emergency = await unit({ unit: 'ED' });
    await emergency.ask({ language: 'ase' });
    const page = await emergency.page();
    expect(page).toMatchObject({
      beds: [],
      coordinatorPhone: '555-0111',
      vendors: [{ mode: 'video' }],
      needs: [{ fallback: { inPersonOnly: true, modes: ['video'], vendors: [{ dial: VIDEO_LINE.dial }] } }],
    });

    const report = async (mode: string, { client } = emergency) =>
      (await call(REMOTE_SESSION, { params: { visitId: page.needs[0].id }, body: { mode } }, client)).status;
    expect([await report('video', west), await report('phone')]).toEqual([404, 409]);
    expect([await report('video'), await report('video')]).toEqual([200, 200]);
    expect((await emergency.page()).needs).toMatchObject([{ stage: 'done', confirmed: true, fallback: null }]);
    expect(await getBoard(TUESDAY)).toMatchObject({ assignments: [], attention: [] });
    expect((await totals(TUESDAY)).byMode).toMatchObject([{ key: 'video', proven: 1 }]);
  });

  test('a patient who was not found is retried, and a request cannot be cancelled after check-in', async () => {
    const { west, interpreter, advanceTo, call, getBoard } = await open();
    const requestId = await west.askForBed();
    const ana = await interpreter('ana');
    const fetchNeed = async () => (await west.page()).needs[0];
    await ana.tap('no-show');
    expect(await fetchNeed()).toMatchObject({ stage: 'not-found', retryAt: toTestInstant('09:30').toISOString() });
    expect((await getBoard()).attention).toMatchObject([{ kind: 'not-found' }]);
    await advanceTo('09:30');
    expect(await fetchNeed()).toMatchObject({ interpreters: ['Ana Ruiz'], open: true });

    await ana.tap('no-show');
    await advanceTo('09:35');
    const params = { visitId: (await fetchNeed()).id };
    await call('POST /sites/:siteId/ward/visits/:visitId/retry', { params }, west.client);
    await ana.tap('check-in');
    expect((await west.end(requestId, 'cancelled')).body.error.message).toMatch('has checked in');
    expect(await fetchNeed()).toMatchObject({ stage: 'here', confirmed: true });
  });

  test('a request that replaces the daily visit keeps its assignment, and cancels nothing', async () => {
    const { west, getBoard, getSubjectsTo } = await open({
      settings: { sending: 'automatic', inpatients: { cover: 'session', sessionAt: '11:00' } },
    });
    const [{ id }] = (await getBoard()).assignments;
    const requestId = await west.askForBed({ start: toTestInstant('11:00') });
    expect((await getBoard()).assignments).toMatchObject([{ id, requestId, directions: { visitType: 'Consent' } }]);
    expect((await getSubjectsTo('ana')).join()).not.toMatch(/cancel/i);
  });
});

describe('a mistaken tap', () => {
  test('a double tap neither checks in after Accept nor checks out after Check in', async () => {
    const { west, interpreter, advanceTo, getBoard } = await open();
    await west.askForBed();
    const ana = await interpreter('ana');
    await ana.tap('accept');
    expect((await ana.tap('check-in')).status).toBe(409);
    await advanceTo('09:02');
    await ana.tap('check-in');
    expect([(await ana.tap('check-in')).status, (await ana.tap('check-out')).status]).toEqual([200, 409]);
    expect((await getBoard()).visits).toMatchObject([{ state: 'in-session' }]);
  });

  test('each action can be undone once, and a second delay never makes the arrival earlier', async () => {
    const { west, interpreter, advanceTo, getBoard, totals } = await open();
    await west.askForBed({ start: toTestInstant('09:30') });
    const ana = await interpreter('ana');
    async function fetchState() {
      const { visits, assignments } = await getBoard();
      return `${visits[0].state} ${assignments.map(({ status, startsAt }) => `${status} ${toTestTime(startsAt)}`)}`;
    }
    async function expectUndo(action: string, expectedState: string, fields = {}) {
      expect((await ana.tap(action, fields)).status).toBe(200);
      expect(await fetchState()).not.toBe(expectedState);
      for (let repeat = 0; repeat < 2; repeat++) expect((await ana.tap('undo', { undoes: action })).status).toBe(200);
      expect(await fetchState()).toBe(expectedState);
    }
    await expectUndo('accept', 'planned provisional 09:30');
    await expectUndo('decline', 'planned accepted 09:30');
    await expectUndo('check-in', 'planned accepted 09:30');
    await expectUndo('check-out', 'planned accepted 09:30', { outcome: 'patient-declined' });
    await expectUndo('running-late', 'planned accepted 09:30', { minutes: 20 });
    await ana.tap('running-late', { minutes: 20 });
    await ana.tap('running-late', { minutes: 5 });
    expect(await fetchState()).toBe('planned accepted 09:50');

    await advanceTo('09:50');
    await ana.tap('check-in');
    await advanceTo('09:55');
    expect((await ana.tap('undo', { undoes: 'check-out' })).status).toBe(409);
    await expectUndo('no-show', 'in-session started 09:50');
    await expectUndo('check-out', 'in-session started 09:50');
    await advanceTo('10:10');
    await ana.tap('check-out');
    await advanceTo('10:30');
    expect((await ana.tap('undo', { undoes: 'check-out' })).status).toBe(409);
    expect((await totals()).all).toMatchObject({ proven: 1, minutes: 20, noShows: 0 });
  });
});
