import { randomUUID } from 'node:crypto';
import { feedSettingsSchema } from '#clinical';
import {
  ArchivedEncounterRow,
  EncounterRow,
  IdentifierRow,
  JournalRow,
  LanguageReviewRow,
  PatientRow,
} from '#tables/ingest';
import { waitUntil } from '#test/wait-until';
import { type Installation, startInstallation } from '#test/installation';
import { FeedDirectory } from './feeds/feed-directory.js';
import { IntakeService } from './intake/intake-service.js';
import { buildAdt, createSite, buildMessage, buildSiu } from './testing/ingest-fixture.js';

let installation: Installation;
beforeAll(async () => (installation = await startInstallation({ services: ['ingest'] })));
afterAll(() => installation.stop());

const by = 'a coordinator';
const sendCommand = (site, type, data) =>
  installation.commands.send(type, site.siteId, { ...data, by }, { timeoutMs: 60_000 });
const findRows = (entity, { siteId }) => installation.dataSource.manager.findBy(entity, { siteId });

describe('the journal', () => {
  test('a repeat is counted, a reused control id is a new message, and a malformed one is kept', async () => {
    const site = await createSite(installation);
    const first = buildAdt('A04', { language: 'spa', header: { 10: 'SAME' } });
    const messages = [
      first,
      first.replaceAll('\r', '\n'),
      'garbage\0',
      buildAdt('A03', { header: { 10: 'SAME' } }),
      buildMessage('ORU^R01', []),
    ];
    expect(await site.import(messages)).toMatchObject({
      messages: 5,
      applied: 2,
      repeated: 1,
      rejected: 1,
      ignored: 1,
    });
    expect(await site.journal()).toMatchObject([
      { controlId: 'SAME', type: 'ADT^A04', status: 'applied', repeats: 1 },
      { status: 'rejected', reason: 'It does not begin with an MSH segment' },
      { controlId: 'SAME', type: 'ADT^A03', status: 'applied' },
      { status: 'ignored' },
    ]);
  });

  test('an event can be traced to its message', async () => {
    const site = await createSite(installation);
    await site.import([buildAdt('A04', { language: 'spa' }), buildSiu('S12')]);
    const journal = await site.journal();
    expect((await site.events()).map((event) => event.correlationid)).toEqual(journal.map(({ id }) => `journal-${id}`));
  });

  test('control characters in any text are stored harmlessly', async () => {
    const site = await createSite(installation);
    const odd = buildAdt('A04', { language: 'x\0y', id: 'E\\X00\\D', header: { 10: 'C\0', 3: "'; --\0" } });
    expect(await site.import([odd])).toMatchObject({ applied: 1 });
    expect(await site.requests()).toMatchObject([{ location: 'E D', languageInReview: true }]);
  });

  test('a message that cannot be stored is rejected alone', async () => {
    const site = await createSite(installation);
    const feed = (await installation.host.get('ingest', FeedDirectory).loadFeeds()).find(
      ({ siteId }) => siteId === site.siteId,
    );
    const visit = (value, start) => ({
      controlId: value,
      type: 'Encounter',
      body: Buffer.from(value),
      update: {
        kind: 'visit',
        patient: null,
        stamp: null,
        warnings: [],
        encounter: { identifiers: [{ system: 's', value }], looseIds: [], scheme: 'fhir', start },
      },
    });
    const receipts = await installation.host
      .get('ingest', IntakeService)
      .receive(feed, 'fhir', [visit('a', 0), visit('b', 8e15), visit('c', 0)]);
    expect(receipts.map(({ status }) => status)).toEqual(['applied', 'rejected', 'applied']);
  });

  test('no name or record number is in any table, log line or metric', async () => {
    const site = await createSite(installation);
    const planted = { patient: 'MRN4711^^^NORTH^MR', language: 'spa', pid: { 18: 'MRN4711' }, pv1: { 19: 'MRN4711' } };
    await site.import([
      buildAdt('A04', planted),
      buildSiu('S12', { ...planted, start: 'MRN4711' }),
      buildAdt('A40', planted),
    ]);
    const tables = await installation.dataSource.query("SELECT tablename FROM pg_tables WHERE schemaname = 'public'");
    const dumps = await Promise.all(
      tables.map(({ tablename }) => installation.dataSource.query(`SELECT row::text FROM "${tablename}" AS row`)),
    );
    const everything = JSON.stringify([dumps, installation.logLines, await installation.metrics.registry.metrics()]);
    expect(everything).toContain(site.siteId);
    for (const secret of ['PLANTED', 'MRN4711']) {
      expect(everything.toUpperCase()).not.toMatch(new RegExp(`${secret}|${Buffer.from(secret).toString('hex')}`, 'i'));
    }
  });

  test('reprocessing reads by the new settings, and undoes nothing that came later', async () => {
    const site = await createSite(installation, [{ enabled: false }]);
    await site.send(buildSiu('S12', { language: '7' }));
    await installation.feeds.save(site.siteId, [
      { id: 'adt', name: 'ADT', kind: 'hl7', settings: { languageCodes: { 7: 'so' } } },
    ]);
    await site.send(buildSiu('S13', { at: '0840', start: '202701121300' }));
    const [ignored] = await site.journal();
    expect(ignored).toMatchObject({ status: 'ignored', reason: 'The feed is switched off' });

    const stranger = await createSite(installation);
    expect((await sendCommand(stranger, 'journal.reprocess', { journalIds: [ignored.id] })).value.applied).toBe(0);
    expect((await sendCommand(site, 'journal.reprocess', { journalIds: [ignored.id] })).value.applied).toBe(1);
    expect(await site.requests()).toMatchObject([{ language: 'so', start: '2027-01-12T19:00:00.000Z' }]);
    expect(await site.journal()).toMatchObject([{ status: 'applied', reason: null }, { status: 'applied' }]);
  });

  test('after a key rotation every message is encrypted again', async () => {
    const site = await createSite(installation);
    const sent = buildAdt('A04');
    await site.send(sent);
    const { currentId } = await installation.keyring.rotate();
    await waitUntil(async () => expect(await site.journal()).toMatchObject([{ keyId: currentId }]));
    const { body } = await installation.dataSource.manager.findOne(JournalRow, {
      select: { id: true, body: true },
      where: { siteId: site.siteId },
    });
    expect([body.readUInt32BE(0), String(await installation.keyring.decrypt(body))]).toEqual([currentId, sent]);
  });
});

