import { randomUUID } from 'node:crypto';
import { Module } from '@nestjs/common';
import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { mergeMap, throwError, timer } from 'rxjs';
import { WriteBatcher, CommandRejectedError } from '#events';
import { getCorrelationId, type JobScheduler, withCorrelation } from '#platform';
import { waitUntil } from '#test/wait-until';
import { type Installation, startInstallation } from '#test/installation';
import { describeOnEachTransport } from '#test/transports';
import { EventHandlers } from '#events/nest';
import { OutboxWatcher } from '../libs/events/src/outbox-watcher.js';
import type { OutboxReader } from '../libs/events/src/outbox.reader.js';

const broken = new Set<string>();

/** Leaves one row for each event that it applies, in the event's transaction. */
@EventHandlers()
class RecordingHandlers {
  batcher = new WriteBatcher(async (items, { manager }) => {
    await manager.query(
      `INSERT INTO effect (key, label, correlation) SELECT date, by, $2 FROM json_to_recordset($1) AS item (date text, by text)`,
      [JSON.stringify(items), `one of ${items.length}`],
    );
    if (items.some(({ by }) => by === 'poison')) throw new TypeError('cannot write poison');
  });

  @EventPattern('plan.request')
  addToBatch(@Payload() { data }, @Ctx() context) {
    this.batcher.add(context, data.date, data);
  }

  @EventPattern('absence.report')
  async record(@Payload() { data }, @Ctx() { manager }) {
    await manager.query('INSERT INTO effect (key, label, correlation) VALUES ($1, $2, $3)', [
      data.interpreterId,
      data.by,
      getCorrelationId(),
    ]);
    if (broken.has(data.by)) throw new TypeError(`cannot apply ${data.by}`);
    if (data.by === 'refuse') throw new CommandRejectedError('not today');
    if (data.by === 'swallow') await manager.query('SELECT 1 / 0').catch(() => undefined);
    if (data.by === 'ask') return { answer: 42 };
  }

  @EventPattern('forecast.refresh')
  failLater() {
    return timer(5).pipe(mergeMap(() => throwError(() => new Error('a late failure'))));
  }
}

@Module({ controllers: [RecordingHandlers] })
class RecordingModule {}

