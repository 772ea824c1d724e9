/** Priority semaphore that limits concurrent SMTP connections. The waiter with the lowest `rank` goes first. */
export class PrioritySemaphore {
  private activeCount = 0;
  private readonly waiters: { rank: number; grantPermit: () => void }[] = [];

  constructor(private readonly getLimit: () => number) {}

  /** Aborting `signal` ends the wait and still runs `work`, which must also check `signal`. */
  async withPermit<T>(rank: number, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    await new Promise<void>((resolve) => {
      const grantPermit = () => {
        signal.removeEventListener('abort', grantPermit);
        this.waiters.splice(this.waiters.indexOf(waiter), 1);
        this.activeCount++;
        resolve();
      };
      const waiter = { rank, grantPermit };
      this.waiters.splice(this.waiters.findLastIndex((queued) => queued.rank <= rank) + 1, 0, waiter);
      signal.addEventListener('abort', grantPermit);
      this.grantPermits();
    });
    try {
      return await work();
    } finally {
      this.activeCount--;
      this.grantPermits();
    }
  }

  private grantPermits(): void {
    while (this.waiters.length > 0 && this.activeCount < this.getLimit()) this.waiters[0].grantPermit();
  }
}
