import { randomUUID } from 'node:crypto';
import { IdentifierRow, MergeRow, PatientRow, RepairRow } from '#tables/ingest';
import { runCli, runCliJson } from '#test/cli';
import { waitUntil } from '#test/wait-until';
import { type Installation, startInstallation } from '#test/installation';
import { PatientNameReader } from '../../../console/src/monitoring/patient-name.reader.js';
import { createTokenClient } from '../../../console/src/testing/console.client.js';
import { createPartTimer } from '../../../console/src/testing/records.js';
import { buildAdt, createSite, buildMerge, buildMessage, buildSegment, buildSiu } from '../testing/ingest-fixture.js';

let installation: Installation;
beforeAll(async () => (installation = await startInstallation({ services: ['ingest', 'console'] })));
afterAll(() => installation.stop());

const [P1, P2, P3] = ['1001', '2002', '3003'].map((number) => `${number}^^^NORTH^MR`);
const stay = { language: 'spa', class: 'I', pv1: { 3: '4W^401^A^MAIN^^^East' } };
const getLanguages = async (site) => (await site.requests()).map(({ language }) => language);

/** A site with a client for its console. A call returns once it has been carried out. */
async function createSiteWithClient(role, feeds = []) {
  const site = await createSite(installation, feeds);
  const client = await createTokenClient(installation, role, site.siteId);
  const call = async (key, { params = {}, ...parts } = {}) => {
    const { status: getStatus, body } = await client.send(key, {
      ...parts,
      params: { siteId: site.siteId, ...params },
    });
    await installation.waitUntilIdle();
    return getStatus < 300 ? body : getStatus;
  };
  return { ...site, call };
}

test("a request says where to go and whom to call, and nothing of the patient's", async () => {
  const site = await createSite(installation);
  const buildPid = { 13: '^PRN^PH^^^555^0100123' };
  await site.send(
    buildSiu('S12', {
      language: 'spa',
      pid: buildPid,
      sch: { 8: 'NEW^New patient', 17: '555-0199' },
      more: ['AIP|1||7^Okafor^Ada', buildSegment('PV1', { 3: 'A1^^^MAIN^^^East', 10: 'CAR^Cardiology' })],
    }),
    buildSiu('S12', {
      id: 'A2',
      pid: buildPid,
      sch: { 8: '^Video visit, Planted Synthetic', 17: '(555) 010-0123' },
      more: ['AIP|1||1001^SYNTHETIC^PLANTED'],
    }),
  );
  const [first, second] = await site.requests();
  expect(first).toMatchObject({ location: 'A1, East, MAIN', unit: 'A1', building: 'East', facility: 'MAIN' });
  expect(first).toMatchObject({
    department: 'Cardiology',
    provider: 'Ada Okafor',
    visitType: 'New patient',
    callBack: '555-0199',
  });
  expect([second.virtual, second.provider, second.visitType, second.callBack]).toEqual([
    true,
    undefined,
    undefined,
    undefined,
  ]);
});

test('a request for a bed is one conversation of that patient, follows them, and ends with their stay', async () => {
  const site = await createSite(installation);
  await site.send(buildAdt('A01', stay));
  const [parent] = await site.requests();
  const requestId = randomUUID();
  const enterRequest = (more) =>
    installation.commands.send(
      'request.enter',
      site.siteId,
      {
        requestId,
        class: 'inpatient',
        status: 'booked',
        language: 'es',
        start: '2027-01-11T20:00:00Z',
        by: '4W',
        ...more,
      },
      { timeoutMs: 60_000 },
    );
  const getQuestions = async () => (await site.requests()).find((item) => item.requestId === requestId);
  expect(await enterRequest({ parentRequestId: randomUUID() })).toMatchObject({ status: 'refused' });
  await enterRequest({ parentRequestId: parent.requestId, origin: 'unit' });
  await enterRequest({ minutes: 20 });
  expect(await getQuestions()).toMatchObject({
    kind: 'appointment',
    origin: 'unit',
    minutes: 20,
    patientId: parent.patientId,
    parentRequestId: parent.requestId,
    bed: 'A',
  });
  await site.send(buildAdt('A02', { ...stay, at: '0910', pv1: { 3: '5E' } }));
  expect(await getQuestions()).toMatchObject({ unit: '5E', status: 'booked' });
  await enterRequest({ start: '2027-01-14T20:00:00Z' });
  await site.send(buildAdt('A03', { ...stay, at: '0920' }));
  expect(await getQuestions()).toMatchObject({ status: 'cancelled' });
});

