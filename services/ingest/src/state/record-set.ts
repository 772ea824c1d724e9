import { randomUUID } from 'node:crypto';
import type { IdentifiedRecord } from './state.types.js';
import type { IdentityKeys } from './identifier-hasher.js';

export type RecordKeys = Pick<IdentifiedRecord, 'keys' | 'looseKeys' | 'schemes'>;

/** The patients or encounters that one transaction has loaded or created, indexed by id and identifier key. */
export class RecordSet<Item extends IdentifiedRecord> {
  readonly changed = new Set<Item>();
  readonly movedKeys = new Map<string, string>();
  /** Maps each retired record to the record that it was merged into. */
  readonly retired = new Map<Item, Item>();
  private readonly byId = new Map<string, Item>();
  private readonly owners = new Map<string, string>();
  private readonly formerIds = new Map<Item, string[]>();
  private readonly created = new Set<Item>();

  constructor(private readonly today: string) {}

  /**
   * Adds and returns the items that are not loaded yet. Loaded items are kept, because they may have unsaved changes.
   */
  load(items: Item[], owners: [key: string, id: string][] = []): Item[] {
    for (const [key, id] of owners) if (!this.owners.has(key)) this.owners.set(key, id);
    // One read can find an item in several ways.
    return items.filter((item) => !this.byId.has(item.id) && this.byId.set(item.id, item));
  }

  listAll(): Item[] {
    return [...this.byId.values()].filter((item) => !this.retired.has(item));
  }

  get(id: string | undefined): Item | undefined {
    let item = id === undefined ? undefined : this.byId.get(id);
    while (item && this.retired.has(item)) item = this.retired.get(item);
    return item;
  }

  /** Its own id, and those of the items that were retired into it. */
  getAllIds(item: Item): string[] {
    return [item.id, ...(this.formerIds.get(item) ?? [])];
  }

  findByKey(key: string): Item | undefined {
    return this.get(this.owners.get(key));
  }

  isNew(item: Item): boolean {
    return this.created.has(item);
  }

  create(properties: Omit<Item, keyof IdentifiedRecord>, id: string = randomUUID()): Item {
    const item = Object.assign(
      { id, keys: [], schemes: [], looseKeys: [], activeOn: this.today },
      properties,
    ) as unknown as Item;
    this.byId.set(id, item);
    this.created.add(item);
    this.changed.add(item);
    return item;
  }

  findByKeys({ keys }: IdentityKeys): Item[] {
    return [...new Set(keys.flatMap((key) => this.findByKey(key) ?? []))];
  }

  /** Returns the items that have one of `looseKeys` under a different scheme. */
  findByLooseKeys({ looseKeys, scheme }: IdentityKeys): Item[] {
    const found = looseKeys.flatMap((key) => {
      const item = this.findByKey(key);
      return item && !hasLooseKey(item, key, scheme) ? [item] : [];
    });
    return [...new Set(found)];
  }

  /** Assigns the keys to `item`. */
  assignKeys(item: Item, named: IdentityKeys): void {
    const unseen = named.looseKeys.filter((looseKey) => !hasLooseKey(item, looseKey, named.scheme));
    for (const key of [...named.keys, ...unseen]) this.setKeyOwner(key, item);
    addIdentityKeys(item, named);
    this.markChanged(item);
  }

  /** Transfers the specified keys and schemes from `item` to another record. */
  transferKeys(item: Item, target: Item, { keys, looseKeys, schemes }: RecordKeys): void {
    this.reassignKeys(item, target, { keys, looseKeys, schemes });
    item.keys = item.keys.filter((key) => !keys.includes(key));
    item.looseKeys = item.looseKeys.filter(([key, scheme]) => !hasLooseKey({ looseKeys }, key, scheme));
    mergeRecordKeys(target, { keys, looseKeys, schemes });
    this.markChanged(target, item.activeOn);
    this.markChanged(item);
  }

  /** Removes keys from `item` before they are assigned to another record. */
  releaseKeys(item: Item, { keys }: IdentityKeys): void {
    item.keys = item.keys.filter((key) => !keys.includes(key));
    this.changed.add(item);
  }

  markChanged(item: Item, day = this.today): void {
    if (day > item.activeOn) item.activeOn = day;
    this.changed.add(item);
  }

  retire(item: Item, survivor: Item): void {
    this.reassignKeys(item, survivor, item);
    mergeRecordKeys(survivor, item);
    if (item.resourceVersions) survivor.resourceVersions = { ...item.resourceVersions, ...survivor.resourceVersions };
    this.markChanged(survivor, item.activeOn);
    this.formerIds.set(survivor, [...(this.formerIds.get(survivor) ?? []), ...this.getAllIds(item)]);
    this.retired.set(item, survivor);
    this.changed.delete(item);
  }

  /** Reassigns the keys, except those that a third record, such as a later encounter, now owns. */
  private reassignKeys(item: Item, target: Item, { keys, looseKeys }: RecordKeys): void {
    for (const key of [...keys, ...looseKeys.map(([looseKey]) => looseKey)]) {
      if (!this.owners.has(key) || this.findByKey(key) === item) this.setKeyOwner(key, target);
    }
  }

  private setKeyOwner(key: string, item: Item): void {
    if (this.owners.get(key) === item.id) return;
    this.owners.set(key, item.id);
    this.movedKeys.set(key, item.id);
  }
}

export function hasCommonScheme(left: IdentifiedRecord, right: IdentifiedRecord): boolean {
  return left.schemes.some((scheme) => right.schemes.includes(scheme));
}

export function addIdentityKeys(recordKeys: RecordKeys, { keys, looseKeys, scheme }: IdentityKeys): void {
  mergeRecordKeys(recordKeys, { keys, looseKeys: looseKeys.map((key) => [key, scheme]), schemes: [scheme] });
}

export function mergeRecordKeys(recordKeys: RecordKeys, { keys, looseKeys, schemes }: RecordKeys): void {
  addMissing(recordKeys.keys, keys);
  addMissing(recordKeys.schemes, schemes);
  for (const [key, scheme] of looseKeys)
    if (!hasLooseKey(recordKeys, key, scheme)) recordKeys.looseKeys.push([key, scheme]);
}

function hasLooseKey({ looseKeys }: Pick<RecordKeys, 'looseKeys'>, key: string, scheme: string): boolean {
  return looseKeys.some((looseKey) => looseKey[0] === key && looseKey[1] === scheme);
}

export function addMissing(list: string[], additions: string[]): string[] {
  for (const value of additions) if (!list.includes(value)) list.push(value);
  return list;
}
