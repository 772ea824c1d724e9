import { planDay } from '#planning';
import healthSystem from '../../../examples/days/health-system.json' with { type: 'json' };
import listed from '../../../examples/days/paper-s2.json' with { type: 'json' };
import paper from '../../../examples/days/paper.json' with { type: 'json' };
import { SolverPool } from './index.js';

// Large enough for its solves and its costing to go to threads.
const THREADED_SAA = { method: 'saa', samples: 2, replications: 2, validation: 10, effort: 0.002, explain: false };
const pool = new SolverPool({ threads: 2 });
afterAll(() => pool.close());

it('plans in threads exactly as without them, and reports progress', async () => {
  const stages = new Set();
  const plan = await pool.plan(healthSystem, THREADED_SAA, { onProgress: ({ stage }) => stages.add(stage) });
  expect(JSON.stringify(plan)).toBe(JSON.stringify(await planDay(healthSystem, THREADED_SAA)));
  expect(stages).toContain('Solving samples');
}, 300_000);

it('evaluates and sweeps', async () => {
  const { objective } = await pool.evaluate(listed, ['PT-so-1', 'PT-vi-1', 'PT-es-3', 'PT-es-4']);
  expect(objective).toBeCloseTo(599.5);
  expect((await pool.runSensitivity(paper, { samples: 1, validation: 2 })).sweeps).toHaveLength(5);
});

it('passes bad input on as bad input', async () => {
  await expect(pool.evaluate(listed, ['nobody'])).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining('nobody'),
  });
});

it('aborts a running job from the free event loop, and goes on working', async () => {
  const control = new AbortController();
  const job = pool.plan(
    healthSystem,
    {},
    { signal: control.signal, onProgress: () => control.abort(new Error('no longer wanted')) },
  );
  await expect(job).rejects.toThrow('no longer wanted');
  await expect(pool.plan(listed, {}, { signal: control.signal })).rejects.toThrow('no longer wanted');
  expect((await pool.plan(listed)).proven).toBe(true);
});

it('replaces a worker whose HiGHS memory grew', async () => {
  const lowMemoryPool = new SolverPool({ threads: 1, maxHighsBytes: 1 });
  const tiny = {
    ...listed,
    outpatients: [],
    scenarios: [{ outpatientMinutes: {}, emergencies: [{ id: 'e', language: 'so', at: '15:00', minutes: 60 }] }],
  };
  try {
    await lowMemoryPool.plan(tiny);
    expect(lowMemoryPool.replacementCount).toBe(0);
    await lowMemoryPool.plan(tiny, { method: 'mip' });
    expect(lowMemoryPool.replacementCount).toBe(1);
    await lowMemoryPool.plan(tiny);
    expect(lowMemoryPool.replacementCount).toBe(1);
  } finally {
    await lowMemoryPool.close();
  }
});

it('rejects running and later jobs once closed', async () => {
  const closing = new SolverPool({ threads: 1 });
  await expect(closing.plan(healthSystem, {}, { onProgress: () => void closing.close() })).rejects.toThrow('closed');
  await expect(closing.plan(listed)).rejects.toThrow('closed');
});
