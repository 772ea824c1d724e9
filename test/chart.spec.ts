import { spawn } from 'node:child_process';
import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { createRemoteJWKSet } from 'jose';
import { checkEhrLinks, FeedImporter } from '#services/ingest';
import { runCli } from '#test/cli';
import { waitUntil } from '#test/wait-until';
import { createChartedVisit } from '#test/fhir-chart';
import { FhirServer, send } from '#test/fhir-server';
import { startInstallation, type Installation } from '#test/installation';
import { hasPythonHl7 } from '../libs/hl7/src/testing/python-hl7.js';
import { findFreePort } from '../scripts/free-port.js';
import { createTokenClient } from '../services/console/src/testing/console.client.js';
import { Watchdog } from '../services/console/src/watchdog/watchdog.js';
import { buildAdt, createSite, buildMerge } from '../services/ingest/src/testing/ingest-fixture.js';

const generatePemKey = () =>
  generateKeyPairSync('ec', { namedCurve: 'P-384' }).privateKey.export({ type: 'pkcs8', format: 'pem' }) as string;
const env = { FHIR_KEY: generatePemKey(), FHIR_NEXT_KEY: generatePemKey() };
const PRESUMED = { presumed: true };
const NO_SESSION = { mode: null, start: null, minutes: null };
let installation: Installation;

beforeAll(async () => (installation = await startInstallation({ services: ['ingest', 'console'], env })));
afterAll(() => installation.stop());

const advanceClock = (minutes = 2) => installation.clock.advanceMinutes(minutes);
const runWriteBackChecks = async (siteId: string) =>
  (await checkEhrLinks(installation, siteId)).filter(({ check }) => check.startsWith('Write-back'));

async function listChartAlerts(siteId: string) {
  await waitUntil(async () => expect(await installation.host.get('console', Watchdog).poll()).toBe(true));
  const events = (await installation.getPublishedEvents('alert.changed')).filter(({ siteid }) => siteid === siteId);
  return events.map(({ data }) => `${data.key} ${data.state}`).filter((line) => line.startsWith('chart'));
}

async function settleEntry(siteId: string, action: 'retry' | 'dismiss', deliveryId: string) {
  const client = await createTokenClient(installation, 'coordinator', siteId);
  return client.fetchBody(`POST /sites/:siteId/chart-entries/:deliveryId/${action}`, { params: { deliveryId } });
}