test('one that was asked for in the ED ends when the patient goes home, but not when they are admitted', async () => {
  const site = await createSite(installation);
  await site.send(buildAdt('A04', { language: 'spa' }));
  const [{ requestId: parentRequestId }] = await site.requests();
  const conversation = {
    class: 'emergency',
    status: 'booked',
    language: 'es',
    start: '2027-01-13T20:00:00Z',
    by: 'ED',
  };
  const requestId = randomUUID();
  await installation.commands.send(
    'request.enter',
    site.siteId,
    { ...conversation, requestId, parentRequestId },
    { timeoutMs: 60_000 },
  );
  const getStatus = async () => (await site.requests()).find((item) => item.requestId === requestId).status;
  await site.send(buildAdt('A03', { at: '0920' }));
  expect(await getStatus()).toBe('cancelled');
  await site.send(buildAdt('A01', { ...stay, id: 'V2', at: '0925', start: '0925' }));
  expect(await getStatus()).toBe('booked');
});

test('a name is read from the journal, for each patient of a message and from FHIR, and only at its own site', async () => {
  const site = await createSite(installation);
  const buildPid = (patient, name) => buildSegment('PID', { 3: patient, 5: name, 15: 'spa' });
  await site.send(
    buildMessage('SIU^S12', [
      buildSegment('SCH', { 2: 'G', 11: '^^^202701120900' }),
      buildPid(P1, 'Uno^Synthetic'),
      buildPid(P2, 'Dos^Zoë'),
    ]),
    buildAdt('A31', { pid: { 5: '' } }),
  );
  await site.sendFhir(
    { resourceType: 'Patient', id: 'p', name: [{ family: 'Tres', given: ['Synthetic'] }] },
    { resourceType: 'Encounter', id: 'e', status: 'arrived', subject: { reference: 'Patient/p' } },
  );
  const names = installation.host.get('console', PatientNameReader);
  const ids = (await site.requests()).map(({ requestId }) => requestId);
  expect((await Promise.all(ids.map((id) => names.readName(site.siteId, id)))).sort()).toEqual([
    'Synthetic Tres',
    'Synthetic Uno',
    'Zoë Dos',
  ]);
  expect(await names.readName('main', ids[0])).toBeNull();
});

test("a coordinator answers a note with the patient's language, which outlasts the feed's mistake", async () => {
  const site = await createSiteWithClient('coordinator');
  await site.send(
    buildSiu('S12', { language: 'eng', more: ['NTE|1||Family asks for an interpreter'] }),
    buildSiu('S12', { id: 'A2' }),
  );
  const { items } = await site.call('GET /sites/:siteId/need-questions');
  expect(items).toMatchObject([{ question: 'note', location: 'A1', language: 'en' }]);
  const set = (language) =>
    site.call('PUT /sites/:siteId/requests/:requestId/language', {
      params: { requestId: items[0].requestId },
      body: { language },
    });
  expect(await set('Chinese')).toBe(409);
  await set('Somali');
  await site.send(buildAdt('A31', { at: '0930', language: 'eng' }));
  expect([await getLanguages(site), await site.call('GET /sites/:siteId/need-questions')]).toEqual([
    ['so', 'so'],
    { items: [] },
  ]);
  await set('en');
  expect(await site.requests()).toMatchObject([{ interpreter: 'not-needed' }, { interpreter: 'not-needed' }]);
  await site.send(buildAdt('A31', { at: '0940', language: 'vie' }));
  expect(await getLanguages(site)).toEqual(['vi', 'vi']);
});

test('an interpreter is kept or barred for all of the visits of a patient, also across a merge', async () => {
  const site = await createSiteWithClient('coordinator');
  await installation.roster.save(site.siteId, [createPartTimer('a'), createPartTimer('b')]);
  await site.send(buildSiu('S12', { language: 'spa' }), buildSiu('S12', { id: 'A2', patient: P2, language: 'spa' }));
  const ids = (await site.requests()).map(({ requestId }) => requestId);
  const choose = (index, interpreterId, choice) =>
    site.call('PUT /sites/:siteId/requests/:requestId/interpreters/:interpreterId', {
      params: { requestId: ids[index], interpreterId },
      body: { choice },
    });
  const getChoices = async () =>
    (await site.requests()).map((item) => `${item.preferredInterpreterId} ${item.barredInterpreterIds}`);
  expect(await choose(0, 'nobody', 'keep')).toBe(404);
  await choose(0, 'a', 'keep');
  await choose(1, 'b', 'bar');
  await site.send(buildMerge('A40', P2));
  expect(await getChoices()).toEqual(['a b', 'a b']);
  await choose(0, 'b', 'keep');
  expect(await getChoices()).toEqual(['b undefined', 'b undefined']);
});

