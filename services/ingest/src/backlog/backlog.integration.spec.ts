import { once } from 'node:events';
import { join } from 'node:path';
import { APPLY_FAILURE_REASON, BacklogRow, JournalRow, listBacklogs } from '#tables/ingest';
import { runCliJson, startCli } from '#test/cli';
import { type Installation, startInstallation } from '#test/installation';
import { findFreePort } from '#test/scratch';
import { waitUntil } from '#test/wait-until';
import { SqlTransaction } from '../storage/sql-transaction.js';
import { buildAdt, frameMessage, getMllpPort, MllpTestSender } from '../testing/ingest-fixture.js';
import { BacklogApplier } from './backlog-applier.js';

let installation: Installation;
const senders: MllpTestSender[] = [];
beforeAll(async () => (installation = await startInstallation()));
afterEach(() => senders.splice(0).forEach(({ socket }) => socket.destroy()));
afterAll(() => installation.stop());

const query = (sql: string, ...values: unknown[]) => installation.dataSource.query(sql, values);
const connect = async (port = getMllpPort(installation)) =>
  senders[senders.push(await MllpTestSender.connect(port)) - 1];
const buildArrival = (id: string) =>
  buildAdt('A04', { id, patient: `MRN4711${id}`, language: 'spa', header: { 10: id } });
const listIds = (prefix: string, count: number) => Array.from({ length: count }, (_, index) => `${prefix}${index}`);
const readMetrics = () => installation.metrics.registry.metrics();

async function sendArrivals(sender: MllpTestSender, ids: string[]): Promise<void> {
  const expected = [...sender.replies, ...ids.map((id) => `AA ${id}`)];
  sender.socket.write(ids.map((id) => frameMessage(buildArrival(id))).join(''));
  expect(await sender.waitFor(expected.length)).toEqual(expected);
}

/** No process can apply a message while `work` runs. */
function withSiteLock(work: () => Promise<void>): Promise<void> {
  return installation.dataSource.transaction(async (manager) => {
    await (await SqlTransaction.fromEntityManager(manager)).lockSite('main');
    await work();
  });
}

/** Each entry with the number of events that it caused, in the order of application. */
function listEntries(prefix: string) {
  return query(
    `SELECT control_id AS id, status, repeats, count(events.id)::int AS "eventCount" FROM ingest_journal AS entry
     LEFT JOIN (SELECT envelope::json ->> 'correlationid' AS id FROM event_outbox) events ON events.id = 'journal-' || entry.id
     WHERE starts_with(control_id, $1) GROUP BY entry.id ORDER BY entry.id`,
    prefix,
  );
}

async function expectAppliedOnce(prefix: string, ids: string[]): Promise<void> {
  expect(await listEntries(prefix)).toEqual(ids.map((id) => ({ id, status: 'applied', repeats: 0, eventCount: 1 })));
}

test('messages acknowledged before kill -9 are encrypted, backed up, and applied once by a command or two servers', async () => {
  const [ids, port] = [listIds('K', 700), await findFreePort()];
  const env = { ...installation.env, DRAGOMAN_MLLP_PORT: String(port) };
  const { child } = startCli(['serve', 'ingest'], env);
  await withSiteLock(async () => {
    try {
      await sendArrivals(await waitUntil(() => connect(port)), ids);
    } finally {
      child.kill('SIGKILL');
      await once(child, 'exit');
    }
  });
  expect([await listBacklogs(installation.dataSource.manager), await listEntries('K')]).toMatchObject([
    [{ messageCount: 700 }],
    [],
  ]);
  expect(await query("SELECT id FROM ingest_backlog WHERE position('MRN4711' IN payload) > 0")).toEqual([]);
  expect(await installation.progress.waitUntilCaughtUp([], 0)).toBe(false);
  const backup = join(installation.dataDir, 'backlog.backup');
  await runCliJson(['backup', backup], env);

  expect(await runCliJson(['journal', 'list', '--limit', '1000'], env)).toHaveLength(700);
  await expectAppliedOnce('K', ids);

  // The killed server's heartbeat would block the restore until it expired.
  await query('DELETE FROM heartbeat');
  await runCliJson(['restore', backup, '--replace'], env);
  expect(await listEntries('K')).toEqual([]);
  let copy;
  await withSiteLock(async () => {
    [copy] = await Promise.all([installation.startCopy(['ingest']), installation.restart(['ingest'])]);
    const waiting = "SELECT FROM pg_stat_activity WHERE wait_event = 'advisory' AND datname = current_database()";
    await waitUntil(async () => expect(await query(waiting)).toHaveLength(2));
  });
  await installation.waitUntilIdle();
  await copy.stop();
  await expectAppliedOnce('K', ids);
});

