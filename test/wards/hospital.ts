import { MllpListener } from '#services/ingest';
import { RetryingMllpSender } from '#synthetic';
import { type Departments, createFullTimer } from '#test/department';
import { createBearerClient, getLastPathSegment } from '../../services/console/src/testing/console.client.js';
import { FeedDirectory } from '../../services/ingest/src/feeds/feed-directory.js';

export const SERVICES = ['ingest', 'dispatcher', 'notifier', 'console'];
export const SURNAME = 'Zzyzxplanted';
export const WEST = { unit: '4W', facility: 'MAIN' };
export const ANA = createFullTimer('ana', { name: 'Ana Ruiz' });
export const PHONE_LINE = {
  id: 'line',
  name: 'Synthetic Line',
  mode: 'phone',
  pricePerMinute: 4,
  dial: '555-0100, code 42',
};

/** A department whose units ask for their interpreters, and whose patients come over a real HL7 feed. */
export async function createWardHospital(
  departments: Departments,
  { roster = [ANA], settings = {}, agencies = [] } = {},
) {
  const department = await departments.open({ roster, agencies, settings: { sending: 'on-request', ...settings } });
  const { installation, site, api } = department;
  const route = { senders: [{ facility: site.id }] };
  await installation.feeds.save(site.id, [{ id: 'adt', name: 'ADT', kind: 'hl7', route }]);
  // Ingest would otherwise route by the feeds that it read a moment ago.
  Object.assign(installation.host.get('ingest', FeedDirectory), { cached: null });
  let sentCount = 0;

  /** `location` is PV1-3: unit, room, bed and facility. */
  const sendAdt = (event: string, patient: number, language: string, location: string, patientClass = 'I') =>
    sendSegments(event, [
      `PID|||${patient}^^^TEST^MR||${SURNAME}^Synthetic${patient}${'|'.repeat(10)}${language}`,
      `PV1||${patientClass}|${location}${'|'.repeat(16)}V${patient}`,
    ]);

  async function sendSegments(event: string, segments: string[]) {
    const [controlId, now] = [
      `M${++sentCount}`,
      `${installation.clock.now().toISOString().replace(/\D/g, '').slice(0, 14)}+0000`,
    ];
    const text = [`MSH|^~\\&|EHR|${site.id}|DRAGOMAN||${now}||ADT^${event}|${controlId}|P|2.5.1`, ...segments].join(
      '\r',
    );
    const sender = new RetryingMllpSender(installation.host.get('ingest', MllpListener).port);
    await sender.send([{ controlId, text }]);
    sender.close();
    await department.settle();
  }

  async function createUnitClient(ward: { unit: string; facility?: string } = WEST) {
    const { url, link } = await api.fetchBody('POST /sites/:siteId/links', { body: { name: ward.unit, ward } });
    const client = createBearerClient(installation, getLastPathSegment(url), site.id);
    const page = () => client.fetchBody('GET /sites/:siteId/ward', { query: ward });
    const ask = (body: object) =>
      department.call('POST /sites/:siteId/ward/requests', { body: { ward, kind: 'Consent', ...body } }, client);
    const end = (requestId: string, status: string) =>
      department.call(
        'PUT /sites/:siteId/ward/requests/:requestId',
        { params: { requestId }, body: { status } },
        client,
      );
    const askForBed = async (more = {}) => (await ask({ bedId: (await page()).beds[0].bedId, ...more })).body.requestId;
    return { url, link, client, page, ask, askForBed, end };
  }

  const createPageUrl = async (interpreterId: string) =>
    (await api.fetchBody('POST /sites/:siteId/interpreters/:interpreterId/link', { params: { interpreterId } }))
      .url as string;
  const findSentCode = async (name: string) =>
    (await department.getMailTo(name)).flatMap(({ text }) => /code is (\d{6})/.exec(text)?.[1] ?? []).at(-1);

  return {
    ...department,
    adt: sendAdt,
    sendSegments,
    unit: createUnitClient,
    pageUrlOf: createPageUrl,
    codeSentTo: findSentCode,
  };
}
