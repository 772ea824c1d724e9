import { setTimeout } from 'node:timers/promises';

/** Retries until `check` stops throwing, and returns its value. Put `expect` calls inside. */
export async function waitUntil<T>(check: () => T | Promise<T>, timeoutMs = 60_000): Promise<T> {
  const deadline = performance.now() + timeoutMs;
  for (let delay = 20; ; delay = Math.min(250, delay * 1.5)) {
    try {
      return await check();
    } catch (error) {
      if (performance.now() > deadline) throw error;
      await setTimeout(delay);
    }
  }
}
