import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from '#test/cli';
import { type Departments, MONDAY, startDepartments, TUESDAY, WEDNESDAY } from '#test/department';
import { waitUntil } from '#test/wait-until';
import {
  createBearerClient,
  createTokenClient,
  getLastPathSegment,
} from '../../services/console/src/testing/console.client.js';
import { ANA, createWardHospital, PHONE_LINE, SERVICES } from './hospital.js';

const SEARCH = 'POST /sites/:siteId/access-records/search';
const REMOTE_SESSION = 'PUT /sites/:siteId/ward/visits/:visitId/remote-session';
const [RECORD_NUMBER, OTHER_NUMBER] = [73319001, 73319002];
const BED = '4W^401^A^MAIN';

let departments: Departments;
beforeAll(async () => void (departments = await startDepartments(SERVICES, { DRAGOMAN_SETTLE_MINUTES: '0' })));
afterAll(() => departments.stop());

async function openHospital(language: string) {
  const roster = [{ ...ANA, credentials: ['CMI'] }];
  const hospital = await createWardHospital(departments, { roster, settings: { vendors: [PHONE_LINE] } });
  await hospital.adt('A01', RECORD_NUMBER, language, BED);
  const search = async (recordNumber: number | string = RECORD_NUMBER, dates = {}) => {
    const client = await createTokenClient(hospital.installation, 'compliance', hospital.site.id);
    return client.fetchBody(SEARCH, { body: { recordNumber: String(recordNumber), ...dates } });
  };
  const listEncounters = async (recordNumber?: number) => (await search(recordNumber)).patients[0].encounters;
  return { ...hospital, west: await hospital.unit(), search, listEncounters };
}

test("the unit's report of a call gives the vendor, interpreter ID and length, and can be completed later", async () => {
  const { west, call, advanceTo, listEncounters, api } = await openHospital('so');
  await west.askForBed();
  await advanceTo('09:20');
  const [need] = (await west.page()).needs;
  expect(need.remoteSession).toMatchObject({ mode: 'phone', vendorId: 'line', vendorInterpreterId: null });
  const report = async (details: object) =>
    (await call(REMOTE_SESSION, { params: { visitId: need.id }, body: { mode: 'phone', ...details } }, west.client))
      .status;

  expect([await report({ vendorId: 'missing' }), await report({ minutes: 0 })]).toEqual([409, 400]);
  for (const details of [{ minutes: 12 }, { minutes: 12 }, { vendorInterpreterId: ' 4471 ' }, {}])
    expect(await report(details)).toBe(200);
  expect((await listEncounters())[0].sessions).toMatchObject([
    {
      ...{ outcome: 'served', type: 'Consent', mode: 'phone', vendorName: 'Synthetic Line' },
      ...{ vendorInterpreterId: '4471', minutes: 12, startedAt: null, evidence: [{ kind: 'unit' }, { kind: 'unit' }] },
    },
  ]);
  const log = await api.fetchBody('GET /sites/:siteId/reports/language-access', {
    query: { from: MONDAY, to: MONDAY },
  });
  expect(log.items).toMatchObject([{ minutes: 12, charge: 48 }]);
});

test('the record follows a merge and its undoing, and keeps apart two patients with one number', async () => {
  const { adt, sendSegments, search, listEncounters, installation, site, call } = await openHospital('es');
  await adt('A01', OTHER_NUMBER, 'so', '4W^402^A^MAIN');
  await sendSegments('A40', [`PID|||${RECORD_NUMBER}^^^TEST^MR`, `MRG|${OTHER_NUMBER}^^^TEST^MR`]);
  expect((await search(OTHER_NUMBER)).patients).toMatchObject([{ recordCount: 2, encounters: [{}, {}] }]);

  const client = await createTokenClient(installation, 'it', site.id);
  const [merge] = (await client.fetchBody('GET /sites/:siteId/merges')).items;
  await call('POST /sites/:siteId/merges/:mergeId/undo', { params: { mergeId: merge.id } }, client);
  expect(await listEncounters(OTHER_NUMBER)).toMatchObject([{ language: 'so' }]);

  await sendSegments('A01', [`PID|||${RECORD_NUMBER}^^^ANNEX^MR${'|'.repeat(12)}vi`, `PV1||I|5E${'|'.repeat(16)}V9`]);
  const { patients } = await search();
  expect(patients.map(({ encounters }) => encounters.map(({ language }) => language).join()).sort()).toEqual([
    'es',
    'vi',
  ]);
  expect(await search(`00 ${OTHER_NUMBER}`)).toMatchObject({ isExactMatch: false, patients: [{}] });
  expect(await search(999)).toMatchObject({ patients: [] });
});

