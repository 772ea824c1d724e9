import { sleep } from '#platform';

const DEBOUNCE_MS = 20;
/** The cooldown after a round is this multiple of its duration, which leaves CPU time for ingest. */
const COOLDOWN_FACTOR = 4;
/** More events than this since the last round count as a backlog. */
const BACKLOG_EVENT_COUNT = 20;
const MAX_WAIT_MS = { usually: 300, inBacklog: 3000 };

/** Delays a round until a burst of events ends, so that the burst costs one round. */
export class Debouncer {
  private lastEventAt = -Infinity;
  private eventCount = 0;
  private cooldownEndsAt = -Infinity;

  recordEvents(eventCount: number): void {
    this.lastEventAt = performance.now();
    this.eventCount += eventCount;
  }

  async runDebounced(signal: AbortSignal, callback: () => Promise<void>): Promise<void> {
    const requestedAt = performance.now();
    const getRemainingMs = () => {
      const cooldownEnd = Math.min(
        this.cooldownEndsAt,
        requestedAt + MAX_WAIT_MS[this.eventCount > BACKLOG_EVENT_COUNT ? 'inBacklog' : 'usually'],
      );
      const debounceEnd = Math.min(this.lastEventAt + DEBOUNCE_MS, requestedAt + MAX_WAIT_MS.usually);
      return Math.max(cooldownEnd, debounceEnd) - performance.now();
    };
    while (getRemainingMs() > 0 && !signal.aborted) await sleep(getRemainingMs(), signal);
    this.eventCount = 0;
    const startedAt = performance.now();
    await callback();
    this.cooldownEndsAt = performance.now() + COOLDOWN_FACTOR * (performance.now() - startedAt);
  }
}