test('an unknown language waits for review; mapping it corrects past and future patients, and can be redone', async () => {
  const site = await createSite(installation);
  const getLanguages = async () => (await site.requests()).map(({ language }) => language);
  await site.send(buildSiu('S12', { language: 'Chinese' }));
  expect(await site.requests()).toMatchObject([
    { language: null, interpreter: 'unknown', languageInReview: true, provisionalLanguage: 'mul-x-cmn-yue' },
  ]);
  expect(await findRows(LanguageReviewRow, site)).toMatchObject([
    { value: 'Chinese', messages: 1, candidates: expect.arrayContaining(['yue']) },
  ]);

  expect(await sendCommand(site, 'language.map', { value: 'Chinese', language: 'gibberish' })).toMatchObject({
    status: 'refused',
  });
  expect(await sendCommand(site, 'language.map', { value: 'Chinese', language: 'Mandarin' })).toMatchObject({
    value: { patients: 1 },
  });
  await site.send(buildAdt('A04', { patient: '2', language: 'Chinese' }));
  expect(await getLanguages()).toEqual(['cmn', 'cmn']);
  await sendCommand(site, 'language.map', { value: 'Chinese', language: 'yue' });
  expect(await getLanguages()).toEqual(['yue', 'yue']);
});

test("a request entered by hand can be changed by hand, and a feed's cannot", async () => {
  const site = await createSite(installation);
  const request = {
    requestId: randomUUID(),
    class: 'emergency',
    status: 'active',
    language: 'so',
    start: '2027-01-11T15:00:00Z',
    location: 'A',
  };
  await sendCommand(site, 'request.enter', request);
  await sendCommand(site, 'request.enter', { ...request, status: 'cancelled' });
  await site.send(buildAdt('A04', { language: 'spa' }));
  const [entered, fed] = await site.requests();
  expect(entered).toMatchObject({ status: 'cancelled', version: 2, enteredBy: by, interpreter: 'needed' });
  expect(await sendCommand(site, 'request.enter', { ...request, requestId: fed.requestId })).toMatchObject({
    status: 'refused',
  });
  expect(await sendCommand(await createSite(installation), 'request.enter', request)).toMatchObject({
    status: 'refused',
  });
});