(hasPythonHl7 ? describe : describe.skip)('write-back to python-hl7 (needs python3-hl7)', () => {
  let child;
  let port: number;
  let received;
  /** For the next messages. After these it answers AA, and at `wait` it leaves the answer to the test. */
  let answers: string[];

  beforeAll(async () => {
    child = spawn('/usr/bin/python3', [join(import.meta.dirname, 'chart-receiver.py')], {
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    const lines = createInterface(child.stdout);
    port = Number(await once(lines, 'line'));
    lines.on('line', (line) => {
      received.push(JSON.parse(line));
      const answer = answers.shift() ?? 'AA';
      if (answer !== 'wait') child.stdin.write(`${answer}\n`);
    });
  });
  afterAll(() => child.kill());
  beforeEach(() => void ([received, answers] = [[], []]));

  const buildFeed = (receiver = {}, writeBack = {}) => ({
    id: 'default',
    name: 'ADT',
    kind: 'hl7' as const,
    writeBack: { receiver: { host: '127.0.0.1', port, tls: false, ...receiver }, ...writeBack },
  });

  async function registerPatient(receiver = {}, writeBack = {}, arrival = buildAdt('A04', { language: 'es' })) {
    const site = await createSite(installation, [buildFeed(receiver, writeBack)]);
    await site.send(arrival);
    const [{ requestId }] = await site.requests();
    return { ...site, requestId, visit: createChartedVisit(installation, site.siteId, requestId) };
  }

  it('writes a result once, then corrects and withdraws that same result', async () => {
    const pid = { 3: '1001^^^NORTH&1.2.3&ISO^MR~77^^^WEST^MR', 5: 'D\\T\\ÑEZ^PLANTED' };
    const { visit, siteId, requestId } = await registerPatient({}, {}, buildAdt('A04', { language: 'es', pid }));
    await createChartedVisit(installation, siteId, requestId, { seat: 2 }).end();
    await visit.end({ interpreterName: 'Ana|Núñez\rPID^' });
    await visit.waitForEntry({ status: 'sent', written: 'final' });
    expect(received).toMatchObject([
      { type: 'ORU^R01^ORU_R01', to: ['EHR', 'NORTH'], patient: pid[3], family: 'D&ÑEZ', visit: 'V1', status: 'F' },
    ]);
    expect(received[0].parts).toEqual({
      INTERPRETER: 'interpreted',
      LANGUAGE: 'es',
      MODE: 'in-person',
      MINUTES: '25',
      'INTERPRETER-NAME': 'Ana|Núñez PID^ (ana)',
    });
    expect(received[0].raw).toContain('|20270111090000-0600|20270111092500-0600|');

    await visit.end({ interpreterName: 'Ana|Núñez\rPID^', waitMinutes: 9 });
    await visit.end({ version: 1, outcome: 'no-show' });
    await visit.end({ outcome: 'patient-declined', ...NO_SESSION });
    await visit.waitForEntry({ status: 'sent', written: 'corrected' });
    await visit.end({ outcome: 'withdrawn', ...NO_SESSION });
    await visit.waitForEntry({ status: 'sent', written: 'withdrawn' });
    expect(
      received.map(({ status, partStatuses, parts }) => [status, ...partStatuses, parts.INTERPRETER, parts.MINUTES]),
    ).toEqual([
      ['F', 'F', 'interpreted', '25'],
      ['C', 'C', 'patient-declined', '""'],
      ['X', 'W', 'withdrawn', '""'],
    ]);
    expect(received[0].raw.match(/\rOBR\|1\|\|([^|]+)/)[1]).toHaveLength(20);
    expect(new Set(received.map(({ filler }) => filler)).size).toBe(1);
    expect(new Set(received.map(({ controlId }) => controlId)).size).toBe(3);
    expect(JSON.stringify([installation.logLines, await visit.entry()])).not.toMatch(/PLANTED|1001\^/);
    expect((await runWriteBackChecks(siteId)).map(({ status }) => status)).toEqual(['ok', 'ok', 'ok']);
  });

  it.each([
    ['nothing', { status: 'skipped' }, []],
    ['preliminary', { written: 'preliminary' }, [['P', 'presumed', undefined]]],
  ])('writes %s of a presumed session, and the result once it is confirmed', async (presumed, state, first) => {
    const { visit } = await registerPatient({}, { presumed });
    await visit.end(PRESUMED);
    await visit.waitForEntry(state);
    await visit.end();
    await visit.waitForEntry({ status: 'sent', written: 'final' });
    expect(received.map(({ status, parts }) => [status, parts.INTERPRETER, parts.MINUTES])).toEqual([
      ...first,
      ['F', 'interpreted', '25'],
    ]);
  });

  it('repeats an unanswered message exactly, through a merge, a restart and a second process', async () => {
    const { visit, send: receive, siteId, requestId } = await registerPatient();
    answers = ['close', 'AE', 'another'];
    await visit.end();
    await visit.waitForEntry({
      attemptCount: 1,
      unanswered: 'final',
      detail: expect.stringContaining('without an ack'),
    });
    await receive(buildMerge('A40', '1001^^^NORTH^MR', { patient: '2002^^^NORTH^MR', at: '0840' }));
    await installation.restart();
    const copy = await installation.startCopy(['ingest']);
    // Each detail differs from the last, so the clock moves only once a try has been recorded.
    for (const detail of ['answered AE', 'without an ack']) {
      advanceClock();
      await visit.waitForEntry({ unanswered: 'final', detail: expect.stringContaining(detail) });
    }
    advanceClock();
    await visit.waitForEntry({ status: 'sent', unanswered: null });
    await copy.stop();
    expect(received.map(({ raw }) => raw)).toEqual(Array(4).fill(received[0].raw));

    const childVisit = createChartedVisit(installation, siteId, randomUUID(), { parentRequestId: requestId });
    await childVisit.end();
    await childVisit.waitForEntry({ status: 'sent' });
    expect(received.at(-1)).toMatchObject({ patient: '2002^^^NORTH^MR', visit: 'V1' });
  });

  it('names the right patient and visit when one message was about two', async () => {
    const { send: receive, siteId, requests } = await registerPatient();
    await receive(buildAdt('A04', { language: 'so', patient: '2002^^^NORTH^MR', id: 'V2' }));
    const second = buildAdt('A17', { patient: '2002^^^NORTH^MR', id: 'V2' }).split('\r').slice(1);
    await receive(buildAdt('A17', { at: '0840', more: second }));
    const visit = createChartedVisit(
      installation,
      siteId,
      (await requests()).find(({ language }) => language === 'so').requestId,
    );
    await visit.end();
    await visit.waitForEntry({ status: 'sent' });
    expect(received).toMatchObject([{ patient: '2002^^^NORTH^MR', visit: 'V2' }]);
  });

  it('has stored its doubt before the receiver sees a message, and keeps a correction made meanwhile', async () => {
    const { visit } = await registerPatient();
    answers = ['wait'];
    await visit.end();
    await waitUntil(() => expect(received).toHaveLength(1));
    expect(await visit.entry()).toMatchObject({ unanswered: 'final', written: null });
    await visit.end({ minutes: 40 });
    child.stdin.write('AA\n');
    await visit.waitForEntry({ status: 'sent', written: 'corrected' });
    expect(received.map(({ status, parts }) => `${status} ${parts.MINUTES}`)).toEqual(['F 25', 'C 40']);
  });

  it('holds an unanswered message, if told to, until a person sends that very one', async () => {
    const { visit, siteId } = await registerPatient({ whenUnanswered: 'hold' });
    answers = ['close'];
    await visit.end();
    await visit.waitForEntry({ detail: expect.stringContaining('without an ack') });
    advanceClock();
    await visit.waitForEntry({ status: 'failed', detail: expect.stringContaining('Look in the chart') });
    await (await createTokenClient(installation, 'it', siteId)).fetchBody('POST /sites/:siteId/chart-entries/retry');
    await visit.waitForEntry({ status: 'failed', attemptCount: 1 });
    expect(received).toHaveLength(1);
    await settleEntry(siteId, 'retry', visit.id);
    await visit.waitForEntry({ status: 'sent' });
    expect(received.map(({ raw }) => raw)).toEqual([received[0].raw, received[0].raw]);
  });

  it('waits out an outage, goes on past a refusal, and shows both until they are mended', async () => {
    const { visit, siteId, requestId } = await registerPatient({ port: await findFreePort() });
    const visits = [visit, ...[1, 2].map(() => createChartedVisit(installation, siteId, requestId))];
    for (const chartVisit of visits) await chartVisit.end();
    await visits[2].waitForEntry({
      status: 'pending',
      unanswered: null,
      detail: expect.stringContaining('ECONNREFUSED'),
    });
    expect((await runWriteBackChecks(siteId))[0]).toMatchObject({ status: 'failed' });
    expect(await listChartAlerts(siteId)).toEqual([]);
    advanceClock(10);
    expect(await listChartAlerts(siteId)).toEqual(['chart-stalled:default firing']);
    const metrics = await (await fetch(`${installation.url}/metrics`)).text();
    expect(metrics).toContain(`dragoman_chart_entries{site="${siteId}",feed="default",status="pending"} 3`);

    answers = ['CR', 'CR-unnamed'];
    await installation.feeds.save(siteId, [buildFeed()]);
    const client = await createTokenClient(installation, 'coordinator', siteId);
    const listEntries = async (status: string) =>
      (await client.fetchBody('GET /sites/:siteId/chart-entries', { query: { status } })).items;
    await waitUntil(async () => (advanceClock(), expect(await listEntries('sent')).toHaveLength(1)));
    const failed = await listEntries('failed');
    expect(failed).toMatchObject(Array(2).fill({ detail: expect.stringContaining('answered CR') }));
    const [dismissed, retried] = failed.map(({ id }) => visits.find((chartVisit) => chartVisit.id === id));
    expect((await listChartAlerts(siteId)).slice(1).sort()).toEqual([
      'chart-failed:default firing',
      'chart-stalled:default resolved',
    ]);
    expect((await runWriteBackChecks(siteId)).at(-1)).toMatchObject({ status: 'failed' });

    await settleEntry(siteId, 'dismiss', dismissed.id);
    await settleEntry(siteId, 'retry', retried.id);
    await retried.waitForEntry({ status: 'sent', written: 'final' });
    expect(new Set(received.map(({ controlId }) => controlId)).size).toBe(4);
    expect((await listChartAlerts(siteId)).at(-1)).toBe('chart-failed:default resolved');
    await expect(settleEntry(siteId, 'retry', retried.id)).rejects.toThrow('has that entry already');
  });

  it("sends nothing for a site that does not ask, another chart's patient, or a request with no patient", async () => {
    const { visit, siteId } = await registerPatient();
    await installation.feeds.save(siteId, [{ ...buildFeed(), writeBack: null }]);
    await visit.end();
    expect(await visit.entry()).toBeNull();
    await installation.feeds.save(siteId, [
      { ...buildFeed(), id: 'other', route: { senders: [{ facility: 'SOUTH' }] } },
    ]);
    await visit.end();
    await visit.waitForEntry({ status: 'skipped', detail: 'No feed writes back for the feed default' });
    const manualVisit = createChartedVisit(installation, siteId, randomUUID());
    await manualVisit.end();
    await manualVisit.waitForEntry({ status: 'skipped', detail: expect.stringContaining('names its patient') });
    expect(received).toEqual([]);
  });
});

describe("write-back to Medplum's router, of visits that came by HL7", () => {
  let server: FhirServer;
  beforeEach(async () => {
    server = await FhirServer.start();
    const subject = { reference: 'Patient/p1' };
    await server.put(
      {
        resourceType: 'Patient',
        id: 'p1',
        identifier: [{ type: { text: 'EPI' }, system: 'urn:oid:1.2', value: '1001' }],
      },
      { resourceType: 'Encounter', id: 'e1', status: 'arrived', subject, identifier: [{ value: 'V1' }] },
    );
  });
  let lastSiteId: string;
  afterEach(async () => {
    await installation.feeds.remove(lastSiteId, 'ehr');
    await server.stop();
  });

  async function registerPatient(settings = {}) {
    const off = { enabled: false };
    const fhir = { baseUrl: server.baseUrl, appointments: off, encounters: off, lookUpPatients: false, ...settings };
    const site = await createSite(installation, [
      { id: 'ehr', kind: 'fhir', fhir, writeBack: { alsoFor: ['default'] } },
    ]);
    await site.send(buildAdt('A04', { language: 'es' }));
    lastSiteId = site.siteId;
    return { ...site, visit: createChartedVisit(installation, site.siteId, (await site.requests())[0].requestId) };
  }

  it('keeps one Observation through lost answers and corrections', async () => {
    const { visit } = await registerPatient();
    server.options.losesAnswers = true;
    await visit.end();
    await visit.waitForEntry({ unanswered: 'final', detail: expect.stringContaining('cannot be reached') });
    await visit.end({ minutes: 40 });
    advanceClock();
    await visit.waitForEntry({ unanswered: 'corrected', detail: expect.stringContaining('cannot be reached') });
    server.options = {};
    advanceClock();
    await visit.waitForEntry({ status: 'sent', written: 'corrected' });
    expect(await server.listResources('Observation')).toMatchObject([
      {
        status: 'corrected',
        subject: { reference: 'Patient/p1' },
        encounter: { reference: 'Encounter/e1' },
        effectivePeriod: { end: '2027-01-11T15:40:00.000Z' },
      },
    ]);
    await visit.end(PRESUMED);
    await visit.waitForEntry({ status: 'sent', written: 'withdrawn' });
    expect(await server.listResources('Observation')).toMatchObject([{ status: 'entered-in-error' }]);
  });

  it.each(['refuses', 'ignores'])('stops after a lost answer from a server that %s the search for it', async (how) => {
    const { visit, siteId } = await registerPatient();
    const unrelatedObservation = { resourceType: 'Observation', id: 'pulse', status: 'final', code: { text: 'Pulse' } };
    await server.put(unrelatedObservation);
    const intercept = (url: URL, response) => {
      if (!url.pathname.endsWith('Observation') || !url.searchParams.has('identifier')) return false;
      return how === 'refuses' ? send(response, 400, {}) : url.searchParams.delete('identifier');
    };
    server.options = { intercept, losesAnswers: true };
    expect((await runWriteBackChecks(siteId))[0]).toMatchObject({
      status: 'warning',
      detail: expect.stringContaining('a person'),
    });
    await visit.end();
    await visit.waitForEntry({ detail: expect.stringContaining('cannot be reached') });
    advanceClock();
    await visit.waitForEntry({ status: 'failed', detail: expect.stringContaining('Look in the chart') });
    expect(await server.listResources('Observation')).toMatchObject([unrelatedObservation, { status: 'final' }]);
  });

  it('goes on past a patient on whom the server trips, and writes to nobody who now has that id', async () => {
    // A poll would read the changed patient as the same one with a new number.
    const { visit, siteId, send: receive, requests } = await registerPatient({ pollSeconds: 3600 });
    await receive(buildAdt('A04', { language: 'so', patient: '2002^^^NORTH^MR', id: 'V2' }));
    server.options.intercept = ({ search }, response) => search.includes('2002') && send(response, 500, {});
    const failingVisit = createChartedVisit(installation, siteId, (await requests()).at(-1).requestId);
    await failingVisit.end();
    await failingVisit.waitForEntry({ detail: expect.stringContaining('HTTP 500') });
    await visit.end();
    advanceClock();
    await visit.waitForEntry({ status: 'sent' });

    const [patient] = await server.listResources('Patient');
    const file = () => Readable.from([Buffer.from(JSON.stringify(patient))]);
    await installation.host.get('ingest', FeedImporter).importFhir(file, 'test', { siteId, feedId: 'ehr' });
    await server.put({ ...patient, identifier: [{ system: 'urn:oid:1.2', value: '3003' }] });
    await visit.end({ minutes: 40 });
    advanceClock();
    await visit.waitForEntry({ status: 'failed', detail: expect.stringContaining('no longer has') });
    expect(await server.listResources('Observation')).toMatchObject([{ status: 'final' }]);
  });

  it('signs in with v2 scopes, by the JWK Set that the console serves and the command prints', async () => {
    const otherKeys = [{ keyId: 'next', keyVariable: 'FHIR_NEXT_KEY' }];
    const auth = {
      type: 'smart',
      clientId: 'me',
      keyId: 'now',
      privateKeyVariable: 'FHIR_KEY',
      scopeVersion: 'v2',
      otherKeys,
    };
    const { visit, siteId } = await registerPatient({ auth });
    const url = new URL(`${installation.url}/jwks/${siteId}/ehr.json`);
    const scopes = ['system/Observation.crus', 'system/Patient.rs', 'system/Encounter.rs'];
    server.options.smart = { clientId: 'me', keyId: 'now', publicKey: createRemoteJWKSet(url), scopes };
    await visit.end();
    await visit.waitForEntry({ status: 'sent' });

    const served = await (await fetch(url)).json();
    expect(served.keys.map((key) => Object.keys(key).sort().join())).toEqual(Array(2).fill('alg,crv,kid,kty,use,x,y'));
    expect((await fetch(`${installation.url}/jwks/${siteId}/default.json`)).status).toBe(404);
    expect(JSON.parse((await runCli(['jwks', '--site', siteId], installation.env)).stdout)).toEqual(served);
    const file = join(installation.dataDir, 'key.pem');
    writeFileSync(file, env.FHIR_KEY);
    expect(JSON.parse((await runCli(['jwks', '--key', file, '--key-id', 'now'])).stdout).keys).toEqual([
      served.keys[0],
    ]);
  });
});
