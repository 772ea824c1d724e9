import { type JsonObject, asObject, asText } from '../json-access.js';

/** Returns the integer `versionId` of a resource that has no `lastUpdated`, or else null. */
function getUntimedVersion({ meta }: JsonObject): number | null {
  const { lastUpdated, versionId } = asObject(meta);
  return asText(lastUpdated) === '' && /^\d{1,15}$/.test(asText(versionId)) ? Number(versionId) : null;
}

const getResourceKey = ({ resourceType, id }: JsonObject) => `${asText(resourceType)}/${asText(id)}`;

/** Puts a file's versions of one resource oldest first, since a `_history` Bundle lists them the other way. */
export class VersionOrder {
  private readonly versionCounts = new Map<string, number>();

  /** Every resource of the file is counted before any is sorted. */
  countVersion(resource: JsonObject): void {
    if (getUntimedVersion(resource) !== null)
      this.versionCounts.set(getResourceKey(resource), (this.versionCounts.get(getResourceKey(resource)) ?? 0) + 1);
  }

  /** Buffers the versions of each resource until its last one arrives, then yields them oldest first. */
  async *sortEntries<Entry extends { resource: JsonObject }>(entries: AsyncIterable<Entry>): AsyncGenerator<Entry> {
    const buffered = new Map<string, Entry[]>();
    const getVersion = ({ resource }: Entry) => getUntimedVersion(resource) ?? 0;
    for await (const entry of entries) {
      if (getUntimedVersion(entry.resource) === null) {
        yield entry;
        continue;
      }
      const key = getResourceKey(entry.resource);
      const versions = buffered.getOrInsertComputed(key, () => []);
      if (versions.push(entry) < (this.versionCounts.get(key) ?? 0)) continue;
      buffered.delete(key);
      yield* versions.sort((left, right) => getVersion(left) - getVersion(right));
    }
  }
}
