import { waitUntil } from '#test/wait-until';
import { ManualClock } from './clock.js';
import { JobScheduler } from './job-scheduler.js';
import { Log } from './log.js';
import { sleep } from './async-helpers.js';

describe('Jobs', () => {
  it('outlives failures, and logs an outage once with its recovery', async () => {
    const lines = [];
    const jobs = new JobScheduler(Log.create('info', { write: (line) => lines.push(JSON.parse(line).msg) }));
    let runs = 0;
    jobs.schedule('flaky', 1, async () => {
      if (++runs <= 3) throw new Error('down');
    });
    jobs.start();
    await waitUntil(() => expect(runs).toBeGreaterThan(4));
    await jobs.stop();
    expect(lines).toEqual(['job failed', 'job recovered']);
  });

  it('runs again after a wake that came during a run, and finishes that run before stopping', async () => {
    const jobs = new JobScheduler(Log.create('silent'));
    const steps = [];
    const job = jobs.schedule('slow', 3_600_000, async (signal) => {
      steps.push('start');
      if (steps.length === 1) job.wake();
      else await sleep(3_600_000, signal);
      steps.push('end');
    });
    jobs.start();
    await waitUntil(() => expect(steps).toEqual(['start', 'end', 'start']));
    await jobs.stop();
    expect(steps).toEqual(['start', 'end', 'start', 'end']);
  });

  it('runs the jobs whose interval a moved clock has passed, and no others', async () => {
    const clock = new ManualClock('2027-01-11T15:00:00Z');
    const jobs = new JobScheduler(Log.create('silent'), { clock });
    const runs = [];
    jobs.schedule('daily', 86_400_000, async () => runs.push('daily'));
    jobs.schedule('hourly', 3_600_000, async () => runs.push('hourly'));
    jobs.start();
    clock.advanceMinutes(60);
    await waitUntil(() => expect(runs).toHaveLength(3));
    await jobs.stop();
    expect(runs).toEqual(['daily', 'hourly', 'hourly']);
  });

  it('runs a watching job only when it is due, a table changed, or notifications are unavailable', async () => {
    const clock = new ManualClock('2027-01-11T15:00:00Z');
    const listeners = [];
    const changes = { isConnected: true, subscribe: (tables, listener) => tables.length && listeners.push(listener) };
    const jobs = new JobScheduler(Log.create('silent'), { clock, changes, maxIntervalMs: 1 });
    const dueAt = new Date('2027-01-11T15:10:00Z');
    let [runCount, tickCount] = [0, 0];
    jobs.watch('watching', { tables: ['plan'], intervalMs: 3_600_000, isThrottled: true }, async () => {
      runCount++;
      return clock.now() < dueAt ? dueAt : 'idle';
    });
    jobs.schedule('periodic', 1, async () => tickCount++);
    const getSettledRunCount = async () => {
      tickCount = 0;
      await waitUntil(() => expect(tickCount).toBeGreaterThan(3));
      return runCount;
    };
    jobs.start();
    clock.advanceMinutes(9);
    expect(await getSettledRunCount()).toBe(1);
    for (let changeCount = 0; changeCount < 5; changeCount++) listeners[0]();
    expect(await getSettledRunCount()).toBe(2);
    clock.advanceMinutes(1);
    expect(await getSettledRunCount()).toBe(3);
    changes.isConnected = false;
    expect(await getSettledRunCount()).toBeGreaterThan(4);
    await jobs.stop();
  });
});
