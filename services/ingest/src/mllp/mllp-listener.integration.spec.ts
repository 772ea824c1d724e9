import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect as connectTls } from 'node:tls';
import { promisify } from 'node:util';
import { FeedListenerRow, FeedMinuteRow, JournalRow, SenderRow } from '#tables/ingest';
import { createCertificates } from '#test/certificates';
import { waitUntil } from '#test/wait-until';
import { type Installation, startInstallation } from '#test/installation';
import { createTempDirectory, findFreePort } from '#test/scratch';
import { hasPythonHl7 } from '../../../../libs/hl7/src/testing/python-hl7.js';
import { FeedDirectory } from '../feeds/feed-directory.js';
import {
  buildAdt,
  createSite,
  frameMessage,
  buildMessage,
  getMllpPort,
  MllpTestSender,
  buildSiu,
} from '../testing/ingest-fixture.js';
import { createAddressFilter } from './address-filter.js';

let installation: Installation;
const senders: MllpTestSender[] = [];
beforeAll(
  async () =>
    (installation = await startInstallation({ services: ['ingest'], env: { DRAGOMAN_MLLP_MAX_FRAME_MB: '6' } })),
);
afterEach(() => senders.splice(0).forEach(({ socket }) => socket.destroy()));
afterAll(() => installation.stop());

const connect = async (port = getMllpPort(installation)) =>
  senders[senders.push(await MllpTestSender.connect(port)) - 1];
const buildNumberedMessage = (controlId, sample = {}) =>
  buildAdt('A04', { id: controlId, patient: controlId, ...sample, header: { 10: controlId, ...sample.header } });

async function findJournalRows(controlId) {
  await installation.waitUntilIdle();
  return installation.dataSource.manager.findBy(JournalRow, { controlId });
}

async function createSiteWithFeed(feed) {
  const site = await createSite(installation, [feed]);
  const directory = installation.host.get('ingest', FeedDirectory);
  await waitUntil(async () =>
    expect((await directory.listCachedFeeds()).some(({ siteId, id }) => siteId === site.siteId && id === 'adt')).toBe(
      true,
    ),
  );
  return site;
}

test('split, coalesced and malformed frames are answered in order, even after the sender closes its half', async () => {
  const sender = await connect();
  const stream = `\0\r\n${frameMessage(buildNumberedMessage('S1'))}stray${frameMessage('nonsense')}${frameMessage(buildNumberedMessage('S2', { patient: '' }))}${frameMessage(buildMessage('ORU^R01', [], { 10: 'S3' }))}`;
  for (let from = 0; from < 200; from += 7)
    await new Promise((resolve) => sender.socket.write(stream.slice(from, from + 7), resolve));
  sender.socket.end(stream.slice(203));
  await sender.closed;
  expect(sender.replies).toEqual(['AA S1', 'AR ', 'AE S2', 'AA S3']);
  expect(await findJournalRows('S2')).toMatchObject([
    { status: 'rejected', siteId: 'main', feedId: 'default', source: 'mllp' },
  ]);
});

test('a repeat is acknowledged again, enhanced mode gets CA, and a batch gets a reply for each message', async () => {
  const sender = await connect();
  const enhanced = buildNumberedMessage('E1', { header: { 15: 'AL', 16: 'NE' } });
  expect([await sender.send(enhanced), await sender.send(enhanced)]).toEqual(['CA', 'CA']);
  expect(await findJournalRows('E1')).toMatchObject([{ repeats: 1 }]);
  await sender.send(`BHS|^~\\&\r${buildNumberedMessage('B1')}${buildNumberedMessage('B2')}BTS|2\r`);
  expect((await sender.waitFor(4)).slice(2)).toEqual(['AA B1', 'AA B2']);
});

test('a large attachment is taken, one over the limit is refused, and the feed goes on', async () => {
  const sender = await connect();
  const buildMessageWithAttachment = (controlId, megabytes) =>
    buildNumberedMessage(controlId, { more: [`OBX|1|ED|PDF||${'A'.repeat(megabytes * 2 ** 20)}`] });
  for (const messageText of [
    buildMessageWithAttachment('L1', 5),
    buildMessageWithAttachment('L2', 7),
    buildNumberedMessage('L3'),
  ])
    await sender.send(messageText);
  expect(sender.replies).toEqual(['AA L1', 'AE L2', 'AA L3']);
  const [{ id, reason }] = await findJournalRows('L2');
  expect(reason).toMatch(/over the limit of 6 MB/);
  const outcome = await installation.commands.send(
    'journal.reprocess',
    'main',
    { journalIds: [id], by: 'it' },
    { timeoutMs: 60_000 },
  );
  expect(outcome.value).toMatchObject({ applied: 0, rejected: 1 });
});