test("a file covers its messages' own time, less the days that it skips", async () => {
  const site = await createSite(installation);
  await site.import(
    ['01010600', '01012300', '01050600', '01050700'].map((at) => buildAdt('A04', { at: `2027${at}`, id: at })),
  );
  expect((await site.events('feed.observed')).map(({ data }) => data)).toMatchObject([
    { from: '2027-01-01T12:00:00.000Z', to: '2027-01-02T05:00:00.000Z', messages: 2, carries: ['visit'] },
    { from: '2027-01-05T12:00:00.000Z', to: '2027-01-05T13:00:00.000Z' },
  ]);
});

test("a file's days of bookings before its first arrival are not days without arrivals", async () => {
  const site = await createSite(installation);
  await site.import([
    ...['01010600', '01012300', '01022000', '01031000'].map((at) => buildSiu('S12', { at: `2027${at}`, id: at })),
    ...['01030600', '01030900'].map((at) => buildAdt('A04', { at: `2027${at}`, id: at })),
  ]);
  expect((await site.events('feed.observed')).map(({ data }) => data)).toMatchObject([
    { from: '2027-01-01T12:00:00.000Z', to: '2027-01-03T16:00:00.000Z', carries: ['appointment'] },
    { from: '2027-01-03T12:00:00.000Z', to: '2027-01-03T16:00:00.000Z', carries: ['visit'] },
  ]);
});

// These move the clock, so they come last.
test('a visit with no discharge expires, and a late discharge corrects its end', async () => {
  const site = await createSite(installation);
  await site.send(
    buildAdt('A04', { language: 'spa' }),
    buildAdt('A01', { id: 'V2', patient: '2', class: 'I', language: 'som' }),
  );
  installation.clock.advanceMinutes(feedSettingsSchema.parse({}).expiryHours.emergency * 60);
  await waitUntil(async () =>
    expect(await site.requests()).toMatchObject([
      { status: 'finished', end: '2027-01-12T14:00:00.000Z', expired: true },
      { status: 'active' },
    ]),
  );
  await site.send(buildAdt('A03', { at: '1000' }));
  const [{ end, expired }] = await site.requests();
  expect([end, expired]).toEqual(['2027-01-11T16:00:00.000Z', undefined]);
});

test('retention purges messages, then identities, and last the access records of those who needed an interpreter', async () => {
  const site = await createSite(installation);
  await site.send(
    buildAdt('A03', { language: 'spa' }),
    buildAdt('A03', { patient: '3', id: 'V3', language: 'eng' }),
    buildSiu('S12', { patient: '2', language: 'som', start: '202801120900' }),
  );
  const getCounts = () =>
    Promise.all(
      [JournalRow, PatientRow, EncounterRow, IdentifierRow].map(
        async (entity) => (await findRows(entity, site)).length,
      ),
    );
  installation.clock.advanceMinutes(91 * 1440);
  await waitUntil(async () => expect(await getCounts()).toEqual([0, 3, 3, 12]));
  installation.clock.advanceMinutes(311 * 1440);
  await waitUntil(async () => expect(await getCounts()).toEqual([0, 2, 1, 6]));
  expect(await findRows(ArchivedEncounterRow, site)).toMatchObject([{ summary: { language: 'es' } }]);
  installation.clock.advanceMinutes(3300 * 1440);
  await waitUntil(async () => expect(await getCounts()).toEqual([0, 1, 0, 2]));
  expect(await findRows(ArchivedEncounterRow, site)).toMatchObject([{ summary: { language: 'so' } }]);
});
