/** The time in which a backlog of plans is to be solved, as when many sites share a cut-off. */
const BACKLOG_SECONDS = 220;
const MIN_SOLVE_SECONDS = 3;
/** The total wait for the forecaster and for unread events, across one backlog. */
const INPUT_TIMEOUT_MS = 40_000;
const MIN_INPUT_TIMEOUT_MS = 4000;

/** Divides time among plans that are solved back to back. */
export class TimeBudget {
  private startedAt: number | null = null;

  constructor(private readonly elapsedMs: () => number = () => performance.now()) {}

  reset(): void {
    this.startedAt = null;
  }

  getInputTimeoutMs(): number {
    return Math.max(MIN_INPUT_TIMEOUT_MS, INPUT_TIMEOUT_MS - this.getBusyMs());
  }

  /** `queuedCount` includes this plan. The last plan of a backlog may use the site's whole limit. */
  getSolveSeconds(siteLimit: number, queuedCount: number): number {
    if (queuedCount <= 1) return siteLimit;
    const share = (BACKLOG_SECONDS - this.getBusyMs() / 1000) / queuedCount;
    return Math.min(siteLimit, Math.max(MIN_SOLVE_SECONDS, Math.floor(share)));
  }

  private getBusyMs(): number {
    this.startedAt ??= this.elapsedMs();
    return this.elapsedMs() - this.startedAt;
  }
}