describeOnEachTransport('event delivery', (env) => {
  let installation: Installation;
  const buildReport = (label: string, key = 'one') => ({
    interpreterId: key,
    date: '2027-01-12',
    absent: true,
    by: label,
  });
  const publishIn = (manager, label: string) =>
    installation.outbox.publish(manager, 'absence.report', 'main', buildReport(label));
  const publishMany = (labels: string[], getKey = (_: number) => 'one') =>
    installation.outbox.publishAll(
      installation.dataSource.manager,
      labels.map((label, index) => ({
        type: 'absence.report',
        siteId: 'main',
        data: buildReport(label, getKey(index)),
      })),
    );
  const readEffects = () => installation.dataSource.query('SELECT key, label, correlation FROM effect ORDER BY id');
  const labels = async () => (await readEffects()).map(({ label }) => label);
  const waitUntilDrained = async () =>
    expect(await installation.progress.waitUntilCaughtUp(['dispatcher'], 90_000)).toBe(true);
  const createLabels = (count: number) => Array.from({ length: count }, (_, index) => String(index));

  beforeAll(async () => {
    installation = await startInstallation({
      services: ['dispatcher'],
      definitions: { dispatcher: { module: RecordingModule } },
      // Longer than any test, so that only Kafka can have delivered.
      env: { ...env, KAFKA_BYPASS_SECONDS: '3600' },
    });
    await installation.dataSource.query('CREATE TABLE effect (id serial, key text, label text, correlation text)');
  });
  beforeEach(() => installation.dataSource.query('DELETE FROM effect; DELETE FROM event_dead_letter'));
  afterEach(() => installation.database.endOutage());
  afterAll(() => installation.stop());

  it('delivers a committed event with its correlation id, and never a rolled-back one', async () => {
    const undone = installation.dataSource.transaction(async (manager) => {
      await publishIn(manager, 'undone');
      throw new Error('roll back');
    });
    await expect(undone).rejects.toThrow('roll back');
    await withCorrelation('message-7', () => installation.publish('absence.report', buildReport('kept')));
    await waitUntilDrained();
    expect(await readEffects()).toEqual([{ key: 'one', label: 'kept', correlation: 'message-7' }]);
  });

  it('writes gathered events together, each key in order, and parks only the one that cannot be written', async () => {
    const publish = (...events: [string, number][]) =>
      installation.outbox.publishAll(
        installation.dataSource.manager,
        events.map(([by, day]) => ({ type: 'plan.request', siteId: 'main', data: { date: `2027-01-0${day}`, by } })),
      );
    await publish(['a', 1], ['b', 1], ['c', 2], ['d', 3], ['e', 4]);
    await waitUntilDrained();
    expect((await labels()).toSorted()).toEqual(['a', 'b', 'c', 'd', 'e']);
    expect((await labels()).filter((label) => label < 'c')).toEqual(['a', 'b']);
    expect((await readEffects()).some(({ correlation }) => correlation !== 'one of 1')).toBe(true);

    await publish(['f', 1], ['poison', 1], ['g', 1]);
    await waitUntilDrained();
    expect((await labels()).slice(5)).toEqual(['f', 'g']);
    expect(await installation.deadLetters.list()).toMatchObject([{ reason: 'cannot write poison' }]);
  });

  if (!env.KAFKA_BROKERS)
    it('writes what was gathered before it handles an event of another type', async () => {
      await installation.outbox.publishAll(installation.dataSource.manager, [
        { type: 'plan.request', siteId: 'main', data: { date: '2027-01-01', by: 'first' } },
        { type: 'absence.report', siteId: 'main', data: buildReport('second') },
      ]);
      await waitUntilDrained();
      expect(await labels()).toEqual(['first', 'second']);
    });

  it('delivers an event that commits after a later one was already handled', async () => {
    await installation.dataSource.transaction(async (manager) => {
      await publishIn(manager, 'slow');
      await installation.publish('absence.report', buildReport('quick'));
      await waitUntil(async () => expect(await labels()).toEqual(['quick']));
    });
    await waitUntilDrained();
    expect(await labels()).toEqual(['quick', 'slow']);
  });

  it('applies each event once and in its key’s order while consumers come and go', async () => {
    const all = createLabels(1500);
    await publishMany(all.slice(0, 500), (index) => `key-${index % 10}`);
    const copy = await installation.startCopy(['dispatcher']);
    await publishMany(all.slice(500, 1000), (index) => `key-${index % 10}`);
    await installation.restart();
    await publishMany(all.slice(1000), (index) => `key-${index % 10}`);
    await copy.stop();
    await waitUntilDrained();
    const applied = await readEffects();
    for (let key = 0; key < 10; key++) {
      const ofKey = applied.filter((effect) => effect.key === `key-${key}`).map(({ label }) => label);
      expect(ofKey).toEqual(all.filter((_, index) => index % 10 === key));
    }
  });

  it('changes nothing when an event is delivered again', async () => {
    const id = await installation.publish('absence.report', buildReport('once'));
    await waitUntilDrained();
    await installation.dataSource.query(
      'INSERT INTO event_outbox (id, type, site_id, key, envelope, time) SELECT $2, type, site_id, key, envelope, time FROM event_outbox WHERE id = $1',
      [id, id],
    );
    await installation.dataSource.query('UPDATE event_cursor SET position = 0');
    await installation.publish('absence.report', buildReport('after'));
    await waitUntilDrained();
    expect(await labels()).toEqual(['once', 'after']);
  });

  it('parks an event that keeps failing, goes on, and applies it once on a retry', async () => {
    broken.add('poison');
    await publishMany(['before', 'poison', 'after']);
    await waitUntilDrained();
    expect(await labels()).toEqual(['before', 'after']);
    const [letter, ...others] = await installation.deadLetters.list();
    expect(others).toEqual([]);
    expect(letter).toMatchObject({
      consumer: 'dispatcher',
      siteId: 'main',
      reason: 'cannot apply poison',
      attempts: 4,
    });

    await installation.deadLetters.retry(letter.id);
    await waitUntil(async () =>
      expect(await installation.deadLetters.list()).toMatchObject([{ attempts: 5, retrying: false }]),
    );
    broken.clear();
    await installation.deadLetters.retry(letter.id);
    await waitUntil(async () => expect(await installation.deadLetters.list()).toEqual([]));
    expect(await labels()).toEqual(['before', 'after', 'poison']);
  });

  it('notices a failure in an Observable, and a failed statement that the handler swallowed', async () => {
    await installation.publish('forecast.refresh', { date: '2027-01-12' });
    await installation.publish('absence.report', buildReport('swallow'));
    await waitUntilDrained();
    const reasons = (await installation.deadLetters.list()).map(({ reason }) => reason).sort();
    expect(reasons).toEqual(['a late failure', expect.stringContaining('transaction is aborted')]);
  });

  it('parks what it cannot read, with the reason', async () => {
    await installation.publish('absence.report', buildReport('first'));
    const event = (await installation.getPublishedEvents('absence.report')).at(-1);
    const unreadable = ['{"specversion":', JSON.stringify({ ...event, id: randomUUID(), dataversion: 99 })];
    for (const text of unreadable) {
      await installation.dataSource.query(
        `INSERT INTO event_outbox (id, type, site_id, key, envelope, time) VALUES ($1, 'absence.report', 'main', 'main/one', $2, now())`,
        [randomUUID(), text],
      );
    }
    await installation.publish('absence.report', buildReport('last'));
    await waitUntil(async () => expect(await labels()).toEqual(['first', 'last']));
    const reasons = (await installation.deadLetters.list()).map(({ reason }) => reason).sort();
    expect(reasons).toEqual([expect.stringContaining('not valid JSON'), 'unknown version 99 of absence.report']);
    await waitUntilDrained();
  });

  it('answers a command with its handler’s value or refusal', async () => {
    const send = (label: string) =>
      installation.commands.send('absence.report', 'main', buildReport(label), { timeoutMs: 60_000 });
    expect(await send('ask')).toEqual({ status: 'done', value: { answer: 42 } });
    expect(await send('refuse')).toEqual({ status: 'refused', reason: 'not today' });
    expect(await labels()).toEqual(['ask']);
    expect(await installation.deadLetters.list()).toEqual([]);
  });

  it('waits out a database outage without parking anything', async () => {
    const all = createLabels(400);
    await installation.dataSource
      .transaction(async (manager) => {
        await manager.query('LOCK TABLE effect');
        await publishMany(all);
        const blocked = `SELECT FROM pg_locks WHERE relation = 'effect'::regclass AND NOT granted`;
        await waitUntil(async () => expect(await installation.dataSource.query(blocked)).toHaveLength(1));
        await installation.database.startOutage();
      })
      .catch(() => undefined);
    await waitUntil(() => expect(installation.logLines.join('')).toContain('waiting for the database'));
    await installation.database.endOutage();
    await waitUntilDrained();
    expect(await labels()).toEqual(all);
    expect(await installation.deadLetters.list()).toEqual([]);
  });

  it('shows the lag of a stopped consumer, which then catches up', async () => {
    await installation.restart([]);
    await publishMany(createLabels(3));
    expect(await installation.progress.getConsumerLag()).toContainEqual(
      expect.objectContaining({ consumer: 'dispatcher', events: 3 }),
    );
    await installation.restart();
    await waitUntilDrained();
    expect(await labels()).toEqual(createLabels(3));
    expect(await installation.progress.getConsumerLag()).toContainEqual({
      consumer: 'dispatcher',
      events: 0,
      oldestAt: null,
    });
  });
});

