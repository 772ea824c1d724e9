import { formatDollars } from '#format';
import type { Progress } from '#planning';

const ERASE_LINE = '\r\x1b[K';
const REDRAW_INTERVAL_MS = 100;

/** One line of a terminal, rewritten as a solve goes on. */
export class ProgressLine {
  private lastRender?: { stage: string; at: number };

  constructor(private readonly terminal: { write(text: string): unknown; columns?: number }) {}

  show({ stage, done, total, objective, lowerBound }: Progress): void {
    const at = performance.now();
    const hasChanged = stage !== this.lastRender?.stage || objective !== undefined;
    if (!hasChanged && at - (this.lastRender?.at ?? 0) < REDRAW_INTERVAL_MS) return;
    this.lastRender = { stage, at };
    const parts = [
      done !== undefined && total !== undefined ? `${stage} ${done}/${total}` : stage,
      objective !== undefined && `best ${formatDollars(objective)}`,
      lowerBound !== undefined && `bound ${formatDollars(lowerBound)}`,
      `${(at / 1000).toFixed(1)} s`,
    ];
    // A line that wraps could not be erased.
    this.terminal.write(
      ERASE_LINE +
        parts
          .filter(Boolean)
          .join(', ')
          .slice(0, (this.terminal.columns || 80) - 1),
    );
  }

  clear(): void {
    if (this.lastRender) this.terminal.write(ERASE_LINE);
  }
}
