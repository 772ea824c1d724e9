import type { EntityManager } from 'typeorm';

/** The `@Ctx()` of an event handler. */
export interface EventContext {
  /** The transaction that also records the event as handled. All of the handler's reads and writes go through it. */
  manager: EntityManager;
  /** Runs `work` before the commit, or before an event of another type is handled. See `WriteBatcher`. */
  beforeCommit(work: () => Promise<void>): void;
  /** Runs `callback` after the commit, as to wake a job. A crash can skip it, so correctness must not depend on it. */
  afterCommit(callback: () => void): void;
}

/** Thrown by a handler to reject a command. Its transaction rolls back, and the sender receives the message. */
export class CommandRejectedError extends Error {
  override readonly name = 'CommandRejectedError';
}