test("a feed's backlog wakes a consumer only for another event of its own, and when it ends", async () => {
  let [now, head, counts, poll] = [0, 0, [], undefined];
  const clock = jest.spyOn(performance, 'now').mockImplementation(() => now);
  const outbox: Partial<OutboxReader> = { refreshHead: async () => head, countByType: async () => counts };
  const jobs: Partial<JobScheduler> = { watch: (_name, _options, work) => ((poll = work), { wake() {} }) };
  const watcher = new OutboxWatcher(outbox as OutboxReader, jobs as JobScheduler);
  const woken = [];
  watcher.wakeOnEvents({ wake: () => woken.push('dispatcher') }, ['request.changed', 'absence.report']);
  watcher.wakeOnEvents({ wake: () => woken.push('notifier') }, ['assignment.changed']);
  watcher.wakeOnEvents({ wake: () => woken.push('relay') });
  const getWokenReaders = async (events, ...others) => {
    [now, head] = [now + 200, head + events + others.length];
    counts = [{ type: 'request.changed', count: events }, ...others.map((type) => ({ type, count: 1 }))];
    await poll(AbortSignal.abort());
    return woken.splice(0).join(' ');
  };
  try {
    for (let step = 0; step < 5; step++) expect(await getWokenReaders(10)).toBe('dispatcher notifier relay');
    expect(await getWokenReaders(10)).toBe('relay');
    expect(await getWokenReaders(10, 'absence.report')).toBe('dispatcher relay');
    expect(await getWokenReaders(0)).toBe('');
    expect(await getWokenReaders(0)).toBe('dispatcher notifier relay');
    expect(await getWokenReaders(0)).toBe('');
    expect(await getWokenReaders(1)).toBe('dispatcher notifier relay');
  } finally {
    clock.mockRestore();
  }
});
