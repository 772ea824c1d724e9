import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from 'pg';
import { createTestDatabase } from '#test/database';
import { createTempDirectory } from '#test/scratch';
import { runCliJson } from '../../../cli/src/testing/in-process.js';
import { buildAdt, buildMerge, buildSiu } from '../testing/ingest-fixture.js';

const scratch = createTempDirectory();
let database;
let client: Client;

const runCommand = (...args: string[]) =>
  runCliJson(args, { DATABASE_URL: database.url, DRAGOMAN_DATA_DIR: scratch.path });
const queryRows = async (sql: string) => (await client.query(sql)).rows;
const formatMrn = (number: string) => `${number}^^^EXAMPLE^MR`;
const header = { 3: 'SYNTHETIC', 4: 'EXAMPLE' };

async function importMessages(...messages: string[]) {
  const path = join(scratch.path, 'messages.hl7');
  writeFileSync(path, messages.join(''));
  expect((await runCommand('import', path)).files).toMatchObject([{ applied: messages.length }]);
}

/** The latest published state of each request. */
async function readRequests() {
  const rows = await queryRows(`SELECT envelope FROM event_outbox WHERE type = 'request.changed' ORDER BY sequence`);
  const requests = rows.map(({ envelope }) => JSON.parse(envelope).data);
  return [...new Map(requests.map((request) => [request.requestId, request])).values()];
}

beforeEach(async () => {
  database = await createTestDatabase();
  await runCommand('restore', 'test/fixtures/releases/1.0.0.backup');
  client = new Client({ connectionString: database.url });
  await client.connect();
});
afterEach(async () => {
  await client.end();
  await database.drop();
});
afterAll(() => scratch.remove());

describe('the ingest state of release 1.0.0', () => {
  it('matches new messages to the stored patients and encounters', async () => {
    const original = await readRequests();
    const [cardiology] = original;
    const emergency = original.find(({ location }) => location === 'ED 11');
    await importMessages(
      buildAdt('A31', { at: '1500', header, patient: formatMrn('SYN001'), language: 'vie' }),
      buildAdt('A03', {
        at: '1600',
        header,
        patient: formatMrn('SYN011'),
        id: 'V011',
        start: '1430',
        pv1: { 3: 'ED^11' },
      }),
    );
    expect(await readRequests()).toMatchObject(
      original.map(({ requestId, patientId, language, status, location }) => ({
        requestId,
        patientId,
        location,
        language: requestId === cardiology.requestId ? 'vi' : language,
        status: requestId === emergency.requestId ? 'finished' : status,
      })),
    );
  });

  it('matches a check-in to a stored appointment by its unit', async () => {
    const original = await readRequests();
    const checkIn = (patient: string, id: string, start: string, location: string) =>
      buildAdt('A04', { at: start, start, header, patient: formatMrn(patient), id, class: 'O', pv1: { 3: location } });
    // Both appointments are at 09:00. The first check-in is too early, and the second on time, if units are ignored.
    await importMessages(
      checkIn('SYN001', 'V901', '202701120700', 'CARDIOLOGY^2'),
      checkIn('SYN002', 'V902', '202701120850', 'LAB'),
    );
    const requests = await readRequests();
    expect(requests.slice(0, 2)).toMatchObject([
      { requestId: original[0].requestId, status: 'active' },
      { requestId: original[1].requestId, status: 'booked' },
    ]);
    expect(requests.slice(original.length)).toMatchObject([{ location: 'LAB', patientId: original[1].patientId }]);
  });

  it('does not match another record number by a secondary identifier while the stored issuers are unknown', async () => {
    const original = await readRequests();
    await importMessages(buildSiu('S12', { patient: 'SYN900^^^WEST^MR~SYN001^^^EXAMPLE', language: 'som' }));
    const requests = await readRequests();
    expect(requests.slice(0, original.length)).toMatchObject(
      original.map(({ patientId, language }) => ({ patientId, language })),
    );
    expect(requests.at(-1).language).toBe('so');
    expect(requests.at(-1).patientId).not.toBe(original[0].patientId);
  });

  it('returns a stored encounter to its patient when a merge is undone', async () => {
    const [survivor] = await readRequests();
    const readPatientIds = async () => (await readRequests()).slice(0, 2).map(({ patientId }) => patientId);
    await importMessages(buildMerge('A40', formatMrn('SYN002'), { at: '1500', header, patient: formatMrn('SYN001') }));
    expect(await readPatientIds()).toEqual([survivor.patientId, survivor.patientId]);

    const [{ id }] = await queryRows('SELECT id FROM ingest_merge');
    await runCommand('patients', 'unmerge', id);
    const [survivorId, retiredId] = await readPatientIds();
    expect(survivorId).toBe(survivor.patientId);
    expect(retiredId).not.toBe(survivor.patientId);
  });
});