test('a frame that is cut short is neither applied nor acknowledged', async () => {
  const sender = await connect();
  sender.socket.end(
    `\v${buildNumberedMessage('T1')}${frameMessage(buildNumberedMessage('T2'))}\v${buildNumberedMessage('T3')}`,
  );
  await sender.closed;
  expect(sender.replies).toEqual(['AA T2']);
  expect([await findJournalRows('T1'), await findJournalRows('T3')]).toMatchObject([[{ status: 'rejected' }], []]);
});

test('many connections that do not wait for replies get them all, each in its own order', async () => {
  await Promise.all(
    Array.from({ length: 20 }, async (_, connection) => {
      const sender = await connect();
      const ids = Array.from({ length: connection === 0 ? 600 : 10 }, (_, index) => `M${connection}-${index}`);
      sender.socket.write(ids.map((id) => frameMessage(buildNumberedMessage(id))).join(''));
      expect(await sender.waitFor(ids.length)).toEqual(ids.map((id) => `AA ${id}`));
    }),
  );
});

(hasPythonHl7 ? test : test.skip)('python-hl7 sends a file and can parse the replies (needs python3-hl7)', async () => {
  const file = join(installation.dataDir, 'feed.hl7');
  writeFileSync(
    file,
    frameMessage(buildNumberedMessage('P1')) + frameMessage(buildSiu('S12', { header: { 10: 'P2' } })),
  );
  const script = `
import sys, hl7, hl7.client
with hl7.client.MLLPClient('127.0.0.1', int(sys.argv[1])) as client, open(sys.argv[2], 'rb') as file:
    for message in hl7.client.read_stream(file):
        reply = hl7.parse(client.send_message(message).decode().strip('\\x0b\\x1c\\r'))
        print(reply['MSH.F9'], reply['MSA.F1'], reply['MSA.F2'])`;
  const { stdout } = await promisify(execFile)('/usr/bin/python3', [
    '-c',
    script,
    String(getMllpPort(installation)),
    file,
  ]);
  expect(stdout).toBe('ACK AA P1\nACK AA P2\n');
});

test('with the database down nothing is accepted, and the resend afterwards is', async () => {
  const [sender, sent] = [await connect(), buildNumberedMessage('D1')];
  await installation.database.startOutage();
  sender.socket.write(frameMessage(sent));
  await sender.closed.finally(() => installation.database.endOutage());
  expect(sender.replies).toEqual([]);
  expect(await (await connect()).send(sent)).toBe('AA');
  expect(await findJournalRows('D1')).toMatchObject([{ repeats: 0 }]);
});

test('stopping answers and applies every message that it stored', async () => {
  const copy = await installation.startCopy(['ingest']);
  const sender = await connect(getMllpPort(copy));
  sender.socket.write(
    Array.from({ length: 600 }, (_, index) => frameMessage(buildNumberedMessage(`X${index}`))).join(''),
  );
  await sender.waitFor(1);
  await Promise.all([copy.stop(), sender.closed]);
  const stored = await installation.dataSource.query(
    "SELECT control_id FROM ingest_journal WHERE control_id LIKE 'X%' ORDER BY id",
  );
  expect(sender.replies).toEqual(stored.map((row) => `AA ${row.control_id}`));
});

test('a stalled sender is cut off and blocks nobody, an idle one stays, and there is a limit on connections', async () => {
  const copy = await installation.startCopy(['ingest'], {
    DRAGOMAN_MLLP_STALL_SECONDS: '1',
    DRAGOMAN_MLLP_MAX_CONNECTIONS: '2',
  });
  const [idle, stalled, third] = [
    await connect(getMllpPort(copy)),
    await connect(getMllpPort(copy)),
    await connect(getMllpPort(copy)),
  ];
  await third.closed;
  stalled.socket.write('\vMSH|');
  expect(await idle.send(buildNumberedMessage('I1'))).toBe('AA');
  await stalled.closed;
  expect(await idle.send(buildNumberedMessage('I2'))).toBe('AA');
  await copy.stop();
});

test('only listed addresses may connect', async () => {
  const copy = await installation.startCopy(['ingest'], { DRAGOMAN_MLLP_ALLOW: '192.0.2.0/24' });
  const sender = await connect(getMllpPort(copy));
  sender.socket.write(frameMessage(buildNumberedMessage('N1')));
  await sender.closed;
  expect([sender.replies, await findJournalRows('N1')]).toEqual([[], []]);
  await copy.stop();
  expect(['::ffff:192.0.2.9', '192.0.3.9', '::1'].map(createAddressFilter(['192.0.2.0/24', '::1']))).toEqual([
    true,
    false,
    true,
  ]);
  expect(() => createAddressFilter(['192.0.2.0/33'])).toThrow(/DRAGOMAN_MLLP_ALLOW: entry 1/);
});

