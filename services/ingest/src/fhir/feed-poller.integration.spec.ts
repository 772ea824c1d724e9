import { generateKeyPairSync } from 'node:crypto';
import { fhirSourceSchema } from '#fhir';
import { readHl7 } from '#hl7';
import { Settings } from '#platform';
import { FhirCursorRow } from '#tables/ingest';
import { waitUntil } from '#test/wait-until';
import { FhirServer, send, type FhirServerOptions } from '#test/fhir-server';
import { startInstallation, TEST_START, type Installation } from '#test/installation';
import { checkEhrLinks } from '../chart/index.js';
import { FeedDirectory } from '../feeds/feed-directory.js';
import { IntakeService } from '../intake/intake-service.js';
import { checkFhirFeed } from './connection-check.js';

const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-384' });
const TOMORROW = '2027-01-12T16:00:00.000Z';
const RECORD_NUMBER = '7040112';

const buildPatient = (id: string, code: string, value = `${id}-number`) => ({
  resourceType: 'Patient',
  id,
  identifier: [{ type: { coding: [{ code: 'MR' }] }, system: 'urn:example:mrn', value }],
  communication: [{ language: { coding: [{ system: 'urn:ietf:bcp:47', code }] } }],
});
const buildAppointment = (id: string, patientId: string, rest = {}) => ({
  resourceType: 'Appointment',
  id,
  status: 'booked',
  start: TOMORROW,
  identifier: [{ system: 'urn:example:booking', value: `${id}-booking` }],
  participant: [{ actor: { reference: 'Location/clinic' } }, { actor: { reference: `Patient/${patientId}` } }],
  ...rest,
});
const buildEncounter = (id: string, patientId: string, rest = {}) => ({
  resourceType: 'Encounter',
  id,
  status: 'in-progress',
  class: { code: 'EMER' },
  subject: { reference: `Patient/${patientId}` },
  period: { start: TEST_START },
  location: [{ location: { reference: 'Location/clinic' } }],
  ...rest,
});

let installation: Installation;
let server: FhirServer;
let siteId: string;
let siteCount = 0;

beforeAll(async () => {
  const env = { FHIR_KEY: privateKey.export({ type: 'pkcs8', format: 'pem' }) as string };
  installation = await startInstallation({ services: ['ingest'], env });
});
afterAll(() => installation.stop());
beforeEach(async () => {
  installation.clock.set(TEST_START);
  siteId = `site-${++siteCount}`;
  await installation.sites.save({ id: siteId, name: siteId, timeZone: 'America/Chicago' });
  server = await FhirServer.start();
  await server.put(buildPatient('p1', 'es', RECORD_NUMBER), buildPatient('p2', 'so'), buildAppointment('a1', 'p1'));
});
afterEach(async () => {
  await installation.feeds.remove(siteId, 'ehr');
  await server.stop();
});

const loadCursorRow = () => installation.dataSource.manager.findOneBy(FhirCursorRow, { siteId, feedId: 'ehr' });
const listSearches = () => server.requests.map(({ url }) => decodeURIComponent(url.pathname + url.search));

/** Moves the clock on and waits for the poll that this makes due. */
async function poll(minutes = 1) {
  installation.clock.advanceMinutes(minutes);
  return waitUntil(async () => {
    const row = await loadCursorRow();
    expect(row?.polledAt).toEqual(installation.clock.now());
    return row;
  });
}

async function connect(settings = {}, options: FhirServerOptions = {}, feed = {}) {
  server.options = options;
  await installation.feeds.save(siteId, [
    { id: 'ehr', name: 'EHR', kind: 'fhir', fhir: { baseUrl: server.baseUrl, pageSize: 2, ...settings }, ...feed },
  ]);
  // Otherwise each test would wait two seconds for the new feed to be seen.
  installation.host.get('ingest', FeedDirectory)['cached'] = null;
  return poll(0);
}

async function listRequests() {
  const events = (await installation.getPublishedEvents('request.changed')).filter(({ siteid }) => siteid === siteId);
  return [...new Map(events.map(({ data }) => [data.requestId, data])).values()];
}
const summarizeRequests = async () =>
  (await listRequests()).map((request) => `${request.class} ${request.language} ${request.status}`).sort();

