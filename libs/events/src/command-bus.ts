import type { DataSource, EntityManager } from 'typeorm';
import { pollUntil } from '#platform';
import type { Outbox } from './outbox.js';
import type { EventInput, EventType } from './schemas/index.js';

/** `pending` means that the wait timed out. The command is stored, and its service will still handle it. */
export type CommandOutcome<Value = unknown> =
  { status: 'done'; value: Value } | { status: 'refused' | 'parked'; reason: string } | { status: 'pending' };

/** Publishes a command (an event addressed to one service) and waits for its handler's result. */
export class CommandBus {
  constructor(
    private readonly dataSource: DataSource,
    private readonly outbox: Outbox,
  ) {}

  /** `options.alongside` runs in the transaction that publishes the command, as for an audit record. */
  async send<Type extends EventType>(
    type: Type,
    siteId: string,
    data: EventInput<Type>,
    options: {
      timeoutMs?: number;
      signal?: AbortSignal;
      alongside?: (manager: EntityManager) => Promise<unknown>;
    } = {},
  ): Promise<CommandOutcome> {
    const id = await this.dataSource.transaction(async (manager) => {
      await options.alongside?.(manager);
      return this.outbox.publish(manager, type, siteId, data);
    });
    let outcome: CommandOutcome = { status: 'pending' };
    const isSettled = async () => (outcome = await this.getOutcome(id)).status !== 'pending';
    await pollUntil(isSettled, options.timeoutMs ?? 10_000, options.signal);
    return outcome;
  }

  private async getOutcome(eventId: string): Promise<CommandOutcome> {
    const rows = await this.dataSource.query<{ outcome: CommandOutcome | null }[]>(
      'SELECT outcome FROM event_handled WHERE event_id = $1 ORDER BY outcome IS NULL LIMIT 1',
      [eventId],
    );
    if (rows.length === 0) return { status: 'pending' };
    return rows[0].outcome ?? { status: 'done', value: undefined };
  }
}
