import { checkEhrLinks } from '#services/ingest';
import { FhirCursorRow } from '#tables/ingest';
import { waitUntil } from '#test/wait-until';
import { createChartedVisit } from '#test/fhir-chart';
import { startInstallation, TEST_START, type Installation } from '#test/installation';
import { findMissingHapiTools, startHapi } from '../scripts/hapi/server.js';
import { buildAdt, createSite } from '../services/ingest/src/testing/ingest-fixture.js';

const subject = { reference: 'Patient/p1' };
const buildAppointment = (hour: number, status = 'booked') => ({
  resourceType: 'Appointment',
  id: `a${hour}`,
  status,
  start: `2027-01-12T${hour}:00:00Z`,
  participant: [subject, { reference: 'Location/eye' }].map((actor) => ({ actor, status: 'accepted' })),
});

(findMissingHapiTools() ? describe.skip : describe)('a HAPI FHIR server (needs a JDK and Maven)', () => {
  let hapi;
  let installation: Installation;

  async function putResources(...resources) {
    for (const resource of resources) {
      const response = await fetch(`${hapi.origin}/fhir/${resource.resourceType}/${resource.id}`, {
        method: 'PUT',
        headers: { 'content-type': 'application/fhir+json' },
        body: JSON.stringify(resource),
      });
      if (!response.ok) throw new Error(await response.text());
    }
  }

  beforeAll(async () => {
    [hapi, installation] = await Promise.all([startHapi(), startInstallation({ services: ['ingest'] })]);
    await putResources(
      {
        resourceType: 'Patient',
        id: 'p1',
        identifier: [{ type: { text: 'EPI' }, system: 'urn:oid:1.2.3', value: '1001' }],
        communication: [{ language: { coding: [{ system: 'urn:ietf:bcp:47', code: 'so' }] } }],
      },
      { resourceType: 'Location', id: 'eye', name: 'Eye clinic' },
      {
        resourceType: 'Encounter',
        id: 'e1',
        status: 'in-progress',
        class: { code: 'EMER' },
        subject,
        period: { start: TEST_START },
      },
      ...Array.from({ length: 12 }, (_, index) => buildAppointment(10 + index)),
    );
  }, 600_000);
  afterAll(() => Promise.all([hapi.stop(), installation.stop()]));

  async function connect(path: string, settings = {}, feed = {}) {
    const fhir = { baseUrl: `${hapi.origin}/${path}`, ...settings };
    const site = await createSite(installation, [{ id: 'ehr', kind: 'fhir', fhir, ...feed }]);
    const poll = (minutes: number) => {
      installation.clock.advanceMinutes(minutes);
      return waitUntil(async () => {
        const row = await installation.dataSource.manager.findOneBy(FhirCursorRow, { siteId: site.siteId });
        expect(row?.polledAt).toEqual(installation.clock.now());
        return row.error;
      });
    };
    expect(await poll(0)).toBeNull();
    return { ...site, poll, close: () => installation.feeds.remove(site.siteId, 'ehr') };
  }

  it.each(['fhir', 'unpaged', 'forgetful'])('gives every visit, and then a change, through /%s', async (path) => {
    await putResources(buildAppointment(21));
    const site = await connect(path);
    const listAppointments = async () => (await site.requests()).filter(({ kind }) => kind === 'appointment');
    expect(await site.requests()).toHaveLength(13);
    expect(await listAppointments()).toMatchObject(
      Array(12).fill({ language: 'so', location: 'Eye clinic', status: 'booked' }),
    );
    await putResources(buildAppointment(21, 'cancelled'));
    expect(await site.poll(1)).toBeNull();
    expect((await listAppointments()).at(-1).status).toBe('cancelled');
    expect((await checkEhrLinks(installation, site.siteId)).filter(({ status }) => status !== 'ok')).toEqual([]);
    await site.close();
  });

  it('gives an HL7 arrival its language', async () => {
    const site = await connect('fhir', { appointments: { enabled: false }, encounters: { enabled: false } });
    await site.send(buildAdt('A04'));
    expect(await site.poll(1)).toBeNull();
    expect(await site.requests()).toMatchObject([{ language: 'so' }]);
    await site.close();
  });

  it("gives an order, and parses its outcome and that outcome's correction strictly", async () => {
    const code = { coding: [{ code: 'INTERP' }] };
    const encounter = { reference: 'Encounter/e1' };
    await putResources({
      resourceType: 'ServiceRequest',
      id: 'o1',
      status: 'active',
      intent: 'order',
      code,
      subject,
      encounter,
      authoredOn: TEST_START,
    });
    const site = await connect(
      'fhir',
      {},
      { settings: { orderCodes: ['INTERP'] }, writeBack: { presumed: 'preliminary' } },
    );
    const { requestId } = (await site.requests()).find(({ origin }) => origin === 'order');
    const visit = createChartedVisit(installation, site.siteId, requestId);
    const listObservations = async () =>
      (await (await fetch(`${hapi.origin}/fhir/Observation?_format=json`)).json()).entry.map(
        ({ resource }) => resource,
      );

    await visit.end({ presumed: true });
    await visit.waitForEntry({ status: 'sent' });
    expect(await listObservations()).toMatchObject([
      { status: 'preliminary', valueCodeableConcept: { coding: [{ code: 'presumed' }] } },
    ]);
    await visit.end();
    await visit.waitForEntry({ written: 'final' });
    expect(await listObservations()).toMatchObject([
      { meta: { versionId: '2' }, status: 'final', subject, encounter, basedOn: [{ reference: 'ServiceRequest/o1' }] },
    ]);
    expect((await checkEhrLinks(installation, site.siteId)).filter(({ status }) => status !== 'ok')).toEqual([]);
  });
});
