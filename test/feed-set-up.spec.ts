import { pollUntil } from '#platform';
import { type Installation, startInstallation } from '#test/installation';
import { waitUntil } from '#test/wait-until';
import { createTokenClient } from '../services/console/src/testing/console.client.js';
import { Watchdog } from '../services/console/src/watchdog/watchdog.js';
import { BacklogApplier } from '../services/ingest/src/backlog/backlog-applier.js';
import { FeedDirectory } from '../services/ingest/src/feeds/feed-directory.js';
import { FeedMonitor } from '../services/ingest/src/monitoring/feed-monitor.js';
import {
  buildMessage,
  buildSegment,
  buildSiu,
  createSite,
  getMllpPort,
  MllpTestSender,
} from '../services/ingest/src/testing/ingest-fixture.js';

let installation: Installation;
let client: Awaited<ReturnType<typeof createTokenClient>>;
let messageCount = 0;

beforeAll(async () => {
  installation = await startInstallation({ services: ['ingest', 'console'] });
  client = await createTokenClient(installation, 'it', null);
});
afterAll(() => installation.stop());

/** Sends with the current settings, and returns the acknowledgement code once the traffic is stored. */
async function sendFrame(text: string): Promise<string> {
  installation.host.get('ingest', FeedDirectory).cached = null;
  const sender = await MllpTestSender.connect(getMllpPort(installation));
  const code = await sender.send(text);
  sender.socket.end();
  await sender.closed;
  await installation.host.get('ingest', BacklogApplier).waitUntilIdle();
  await installation.host.get('ingest', FeedMonitor).flush();
  return code;
}

const sendBooking = (header = {}) =>
  sendFrame(buildSiu('S12', { id: `A${++messageCount}`, patient: `P${messageCount}`, language: 'spa', header }));

async function listFiringAlerts(prefix = 'feed-') {
  await pollUntil(() => installation.host.get('console', Watchdog).poll(), 60_000);
  const latest = new Map((await installation.getPublishedEvents('alert.changed')).map(({ data }) => [data.key, data]));
  return [...latest.values()].filter(({ key, state }) => key.startsWith(prefix) && state === 'firing');
}

const listFiringKeys = async () => (await listFiringAlerts()).map(({ key }) => key);
const listRequestSites = async () =>
  (await installation.getPublishedEvents('request.changed')).map(({ siteid }) => siteid);
const listMainFeeds = async () =>
  (await client.fetchBody('GET /sites/:siteId/feeds', { params: { siteId: 'main' } })).items;

async function updateDefaultFeed(changes: object) {
  const [feed] = await listMainFeeds();
  const params = { siteId: 'main', feedId: 'default' };
  await client.fetchBody('PUT /sites/:siteId/feeds/:feedId', { params, body: { ...feed, ...changes } });
}

test('a stray frame leaves no feed that falls silent', async () => {
  expect(await sendFrame('nonsense')).toBe('AR');
  installation.clock.set(new Date(installation.clock.now().getTime() + 5 * 3_600_000));
  expect(await listFiringKeys()).toEqual([]);
  await waitUntil(async () => expect(await listMainFeeds()).toEqual([]));
});

test('test messages on a new feed book nobody, and IT is alerted until a real one comes', async () => {
  expect(await sendBooking({ 11: 'T' })).toBe('AA');
  expect([await listRequestSites(), await listFiringKeys()]).toEqual([[], ['feed-test-only:default']]);
  await sendBooking();
  await sendBooking({ 11: 'T' });
  expect([await listRequestSites(), await listFiringKeys()]).toEqual([['main'], []]);
});

test('a single message shows that the feed has been received', async () => {
  expect(await installation.getPublishedEvents('feed.observed')).toMatchObject([{ data: { feedId: 'default' } }]);
});

test("an offset that is not the site's alerts IT until it is confirmed", async () => {
  await sendBooking({ 7: '202701111430+0530' });
  expect(await listFiringAlerts()).toMatchObject([
    { key: 'feed-offset:default', detail: expect.stringContaining('UTC+05:30') },
  ]);
  await updateDefaultFeed({ settings: { offsetConfirmed: true } });
  expect(await listFiringKeys()).toEqual([]);
});

test("a second site's patients never reach the main site, whose senders keep working", async () => {
  const { siteId } = await createSite(installation);
  const earlierCount = (await listRequestSites()).length;
  expect([await sendBooking({ 4: 'SOUTH' }), await sendBooking()]).toEqual(['AE', 'AA']);
  expect(await listFiringAlerts()).toMatchObject([
    { key: 'feed-unrouted:hl7', detail: expect.stringContaining('at SOUTH') },
  ]);
  for (const senders of [[], [{ facility: 'SOUTH' }]]) {
    await installation.feeds.save(siteId, [{ id: 'adt', name: 'ADT', kind: 'hl7', route: { senders } }]);
    expect([await sendBooking({ 4: 'SOUTH' }), await sendBooking()]).toEqual(['AA', 'AA']);
  }
  expect([await sendBooking({ 3: 'SCHEDULER' }), await sendBooking({ 4: 'WEST' })]).toEqual(['AA', 'AE']);
  expect((await listRequestSites()).slice(earlierCount)).toEqual(['main', siteId, 'main', siteId, 'main', 'main']);
});

test('a coordinator is alerted to an as-needed order, and answers for that order alone', async () => {
  const site = await createSite(installation, [{ id: 'default', settings: { orderCodes: ['INT'] } }]);
  const coordinator = await createTokenClient(installation, 'coordinator', site.siteId);
  const order = [buildSegment('PID', { 3: '1001^^^NORTH^MR' }), 'ORC|NW|R1|||||^PRN^^202701121400', 'OBR|1|||INT'];
  await site.send(buildSiu('S12', { language: 'spa' }), buildMessage('ORM^O01', order));
  const { items } = await coordinator.fetchBody('GET /sites/:siteId/need-questions');
  expect(items).toMatchObject([{ question: 'as-needed', language: 'es' }]);
  expect(await listFiringAlerts('orders-to-review')).toHaveLength(1);
  const answer = async (language: string) => {
    const params = { siteId: site.siteId, requestId: items[0].requestId };
    await coordinator.fetchBody('PUT /sites/:siteId/requests/:requestId/language', { params, body: { language } });
    await installation.waitUntilIdle();
    return (await site.requests()).map((request) => `${request.language} ${request.interpreter}`);
  };
  expect(await answer('Somali')).toEqual(['es needed', 'so needed']);
  expect(await answer('English')).toEqual(['es needed', 'es not-needed']);
  expect(await listFiringAlerts('orders-to-review')).toEqual([]);
});

test('the default feed can be disabled', async () => {
  await updateDefaultFeed({ enabled: false });
  const earlierSites = await listRequestSites();
  expect(await sendBooking()).toBe('AA');
  expect(await listRequestSites()).toEqual(earlierSites);
});