test('sessions, waivers and gaps read the same after roster changes and nine years of retention', async () => {
  const hospital = await openHospital('es');
  const { installation, site, west, call, advanceTo, adt, search, listEncounters, queryRows } = hospital;
  const ana = createBearerClient(installation, getLastPathSegment(await hospital.pageUrlOf('ana')));
  const sendAction = async (action: string, details = {}) => {
    const params = { assignmentId: (await ana.fetchBody('GET /me')).assignments.at(-1).id };
    await call('POST /me/assignments/:assignmentId/actions', { params, body: { action, ...details } }, ana);
  };
  await west.askForBed();
  await sendAction('check-in');
  await advanceTo('09:25');
  await sendAction('check-out');
  await installation.roster.save(site.id, [{ ...ANA, name: 'Ana Vega', credentials: ['CHI'] }]);
  await advanceTo('10:00');
  await west.askForBed({ kind: 'Short question' });
  await sendAction('check-in');
  await advanceTo('10:05');
  await sendAction('check-out', { outcome: 'patient-declined' });
  await advanceTo('10:00', TUESDAY);
  await west.askForBed({ kind: 'Family meeting' });
  await advanceTo('10:00', WEDNESDAY);
  await adt('A03', RECORD_NUMBER, 'es', BED);
  await advanceTo('10:00', '2027-01-14');

  const expected = await listEncounters();
  expect(expected).toMatchObject([{ class: 'inpatient', gaps: [{ from: TUESDAY, to: WEDNESDAY }] }]);
  expect(expected[0].sessions).toMatchObject([
    { type: 'Consent', outcome: 'served', interpreterName: 'Ana Ruiz', credentials: ['CMI'], minutes: 25 },
    { type: 'Short question', outcome: 'patient-declined' },
    {
      type: 'Family meeting',
      outcome: expect.stringMatching(/unconfirmed|unserved/),
      interpreterName: null,
      evidence: [],
    },
  ]);
  const [tuesday] = (await search(RECORD_NUMBER, { from: TUESDAY, to: TUESDAY })).patients[0].encounters;
  expect(tuesday).toMatchObject({ sessions: [{ type: 'Family meeting' }], gaps: [{ from: TUESDAY, to: TUESDAY }] });

  const { stdout } = spawnSync(process.execPath, [join(ROOT, 'bin/dragoman'), 'access-record', '--site', site.id], {
    env: installation.env,
    input: `${RECORD_NUMBER}\r\n`,
    encoding: 'utf8',
  });
  expect(stdout).toMatch(/09:00-09:25 +25 +Consent +Interpreted +in-person +Ana Ruiz +CMI +Check-in/);
  const audit = await queryRows(`SELECT * FROM console_audit WHERE site_id = $1 AND action = 'access-record.view'`);
  expect(audit).toHaveLength(3);
  const events = await queryRows('SELECT envelope FROM event_outbox WHERE site_id = $1');
  expect(JSON.stringify([audit, events, installation.logLines])).not.toContain(String(RECORD_NUMBER));

  await installation.roster.remove(site.id, 'ana');
  installation.clock.advanceMinutes(9 * 365 * 1440);
  const purgedTables = ['ingest_journal', 'ingest_encounter', 'dispatch_request'];
  const remaining = purgedTables.map((table) => `SELECT '${table}' FROM ${table} WHERE site_id = $1`);
  remaining.push(`SELECT 'unarchived patient' FROM ingest_patient WHERE site_id = $1 AND NOT archived`);
  await waitUntil(async () => expect(await queryRows(remaining.join(' UNION '))).toEqual([]));
  expect(await listEncounters()).toEqual(expected);

  await hospital.sendSegments('A40', [`PID|||${OTHER_NUMBER}^^^TEST^MR`, `MRG|${RECORD_NUMBER}^^^TEST^MR`]);
  expect(await listEncounters(OTHER_NUMBER)).toEqual(expected);
  installation.clock.advanceMinutes(2 * 365 * 1440);
  await waitUntil(async () =>
    expect(await queryRows('SELECT FROM ingest_archived_encounter WHERE site_id = $1')).toEqual([]),
  );
});