test('the lag is measured, and beyond its bound senders are slowed but still answered', async () => {
  const sender = await connect();
  await withSiteLock(async () => {
    await sendArrivals(sender, ['L0', 'L1']);
    expect(await readMetrics()).not.toMatch(/^dragoman_ingest_delayed_total/m);
    installation.clock.advanceMinutes(2);
    await sendArrivals(sender, ['L2']);
    expect(await readMetrics()).toMatch(/^dragoman_ingest_backlog 3\n[^]*^dragoman_ingest_apply_lag_seconds 120$/m);
  });
  // The applier learns of a commit slightly after the database shows it.
  await installation.host.get('ingest', BacklogApplier).waitUntilIdle();
  await sendArrivals(sender, ['L3']);
  expect(await installation.progress.waitUntilCaughtUp([], 60_000)).toBe(true);
  await expectAppliedOnce('L', listIds('L', 4));
  expect(await readMetrics()).toMatch(/^dragoman_ingest_delayed_total\{site="main"\} 1$/m);
  expect(await readMetrics()).toMatch(/^dragoman_ingest_apply_lag_seconds 0$/m);
});

test('a message that fails after its acknowledgement blocks no other, and can be reprocessed', async () => {
  await query("ALTER TABLE ingest_journal ADD CONSTRAINT fault CHECK (control_id <> 'F3' OR status <> 'applied')");
  await withSiteLock(async () => sendArrivals(await connect(), listIds('F', 6)));
  await installation.waitUntilIdle();
  expect((await listEntries('F')).map(({ eventCount }) => eventCount)).toEqual([1, 1, 1, 0, 1, 1]);
  const failed = await installation.dataSource.manager.findOneBy(JournalRow, { controlId: 'F3' });
  expect(failed).toMatchObject({ status: 'rejected', reason: APPLY_FAILURE_REASON });

  const reprocess = () =>
    installation.commands.send(
      'journal.reprocess',
      'main',
      { journalIds: [failed.id], by: 'it' },
      { timeoutMs: 60_000 },
    );
  expect((await reprocess()).value).toMatchObject({ rejected: 1 });
  await query('ALTER TABLE ingest_journal DROP CONSTRAINT fault');
  expect((await reprocess()).value).toMatchObject({ applied: 1 });
  await expectAppliedOnce('F', listIds('F', 6));
});

test('a damaged row is journalled as a failure, and the rows after it are applied', async () => {
  const sender = await connect();
  await withSiteLock(async () => {
    await sendArrivals(sender, ['D0']);
    await query("UPDATE ingest_backlog SET payload = payload || 'x'::bytea");
    await sendArrivals(sender, ['D1']);
  });
  await installation.waitUntilIdle();
  await expectAppliedOnce('D', ['D1']);
  const { manager } = installation.dataSource;
  expect(await manager.findBy(JournalRow, { reason: APPLY_FAILURE_REASON })).toMatchObject([
    { warnings: [expect.stringContaining('damaged')] },
  ]);
  expect(await manager.count(BacklogRow)).toBe(0);
});
