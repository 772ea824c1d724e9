import { readFileSync } from 'node:fs';
import { createCertificates } from '#test/certificates';
import { startMailServer } from '#test/mail-server';
import { createTempDirectory } from '#test/scratch';
import { checkMailServer, SmtpClient } from './smtp.client.js';

const MAIL = Buffer.from('Subject: Test\r\n\r\nHello\r\n');
const scratch = createTempDirectory();
const paths = createCertificates(scratch.path);
const ca = readFileSync(paths.authority, 'utf8');
const tls = { cert: readFileSync(paths.cert), key: readFileSync(paths.key), disabledCommands: [] };
afterAll(() => scratch.remove());

async function sendThrough(options, clientFor = (url) => new SmtpClient(url, undefined), stop = new AbortController()) {
  const server = await startMailServer(options);
  try {
    const envelope = { from: 'from@example.org', to: ['to@example.org'] };
    return { ...(await clientFor(server.url).send(envelope, MAIL, stop.signal)), received: server.received.length };
  } finally {
    await server.stop();
  }
}
const refuse = (responseCode) => (_what, _session, done) => done(Object.assign(new Error('no'), { responseCode }));

it('signs in over STARTTLS with a private authority and an escaped password', async () => {
  const onAuth = ({ username, password }, { secure }, done) =>
    done(secure && password === 'p@ss/word' ? null : new Error('no'), { user: username });
  const createClient = (url) => new SmtpClient(url.replace('//', '//user:p%40ss%2Fword@'), ca);
  expect(await sendThrough({ ...tls, authOptional: false, onAuth }, createClient)).toMatchObject({ received: 1 });
});

it('checks a login without sending', async () => {
  const onAuth = ({ password }, _session, done) =>
    done(password === 'right' ? null : new Error('no'), { user: 'user' });
  const server = await startMailServer({ ...tls, onAuth });
  const check = (password) => checkMailServer(server.url.replace('//', `//user:${password}@`), ca);
  const outcomes = await Promise.allSettled([check('right'), check('wrong')]);
  await server.stop();
  expect(outcomes).toMatchObject([{ status: 'fulfilled' }, { reason: { code: 'EAUTH' } }]);
});

it('speaks TLS from the start for smtps', async () => {
  const createClient = (url) => new SmtpClient(url.replace('smtp', 'smtps'), ca);
  expect(await sendThrough({ ...tls, secure: true }, createClient)).toMatchObject({
    sentTo: ['to@example.org'],
    received: 1,
  });
});

it.each([
  ['an unknown certificate', tls, undefined],
  ['a server without TLS when an authority is set', {}, ca],
  ['a refused sender', { onMailFrom: refuse(550) }, undefined],
])('sends nothing and waits for the set-up to be mended on %s', async (_case, options, authority) => {
  const outcome = await sendThrough(options, (url) => new SmtpClient(url, authority));
  expect(outcome).toMatchObject({ received: 0, failure: { kind: 'transient', serverFault: true } });
});

it.each([
  [554, 'permanent'],
  [451, 'transient'],
])('takes %d after the message as %s', async (code, kind) => {
  const onData = (stream, session, done) => stream.toArray().then(() => refuse(code)(stream, session, done));
  expect(await sendThrough({ onData })).toMatchObject({ sentTo: [], failure: { kind } });
});

it('calls a send ambiguous only once the message has left', async () => {
  const [early, late] = [new AbortController(), new AbortController()];
  const before = await sendThrough({ onRcptTo: () => early.abort() }, undefined, early);
  const after = await sendThrough({ onData: (stream) => stream.toArray().then(() => late.abort()) }, undefined, late);
  expect([before.failure.kind, after.failure.kind]).toEqual(['transient', 'ambiguous']);
});
