import type { Instant } from '#clinical';

/** Beyond either bound, each acknowledgement waits for the applier. */
const MAX_LAG_MS = 5000;
const MAX_MESSAGE_COUNT = 5000;

export interface AppendedRow {
  id: number;
  receivedAt: Instant;
  messageCount: number;
}

/** The backlog rows of one site that this process has stored and does not know to be applied, oldest first. */
export class UnappliedRows {
  private readonly rows: AppendedRow[] = [];
  private messageCount = 0;

  /** 0 if there are none. */
  get lastId(): number {
    return this.rows.at(-1)?.id ?? 0;
  }

  add(row: AppendedRow): void {
    this.rows.push(row);
    this.messageCount += row.messageCount;
  }

  removeThrough(lastId: number): void {
    const removed = this.rows.splice(0, this.rows.findLastIndex(({ id }) => id <= lastId) + 1);
    for (const { messageCount } of removed) this.messageCount -= messageCount;
  }

  isOverBound(now: Instant): boolean {
    return (
      this.messageCount > MAX_MESSAGE_COUNT || (this.rows.length > 0 && now - this.rows[0].receivedAt > MAX_LAG_MS)
    );
  }
}
