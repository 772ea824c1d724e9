import { setTimeout } from 'node:timers/promises';

/** Resolves after `milliseconds`, or when `signal` aborts. */
export async function sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
  await setTimeout(Math.max(0, milliseconds), undefined, { signal }).catch(() => undefined);
}

/** Polls `condition` with backoff until it is true. Returns false after `timeoutMs`, or when `signal` aborts. */
export async function pollUntil(
  condition: () => Promise<boolean>,
  timeoutMs: number,
  signal?: AbortSignal,
): Promise<boolean> {
  const deadline = performance.now() + timeoutMs;
  for (let delay = 10; !(await condition()); delay = Math.min(250, delay * 1.5)) {
    if (performance.now() >= deadline || signal?.aborted) return false;
    await sleep(delay, signal);
  }
  return true;
}

/** Runs `work` on every item in order, even after a failure, and then throws the first error. */
export async function runAllThenThrow<Item>(
  items: Iterable<Item>,
  work: (item: Item) => Promise<unknown>,
): Promise<void> {
  const failures: unknown[] = [];
  for (const item of items) await work(item).catch((error: unknown) => failures.push(error));
  if (failures.length > 0) throw failures[0];
}
