import type { EventContext } from './event-handlers.js';

/**
 * Batches the writes of consecutive events into few statements. One call of `write` never has two items with the same
 * key, and later calls have the later items, so the effect equals writing them one by one.
 */
export class WriteBatcher<Item> {
  private readonly pendingBatches = new WeakMap<EventContext, Map<string, Item>[]>();

  constructor(private readonly write: (items: Item[], context: EventContext) => Promise<void>) {}

  add(context: EventContext, key: string, item: Item): void {
    const batches = this.pendingBatches.get(context) ?? this.registerFlush(context);
    const batch = batches.find((candidate) => !candidate.has(key));
    if (batch) batch.set(key, item);
    else batches.push(new Map([[key, item]]));
  }

  private registerFlush(context: EventContext): Map<string, Item>[] {
    const batches: Map<string, Item>[] = [];
    this.pendingBatches.set(context, batches);
    context.beforeCommit(async () => {
      this.pendingBatches.delete(context);
      for (const batch of batches) await this.write([...batch.values()], context);
    });
    return batches;
  }
}
