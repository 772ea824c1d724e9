import type { JobScheduler } from '#platform';
import { OutboxWatcher } from './outbox-watcher.js';
import type { OutboxReader } from './outbox.reader.js';

afterEach(() => jest.restoreAllMocks());

/** Simulates a poll every 200 ms with the given counts of new requests. Returns whether each poll woke the consumer. */
async function simulatePolls(requestsPerPoll: number[]) {
  const wakes = [];
  let [now, head, count] = [0, 0, 0];
  let poll;
  jest.spyOn(performance, 'now').mockImplementation(() => now);
  const outbox: Partial<OutboxReader> = {
    refreshHead: async () => head,
    countByType: async () => [{ type: 'request.changed', count }],
  };
  const jobs: Partial<JobScheduler> = { watch: (_name, _options, work) => ((poll = work), { wake() {} }) };
  const watcher = new OutboxWatcher(outbox as OutboxReader, jobs as JobScheduler);
  watcher.wakeOnEvents({ wake: () => wakes.fill(true, -1) }, ['request.changed']);
  await poll(AbortSignal.abort());
  for (count of requestsPerPoll) {
    [now, head] = [now + 200, head + count];
    wakes.push(false);
    await poll(AbortSignal.abort());
  }
  return wakes;
}

it('wakes consumers for each of five requests a second, however long that lasts', async () => {
  expect(await simulatePolls(Array(100).fill(1))).not.toContain(false);
});

it('spares them a backlog, and wakes them when it ends or thins out', async () => {
  const backlog = Array(10).fill(30);
  expect((await simulatePolls([...backlog, 0, 0])).slice(4)).toEqual([...Array(7).fill(false), true]);
  expect((await simulatePolls([...backlog, ...Array(15).fill(1)])).slice(-5)).not.toContain(false);
});