test('TLS takes only clients with a certificate from the configured authority', async () => {
  const untrustedDirectory = createTempDirectory();
  const [trusted, untrusted] = [createCertificates(installation.dataDir), createCertificates(untrustedDirectory.path)];
  const copy = await installation.startCopy(['ingest'], {
    DRAGOMAN_MLLP_TLS_CERT_FILE: trusted.cert,
    DRAGOMAN_MLLP_TLS_KEY_FILE: trusted.key,
    DRAGOMAN_MLLP_TLS_CLIENT_CA_FILE: trusted.authority,
  });
  const collectReplies = async (controlId, client) => {
    const identity = client && { cert: readFileSync(client.cert), key: readFileSync(client.key) };
    const sender = new MllpTestSender(
      connectTls({ host: '127.0.0.1', port: getMllpPort(copy), ca: readFileSync(trusted.authority), ...identity }),
    );
    sender.socket.end(frameMessage(buildNumberedMessage(controlId)));
    await sender.closed;
    return sender.replies;
  };
  expect([
    await collectReplies('K1', trusted),
    await collectReplies('K2', untrusted),
    await collectReplies('K3', null),
  ]).toEqual([['AA K1'], [], []]);
  await copy.stop();
  untrustedDirectory.remove();
});

// From here on other sites have feeds, so a sender has to be known.
test("a sender's messages go to its feed; a stranger's are kept until it has one", async () => {
  await (await connect()).send(buildNumberedMessage('R0'));
  await waitUntil(async () =>
    expect(await installation.dataSource.manager.existsBy(SenderRow, { siteId: 'main' })).toBe(true),
  );
  const site = await createSiteWithFeed({
    route: { senders: [{ facility: 'south' }] },
    settings: { acknowledgement: 'original', timeZone: 'UTC' },
  });
  const sender = await connect();
  expect(await sender.send(buildNumberedMessage('R1', { language: 'spa', header: { 4: 'SOUTH', 15: 'AL' } }))).toBe(
    'AA',
  );
  await installation.waitUntilIdle();
  expect(await site.requests()).toMatchObject([{ start: '2027-01-11T08:00:00.000Z' }]);

  expect(await sender.send(buildNumberedMessage('R2', { language: 'som', header: { 4: 'WEST' } }))).toBe('AE');
  const west = await createSite(installation, [{ route: { senders: [{ application: 'EHR', facility: 'WEST' }] } }]);
  const journalIds = (await findJournalRows('R2')).map(({ id }) => id);
  await installation.commands.send('journal.reprocess', 'main', { journalIds, by: 'it' }, { timeoutMs: 60_000 });
  expect([await west.journal(), await west.requests()]).toMatchObject([[{ status: 'applied' }], [{ language: 'so' }]]);
});

test('a feed with its own port reports its connections, traffic and coverage, and can refuse in an outage', async () => {
  const port = await findFreePort();
  const site = await createSiteWithFeed({ route: { port }, settings: { whenUnavailable: 'reject' } });
  const sender = await waitUntil(() => connect(port));
  const findRows = (entity) => installation.dataSource.manager.findBy(entity, { siteId: site.siteId, feedId: 'adt' });
  const sendAt = async (at) => {
    await sender.send(buildNumberedMessage(`O${at}`, { at }));
    await waitUntil(async () => expect((await findRows(FeedMinuteRow))[0].applied).toBe(sender.replies.length));
  };
  for (const at of ['0100', '0200', '0800', '0830']) await sendAt(at);
  expect(await findRows(FeedListenerRow)).toMatchObject([{ connections: 1, error: null }]);
  const covered = (await site.events('feed.observed')).map(
    ({ data }) => `${data.from.slice(11, 16)}-${data.to.slice(11, 16)}`,
  );
  expect(covered).toEqual(['07:00-07:00', '07:00-08:00', '14:00-14:00', '14:00-14:30']);

  await installation.database.startOutage();
  // By now the settings that it has in memory are too old to use.
  await waitUntil(() => expect(installation.host.get('ingest', FeedDirectory).listCachedFeeds()).rejects.toThrow());
  expect(await sender.send(buildNumberedMessage('O9')).finally(() => installation.database.endOutage())).toBe('AR');
  await waitUntil(async () => expect(await findRows(FeedMinuteRow)).toMatchObject([{ failed: 1 }]));
});