async function receiveAppointment(number: string, appointmentId: string, authority = 'HOSP') {
  const body = Buffer.from(
    [
      `MSH|^~\\&|CLINIC|HOSP|||20270111085000||SIU^S12|${appointmentId}|P|2.5`,
      `SCH||${appointmentId}|||||||30|min|^^^202701121000`,
      `PID|||${number}^^^${authority}^MR`,
    ].join('\r'),
  );
  const feed = {
    ...(await installation.host.get('ingest', FeedDirectory).loadFeeds()).find((request) => request.siteId === siteId),
    id: 'default',
  };
  const { header, update } = readHl7(body, feed);
  await installation.host
    .get('ingest', IntakeService)
    .receive(feed, 'mllp', [{ ...header, format: 'hl7', body, update }]);
}

describe('the FHIR poller', () => {
  it.each([
    [
      'SMART',
      { auth: { type: 'smart', clientId: 'me', keyId: 'k', privateKeyVariable: 'FHIR_KEY' } },
      { smart: { clientId: 'me', keyId: 'k', publicKey } },
    ],
    [
      'refused parameters and a required location',
      { locations: ['Location/ward', 'Location/clinic'] },
      { refuses: ['_include', '_lastUpdated', 'status'], requires: ['location'] },
    ],
    ['ignored parameters', { overlapSeconds: 0 }, { ignores: ['_include', '_lastUpdated', 'status'] }],
  ])('follows bookings, arrivals and their changes on a server with %s', async (_name, settings, options) => {
    await server.put(buildAppointment('a2', 'p2'), buildAppointment('a3', 'p2'), buildEncounter('e1', 'p2'));
    expect((await connect(settings, options)).error).toBeNull();
    expect(await summarizeRequests()).toEqual([
      'emergency so active',
      'outpatient es booked',
      'outpatient so booked',
      'outpatient so booked',
    ]);

    const finished = { status: 'finished', period: { start: TEST_START, end: '2027-01-11T15:01:00Z' } };
    await server.put(buildAppointment('a2', 'p2', { status: 'cancelled' }), buildEncounter('e1', 'p2', finished));
    await server.put(buildAppointment('a1', 'p1', { start: '2027-06-01T15:00:00Z' }));
    expect((await poll()).error).toBeNull();
    expect(await summarizeRequests()).toEqual([
      'emergency so finished',
      'outpatient es booked',
      'outpatient so booked',
      'outpatient so cancelled',
    ]);
    expect((await listRequests()).find(({ language }) => language === 'es').start).toBe('2027-06-01T15:00:00.000Z');

    const events = (await installation.getPublishedEvents('request.changed')).length;
    await poll();
    expect(await installation.getPublishedEvents('request.changed')).toHaveLength(events);
  });

  it('sees a change of language, which touches no appointment', async () => {
    await connect();
    await server.put(buildPatient('p1', 'mam', RECORD_NUMBER));
    await poll();
    expect(await summarizeRequests()).toEqual(['outpatient mam booked']);
  });

  it('stops asking for changes from a server that answers with its whole history', async () => {
    const old = buildAppointment('old', 'p2', {
      start: '2019-01-01T15:00:00Z',
      meta: { lastUpdated: '2019-01-01T16:00:00Z' },
    });
    const intercept = (url, response) =>
      url.pathname.endsWith('Appointment') &&
      url.searchParams.has('_lastUpdated') &&
      send(response, 200, { resourceType: 'Bundle', entry: [{ resource: old }] });
    await connect({}, { intercept });
    await server.put(buildAppointment('a2', 'p2'));
    await poll();
    await poll();
    expect(await summarizeRequests()).toEqual(['outpatient es booked', 'outpatient so booked']);
    expect(listSearches().filter((search) => search.includes('Appointment?_lastUpdated'))).toHaveLength(1);
  });

  it('finds a deletion and a change of language in the full read before the cut-off', async () => {
    await server.put(buildAppointment('a2', 'p2'));
    await connect(
      { fullReadMinutes: 1440 },
      {
        intercept: (url, response) =>
          url.searchParams.has('_lastUpdated') && send(response, 200, { resourceType: 'Bundle' }),
      },
    );
    await server.delete('Appointment', 'a2');
    await server.put(buildPatient('p1', 'mam', RECORD_NUMBER));
    await poll(7 * 60 + 39);
    expect(await summarizeRequests()).toEqual(['outpatient es booked', 'outpatient so booked']);
    await poll(1);
    expect(await summarizeRequests()).toEqual(['outpatient mam booked', 'outpatient so deleted']);
  });

  it('holds its cursor through an outage and a restart, honours Retry-After, and then covers the gap', async () => {
    const { cursor } = await connect();
    server.options.intercept = (_url, response) => send(response, 429, {}, { 'retry-after': '600' });
    expect(await poll()).toMatchObject({ cursor, succeededAt: cursor, error: expect.stringContaining('HTTP 429') });
    await server.put(buildEncounter('e1', 'p2'));
    server.options = {};
    server.requests.length = 0;
    installation.clock.advanceMinutes(5);
    await installation.restart();
    const { error, cursor: caughtUp } = await poll(5);
    expect([error, caughtUp]).toEqual([null, installation.clock.now()]);
    expect(await summarizeRequests()).toEqual(['emergency so active', 'outpatient es booked']);
    expect(listSearches().filter((search) => search.includes('Encounter?'))).toEqual([
      expect.stringContaining('_lastUpdated'),
    ]);
    const observed = (await installation.getPublishedEvents('feed.observed')).filter(
      ({ siteid, data }) => siteid === siteId && data.carries.includes('visit'),
    );
    expect(observed.at(-1).data).toMatchObject({ from: cursor.toISOString(), to: caughtUp.toISOString() });
  });

  it('reads the days that it missed when a server without _lastUpdated comes back', async () => {
    await connect({ useLastUpdated: false });
    await server.stop();
    expect((await poll()).error).toContain('cannot be reached');
    await server.put(buildEncounter('e1', 'p2', { status: 'finished', period: { start: TEST_START, end: TOMORROW } }));
    await server.put(buildAppointment('a1', 'p1', { status: 'noshow' }));
    await server.listen();
    expect((await poll(4 * 24 * 60)).error).toBeNull();
    expect(await summarizeRequests()).toEqual(['emergency so finished', 'outpatient es noshow']);
  });

  it('keeps reading appointments when encounters and one patient are forbidden', async () => {
    await server.put(buildAppointment('a2', 'p2'));
    const intercept = ({ pathname }, response) => /Encounter|p2/.test(pathname) && send(response, 403, {});
    const { error } = await connect({}, { ignores: ['_include'], intercept });
    expect(error).toMatch(/403 for Encounter.*403 for Patient/);
    expect(await summarizeRequests()).toEqual(['outpatient es booked', 'outpatient null booked']);
  });

  it('fills in the language of a patient known from HL7, and logs no record number', async () => {
    await connect({ appointments: { enabled: false }, encounters: { enabled: false } });
    await receiveAppointment(RECORD_NUMBER, 'h1');
    await receiveAppointment('stranger', 'h2');
    await poll();
    expect(await summarizeRequests()).toEqual(['outpatient es booked', 'outpatient null booked']);
    await server.put(buildPatient('p1', 'mam', RECORD_NUMBER));
    await poll();
    expect(await summarizeRequests()).toContain('outpatient mam booked');
    expect(JSON.stringify([installation.logLines, await loadCursorRow()])).not.toContain(RECORD_NUMBER);
  });

  it('makes one request of a booking on both feeds and its check-in', async () => {
    await connect();
    await receiveAppointment(RECORD_NUMBER, 'a1-booking');
    expect(await summarizeRequests()).toEqual(['outpatient es booked']);
    await server.put(
      buildEncounter('e1', 'p1', {
        class: { code: 'AMB' },
        period: { start: '2027-01-12T12:30:00Z' },
        appointment: [{ reference: 'Appointment/a1' }],
      }),
    );
    await poll(22 * 60);
    expect(await summarizeRequests()).toEqual(['outpatient es active']);
  });

  it('loses no booking or change to a server whose pages stop short, and shows it when it must', async () => {
    const startAtHour = (hour: number) => ({ start: `2027-01-12T${hour}:00:00Z` });
    for (let hour = 10; hour < 21; hour++) await server.put(buildAppointment(`h${hour}`, 'p2', startAtHour(hour)));
    expect((await connect({ pageSize: 100 }, { paging: 'no-link' })).error).toBeNull();
    expect(await listRequests()).toHaveLength(12);
    server.options = { paging: 'dead-link' };
    for (let hour = 10; hour < 21; hour++)
      await server.put(buildAppointment(`h${hour}`, 'p2', { ...startAtHour(hour), status: 'cancelled' }));
    const { error, cursor } = await poll();
    expect(error).toBeNull();
    expect((await summarizeRequests()).filter((line) => line.endsWith('cancelled'))).toHaveLength(11);
    server.options = { paging: 'no-link', refuses: ['_lastUpdated'] };
    for (let index = 0; index < 7; index++) await server.put(buildAppointment(`same${index}`, 'p2', startAtHour(22)));
    expect(await poll()).toMatchObject({
      cursor,
      error: expect.stringContaining('counts 7 in the Appointment search'),
    });
  });

  it('reads a place by reference, once, and keeps a visit whose place is forbidden', async () => {
    const buildLocation = (id: string, name: string, code: string, rest = {}) => ({
      resourceType: 'Location',
      id,
      name,
      physicalType: { coding: [{ code }] },
      ...rest,
    });
    await server.put(
      buildLocation('clinic', 'Eye clinic', 'wa', { partOf: { reference: 'Location/east' } }),
      buildLocation('east', 'East', 'bu'),
    );
    await server.put(
      buildAppointment('a2', 'p2'),
      buildEncounter('e1', 'p2', { location: [{ location: { reference: 'Location/hidden' } }] }),
    );
    const intercept = ({ pathname }, response) => pathname.endsWith('hidden') && send(response, 403, {});
    expect((await connect({}, { intercept })).error).toContain('403 for Location');
    const locations = (await listRequests()).map(({ unit, building }) => `${unit ?? ''}, ${building ?? ''}`);
    expect(locations.sort()).toEqual([', ', 'Eye clinic, East', 'Eye clinic, East']);
    expect(listSearches().filter((search) => search.includes('/Location/'))).toHaveLength(3);
  });

  it('follows the orders that have one of its codes, until they are revoked or deleted', async () => {
    const order = (id: string, code: string, rest = {}) => ({
      resourceType: 'ServiceRequest',
      id,
      status: 'active',
      intent: 'order',
      code: { coding: [{ code }] },
      subject: { reference: 'Patient/p2' },
      authoredOn: '2026-12-01T15:00:00Z',
      occurrenceDateTime: TOMORROW,
      ...rest,
    });
    await server.put(
      order('o1', 'INTERP'),
      order('o2', 'INTERP', { occurrenceDateTime: '2027-02-20T15:00:00Z' }),
      order('o3', 'XRAY'),
    );
    await connect({ appointments: { enabled: false } }, {}, { settings: { orderCodes: ['INTERP', 'ASL'] } });
    const listStatuses = async () =>
      (await listRequests()).map(({ origin, language, status }) => `${origin} ${language} ${status}`);
    expect(await listStatuses()).toEqual(['order so booked', 'order so booked']);
    await server.put(order('o1', 'INTERP', { status: 'revoked' }));
    await server.delete('ServiceRequest', 'o2');
    expect((await poll(361)).error).toBeNull();
    expect((await listStatuses()).sort()).toEqual(['order so cancelled', 'order so deleted']);
  });

  it('polls once for each interval however many processes run', async () => {
    const copy = await installation.startCopy(['ingest']);
    await connect();
    for (let minute = 0; minute < 3; minute++) await poll();
    await copy.stop();
    expect(listSearches().filter((search) => search.includes('Appointment?'))).toHaveLength(4);
  });
});

