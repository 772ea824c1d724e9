import { sleep } from '#platform';

export interface PolledAbortOptions {
  signal: AbortSignal;
  everyMs: number;
  stopIf(): Promise<boolean>;
}

/** Runs `work` with a signal that aborts when the caller's does, or when a poll of `stopIf` returns true. */
export async function withPolledAbort<T>(
  options: PolledAbortOptions,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const stop = new AbortController();
  const abort = () => stop.abort();
  if (options.signal.aborted) abort();
  options.signal.addEventListener('abort', abort);
  const polling = (async () => {
    for (;;) {
      await sleep(options.everyMs, stop.signal);
      if (stop.signal.aborted) return;
      // A failed poll does not abort the work.
      if (await options.stopIf().catch(() => false)) abort();
    }
  })();
  try {
    return await work(stop.signal);
  } finally {
    abort();
    options.signal.removeEventListener('abort', abort);
    await polling;
  }
}