test('IT undoes a merge: each patient has what came under their number, before it and since', async () => {
  const site = await createSiteWithClient('it');
  const joining = buildMerge('A40', P2, { at: '0700' });
  await site.send(
    buildSiu('S12', { at: '0600', language: 'spa', start: '0845' }),
    buildSiu('S12', { at: '0600', id: 'A2', patient: P2, language: 'som' }),
    joining,
    buildSiu('S12', { at: '0710', id: 'A3', patient: P2 }),
    buildMerge('A47', P1, { at: '0720', patient: P3 }),
    buildAdt('A04', { patient: P2, class: 'O', start: '0830', pv1: { 3: 'A1' } }),
    buildAdt('A24'),
  );
  expect(await getLanguages(site)).toEqual(['es', 'es', 'es']);
  expect((await site.call('GET /sites/:siteId/ignored-messages')).items).toMatchObject([
    { type: 'ADT^A24', messages: 1 },
  ]);
  const warned = await site.call('GET /sites/:siteId/journal', { query: { warned: 'true' } });
  expect(warned.items.map(({ type }) => type)).toEqual(['ADT^A24', 'ADT^A40']);
  const newest = await site.call('GET /sites/:siteId/merges', { query: { limit: 1 } });
  const { items } = await site.call('GET /sites/:siteId/merges', { query: { cursor: newest.next } });
  expect(items).toMatchObject([{ type: 'ADT^A40', disputed: true, survivorLanguage: 'es', retiredLanguage: 'so' }]);

  const undo = () => site.call('POST /sites/:siteId/merges/:mergeId/undo', { params: { mergeId: items[0].id } });
  await undo();
  const parted = ['so active', 'es booked', 'so booked', 'so booked'];
  const getStates = async () =>
    (await site.requests()).map(({ language, status: getStatus }) => `${language} ${getStatus}`);
  expect([await getStates(), await undo()]).toEqual([parted, 409]);
  await site.call('POST /sites/:siteId/journal/reprocess', { body: { journalIds: [items[0].journalId] } });
  expect(await getStates()).toEqual(parted);
  await site.send(buildAdt('A31', { at: '0850', patient: P3, language: 'vie' }));
  expect(await getLanguages(site)).toEqual(['so', 'vi', 'so', 'so']);

  const [latest] = await runCliJson(['patients', 'merges', '--site', site.siteId], installation.env);
  expect(await runCliJson(['patients', 'unmerge', latest.id], installation.env)).toEqual({ encounters: 1 });
  expect(await getLanguages(site)).toEqual(['so', 'es', 'so', 'so']);
  expect(await runCli(['patients', 'unmerge', latest.id], installation.env)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('already'),
  });
});

test('patients whom version 1.0.0 joined by a shared number are parted when the new version starts', async () => {
  const site = await createSite(installation);
  const { manager } = installation.dataSource;
  const { siteId } = site;
  const withFamilyId = (number) => `${number}~FAM1^^^PAYER`;
  await site.send(
    buildSiu('S12', { at: '0600', patient: withFamilyId(P1), language: 'som' }),
    buildSiu('S12', { at: '0610', id: 'A2', patient: withFamilyId(P2), language: 'spa' }),
    buildSiu('S12', { at: '0620', id: 'A3', patient: withFamilyId(P3), language: 'eng' }),
  );
  // As migrated from that version: one record with every number, and the latest language.
  const rows = (await manager.findBy(PatientRow, { siteId })).sort(
    (left, right) => left.state.facts.language[1] - right.state.facts.language[1],
  );
  const collectField = (name) => rows.flatMap(({ state }) => state[name]);
  const { id, activeOn } = rows[0];
  const state = {
    id,
    activeOn,
    keys: collectField('keys'),
    looseKeys: collectField('looseKeys'),
    schemes: ['patient hl7'],
    issuers: [],
    hasUnknownIssuers: true,
    facts: rows[2].state.facts,
  };
  await manager.update(PatientRow, { id }, { state });
  for (const gone of rows.slice(1)) {
    await manager.delete(PatientRow, { id: gone.id });
    await manager.update(IdentifierRow, { ownerId: gone.id }, { ownerId: id });
  }
  await manager.query(
    `UPDATE ingest_encounter SET patient_id = $1, state = jsonb_set(jsonb_set(state::jsonb, '{owner,patientKey,0}', to_jsonb($3::text)), '{owner,patientId,0}', to_jsonb($1::uuid))::json WHERE site_id = $2`,
    [id, siteId, state.keys[0]],
  );
  await site.send(
    buildAdt('A31', { at: '0630', patient: withFamilyId(P3), pid: { 30: 'Y' } }),
    buildAdt('A31', { at: '0640', patient: withFamilyId(P3), pid: { 30: 'N' } }),
  );
  expect(await getLanguages(site)).toEqual(['en', 'en']);

  await manager.insert(RepairRow, { siteId });
  await installation.restart();
  await waitUntil(async () => expect(await getLanguages(site)).toEqual(['so', 'es']));
  await site.send(
    buildAdt('A31', { patient: withFamilyId(P2), language: 'vie' }),
    buildAdt('A31', { patient: withFamilyId(P3), language: 'eng' }),
  );
  expect(await getLanguages(site)).toEqual(['so', 'vi']);
  expect([
    await manager.countBy(PatientRow, { siteId }),
    await manager.count(RepairRow),
    await manager.countBy(MergeRow, { siteId }),
  ]).toEqual([3, 0, 0]);
  expect(await runCliJson(['patients', 'repair', '--site', siteId], installation.env)).toEqual({
    joined: 0,
    patients: 0,
  });
});
