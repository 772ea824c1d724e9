import type { Highs } from 'highs';

let loading: Promise<Highs> | undefined;
let loaded: Highs | undefined;

/** HiGHS takes a while to start, so it is loaded on first use, once a thread. */
export function loadHighs(): Promise<Highs> {
  return (loading ??= import('highs').then(async (library) => {
    const start = library.default as unknown as () => Promise<Highs>;
    return (loaded = await start());
  }));
}

/** The memory that HiGHS holds in this thread. It never shrinks. */
export function getHighsMemoryBytes(): number {
  return loaded?.memoryBytes ?? 0;
}