describe('a server that wants a patient in every search, and types numbers only as text', () => {
  const LOOK_UP_ONLY = { appointments: { enabled: false }, encounters: { enabled: false } };
  const SYSTEM = 'urn:oid:1.2.3.14';
  const buildTypedPatient = (text: string, language = 'hmn') => ({
    ...buildPatient('e1', language),
    identifier: [
      { type: { text: 'CEID' }, system: 'urn:oid:1.2.3.100', value: 'C77' },
      { type: { text }, system: SYSTEM, value: '202500' },
    ],
  });
  /** Takes the name of an ID type in place of a system, and no bare number. */
  const createEpicOptions = (type: string): FhirServerOptions => ({
    requires: ['patient'],
    refuses: ['_lastUpdated'],
    intercept({ searchParams }, response) {
      const token = searchParams.get('identifier');
      if (token?.includes('|')) searchParams.set('identifier', token.replace(`${type}|`, `${SYSTEM}|`));
      else if (token) return send(response, 400, {});
    },
  });
  const runLinkChecks = async () =>
    (await checkEhrLinks(installation, siteId)).map(({ status, detail }) => `${status} ${detail}`);

  it.each([
    ['a bare number', 'EPI', 'HOSP', {}, { requires: ['patient'] }],
    ['the ID type in PID-3', 'EPI', 'EPI', {}, createEpicOptions('EPI')],
    ["a site's own ID type in PID-3", 'WESTID', 'WESTID', {}, createEpicOptions('WESTID')],
    ['an ID type in the settings', 'WESTID', 'HOSP', { recordNumberSystem: 'WESTID' }, createEpicOptions('WESTID')],
    ['a system in the settings', 'WESTID', 'HOSP', { recordNumberSystem: SYSTEM }, createEpicOptions('WESTID')],
  ])('gives an HL7 booking its language by %s', async (_name, type, authority, settings, options) => {
    await server.put(buildTypedPatient(type));
    await receiveAppointment('202500', 'h1', authority);
    expect((await connect({ ...LOOK_UP_ONLY, ...settings }, options)).error).toBeNull();
    expect(await summarizeRequests()).toEqual(['outpatient hmn booked']);
    expect(await runLinkChecks()).toContain('ok Patient search: 1 of 1 record numbers found their patient');
  });

  it('asks again before the cut-off about the patients of coming visits', async () => {
    await server.put({ ...buildTypedPatient('EPI'), communication: undefined });
    await receiveAppointment('202500', 'h1', 'EPI');
    await connect(LOOK_UP_ONLY, createEpicOptions('EPI'));
    await server.put(buildTypedPatient('EPI', 'mam'));
    await poll(7 * 60 + 39);
    expect(await summarizeRequests()).toEqual(['outpatient null booked']);
    await poll(1);
    expect(await summarizeRequests()).toEqual(['outpatient mam booked']);
  });

  it('takes no number of another kind for a record number, and does not look healthy', async () => {
    await server.put(buildTypedPatient('WESTID'));
    await connect(LOOK_UP_ONLY);
    expect((await runLinkChecks()).at(-1)).toMatch(/^warning Patient search: not proven/);
    await receiveAppointment('202500', 'h1');
    expect((await poll()).error).toBeNull();
    expect(await summarizeRequests()).toEqual(['outpatient null booked']);
    expect((await runLinkChecks()).at(-1)).toMatch(
      /^failed .*0 of 1.*held as "urn:oid:1.2.3.14".*set recordNumberSystem/,
    );
    for (let index = 0; index < 9; index++) await receiveAppointment(`n${index}`, `b${index}`);
    expect((await poll()).error).toContain('The last 10 look-ups found no patient');
  });

  it('is told to send its visits by HL7', async () => {
    await connect({}, createEpicOptions('EPI'));
    expect((await runLinkChecks())[1]).toMatch(
      /^failed Encounter search.*patient is required.*turn off encounters and send these by HL7/,
    );
  });
});

describe('checkFhirFeed', () => {
  const check = (settings = {}) =>
    checkFhirFeed(
      fhirSourceSchema.parse({ baseUrl: server.baseUrl, ...settings }),
      new Settings({}),
      new Date(TEST_START),
    );

  it('says what works and what the server wants', async () => {
    expect((await check()).map(({ status }) => status)).toEqual(['ok', 'warning', 'ok', 'ok']);
    server.options = { requires: ['location'], refuses: ['_lastUpdated'] };
    expect((await check())[2]).toMatchObject({
      status: 'failed',
      detail: expect.stringContaining('location is required'),
    });
    expect((await check({ locations: ['Location/clinic'] }))[2].detail).toBe(
      '1 on the first page; each poll reads the whole window',
    );
  });

  it('names a missing secret', async () => {
    expect(await check({ auth: { type: 'token', tokenVariable: 'FHIR_TOKEN' } })).toEqual([
      { check: 'server', status: 'failed', detail: 'Neither FHIR_TOKEN nor FHIR_TOKEN_FILE is set' },
    ]);
  });
});
