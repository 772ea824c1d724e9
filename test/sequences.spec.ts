import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ManualClock } from '#platform';
import { ROOT, runCli, runCliJson } from '#test/cli';
import { waitUntil } from '#test/wait-until';
import { type Installation, startInstallation } from '#test/installation';
import { FeedDirectory } from '../services/ingest/src/feeds/feed-directory.js';
import {
  createSite,
  frameMessage,
  getMllpPort,
  MllpTestSender,
} from '../services/ingest/src/testing/ingest-fixture.js';

const [ZONE, NOW] = ['America/Chicago', '2026-12-21T09:40:00-06:00'];
const cases = ['sequences', 'orders', 'order-updates'].flatMap((name) => {
  const fixtureDirectory = join(ROOT, 'test/fixtures', name);
  const expected = JSON.parse(readFileSync(join(fixtureDirectory, 'expected.json'), 'utf8'));
  return Object.entries(expected).map(([file, outcome]) => [file, join(fixtureDirectory, file), outcome]);
});
const readMessages = (path) => readFileSync(path, 'utf8').split(/(?=MSH\|)/);
const formatLocalTime = (instant) => new Date(instant).toLocaleString('sv', { timeZone: ZONE }).slice(0, 16);
const isOpen = ({ interpreter, status }) => interpreter === 'needed' && ['booked', 'active'].includes(status);

let installation: Installation;
beforeAll(async () => {
  const clock = new ManualClock(new Date(NOW));
  installation = await startInstallation({ services: ['ingest'], clock });
});
afterAll(() => installation.stop());

test.each(cases)('%s ends right', async (file, path, { open, settings }) => {
  const site = await createSite(installation, [{ id: 'default', settings }]);
  if (file.endsWith('.json')) await site.sendFhir(JSON.parse(readFileSync(path, 'utf8')));
  else if (file.endsWith('.ndjson'))
    await site.sendFhir(
      ...readFileSync(path, 'utf8')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    );
  else await site.send(...readMessages(path));
  const remaining = (await site.requests())
    .filter(isOpen)
    .map((request) => [request.language, formatLocalTime(request.start), request.location ?? '']);
  const expected = open.map(([language, start, location]) => [
    language,
    start ?? expect.anything(),
    expect.stringContaining(location ?? ''),
  ]);
  expect(remaining).toHaveLength(open.length);
  expect(remaining).toEqual(expect.arrayContaining(expected));
});

test('inspect shows the requests that the same messages leave when they are served', async () => {
  // Each sequence gets numbers of its own, and one has an offset in MSH-7 that is not the site's.
  const messages = cases
    .filter(([file, , { settings }]) => file.endsWith('.hl7') && !settings)
    .flatMap(([, path], index) =>
      readMessages(path).map((text) => text.replace(/\b([PQVAFG]|AC|ASN|TEMP)(\d)\b/g, `$1${index}X$2`)),
    )
    .map((text) => text.replace('202612200900||SIU^S12|M13|', '202612200900-0500||SIU^S12|M13|'));
  const file = join(installation.dataDir, 'all.hl7');
  writeFileSync(file, messages.join(''));
  const site = await createSite(installation, [{ route: { senders: [{ application: 'EHR' }] } }]);
  const directory = installation.host.get('ingest', FeedDirectory);
  await waitUntil(async () =>
    expect((await directory.listCachedFeeds()).map(({ siteId }) => siteId)).toContain(site.siteId),
  );
  const sender = await MllpTestSender.connect(getMllpPort(installation));
  sender.socket.write(messages.map(frameMessage).join(''));
  await sender.waitFor(messages.length);
  sender.socket.destroy();
  await installation.waitUntilIdle();

  const { requests, warnings } = await runCliJson(['inspect', file, '--requests', '--now', NOW, '--timezone', ZONE]);
  const summarizeRequests = (list) =>
    list
      .filter(isOpen)
      .map((request) =>
        [request.language, request.class, request.status, Date.parse(request.start), request.location].join(),
      )
      .sort();
  expect(summarizeRequests(requests)).toEqual(summarizeRequests(await site.requests()));
  expect(requests).toContainEqual(
    expect.objectContaining({ location: 'Riverside Eye Clinic', start: '2026-12-21T18:00:00Z' }),
  );
  const journalled = (await site.journal()).flatMap((entry, index) =>
    entry.warnings.map((text) => `Message ${index + 1}: ${text}`),
  );
  expect(warnings).toEqual(journalled);
  expect(await runCli(['inspect', file, '--requests', '--now', '2026-12-21'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('offset'),
  });
});
