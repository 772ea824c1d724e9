/** Maps `items` in order, with one call more than `threadCount` pending so that no thread waits for its next task. */
export async function mapConcurrently<Item, Result>(
  items: readonly Item[],
  threadCount: number,
  transform: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const entries = items.entries();
  const consumeEntries = async () => {
    for (const [index, item] of entries) results[index] = await transform(item);
  };
  await Promise.all(Array.from({ length: threadCount + 1 }, consumeEntries));
  return results;
}
