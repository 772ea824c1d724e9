import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { AuditRow } from '#tables/console';
import { ROOT } from '#test/cli';
import { type Installation, startInstallation } from '#test/installation';
import { runCli, runCliJson } from '../testing/in-process.js';

let installation: Installation;
beforeAll(async () => (installation = await startInstallation()));
afterAll(() => installation.stop());

const runJson = (...args) => runCliJson(args, installation.env);
const writeTestFile = (name, content) => {
  writeFileSync(join(installation.dataDir, name), content);
  return join(installation.dataDir, name);
};
const example = readFileSync(join(ROOT, 'examples/feed.hl7'), 'utf8');

test('inspect reads by the given settings, whatever the encoding and name of the file', async () => {
  const file = writeTestFile('export.txt', Buffer.from(`\uFEFF${example.replaceAll('\n', '\r\n')}`, 'utf16le'));
  const settings = writeTestFile('feed.json', '{"languageCodes": {"spa": "Mam"}}');
  const entries = await runJson('inspect', file, '--timezone', 'America/New_York', '--settings', settings);
  expect(entries).toHaveLength(15);
  expect(entries[0]).toMatchObject({
    kind: 'appointment',
    start: '2027-01-12T14:00:00Z',
    minutes: 60,
    language: 'mam',
  });
});

test.each([
  ['empty.hl7', '', /is empty/],
  ['notes.hl7', 'hello', /no HL7 message/],
  ['patient.xml', '<Patient xmlns="http://hl7.org/fhir"/>', /JSON/],
])('inspect refuses %s', async (name, content, reason) => {
  expect(await runCli(['inspect', writeTestFile(name, content)])).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(reason),
  });
});

test('import takes each kind of file, and the journal lists, shows and reprocesses them', async () => {
  await installation.feeds.save('main', [{ id: 'adt', name: 'ADT', kind: 'hl7', enabled: false }]);
  const feed = writeTestFile('feed.hl7', `${example}MSH|^~\\&|||||||ADT^A04|BAD|P|2.5\n`);
  const { files } = await runJson(
    'import',
    feed,
    'test/fixtures/feed-cases/appointment-with-patient.json',
    'examples/history.csv',
  );
  expect(files).toMatchObject([
    { format: 'hl7', ignored: 16 },
    { format: 'fhir', applied: 2 },
    { format: 'history', changed: true },
  ]);

  await installation.feeds.save('main', [{ id: 'adt', name: 'ADT', kind: 'hl7' }]);
  expect(await runJson('journal', 'reprocess')).toEqual({ applied: 15, ignored: 0, rejected: 1 });
  const latest = await runJson('journal', 'list', '--type', 'adt', '--limit', '2');
  expect(latest).toMatchObject([
    { controlId: 'EX015', status: 'applied' },
    { controlId: 'BAD', status: 'rejected' },
  ]);
  expect(await runJson('journal', 'show', latest[1].id, '--raw')).toMatchObject({
    reason: 'There is no PID segment',
    message: 'MSH|^~\\&|||||||ADT^A04|BAD|P|2.5',
  });
  await runJson('journal', 'show', latest[0].id);
  expect(await installation.dataSource.manager.findBy(AuditRow, { action: 'journal.view' })).toMatchObject([
    { siteId: 'main', subject: latest[1].id, actor: 'system:command-line' },
  ]);
});
