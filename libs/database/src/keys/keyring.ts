import { randomBytes } from 'node:crypto';
import type { DataSource, EntityManager } from 'typeorm';
import { InputError } from '#input';
import type { Settings } from '#platform';
import { lockForTransaction } from '../locks.js';
import { Hmac } from './hmac.js';
import { MasterKeys } from './master-keys.js';
import { seal, unseal } from './sealed-box.js';

const KEY_BYTES = 32;
const KEY_ID_BYTES = 4;
const CACHE_TTL_MS = 10_000;
/** Key 0 makes pseudonyms and never changes, or patients would no longer match. The highest key encrypts. */
const PSEUDONYM_KEY_ID = 0;

/** The data keys at one moment. */
export class DataKeys {
  readonly currentId: number;
  private pseudonymHmac?: Hmac;

  constructor(readonly byId: ReadonlyMap<number, Buffer>) {
    this.currentId = Math.max(...byId.keys());
  }

  /** The result starts with its key's id, so it can be read after any rotation. */
  encrypt(plaintext: Uint8Array): Buffer {
    const id = Buffer.alloc(KEY_ID_BYTES);
    id.writeUInt32BE(this.currentId);
    return Buffer.concat([id, seal(this.getKey(this.currentId), plaintext)]);
  }

  /** Returns null if `encrypted` is damaged. Throws if its key is newer than these. */
  decrypt(encrypted: Buffer): Buffer | null {
    return unseal(this.getKey(encrypted.readUInt32BE(0)), encrypted.subarray(KEY_ID_BYTES));
  }

  /** A stable keyed hash, to match an identifier without storing it. */
  computePseudonym(value: string | Uint8Array): Buffer {
    return Buffer.from(this.computeHexPseudonym(value), 'hex');
  }

  computeHexPseudonym(value: string | Uint8Array): string {
    this.pseudonymHmac ??= new Hmac(this.getKey(PSEUDONYM_KEY_ID));
    return this.pseudonymHmac.computeHex(value);
  }

  getKey(id: number): Buffer {
    const key = this.byId.get(id);
    if (!key) throw new Error(`data key ${id} is not in the database`);
    return key;
  }
}

/** Data keys live in the database, wrapped by a master key that does not. */
export class Keyring {
  private readonly masterKeys: MasterKeys;
  private cached: { keys: DataKeys; at: number } | null = null;

  constructor(
    private readonly dataSource: DataSource,
    settings: Settings,
  ) {
    this.masterKeys = new MasterKeys(settings);
  }

  /** Cheap enough to call for each message. It follows a rotation by another process within seconds. */
  async getKeys(): Promise<DataKeys> {
    return this.cached && performance.now() - this.cached.at < CACHE_TTL_MS ? this.cached.keys : this.reload();
  }

  async decrypt(encrypted: Buffer): Promise<Buffer> {
    const id = encrypted.readUInt32BE(0);
    const keys = this.cached?.keys.byId.has(id) ? this.cached.keys : await this.reload();
    const plaintext = keys.decrypt(encrypted);
    if (!plaintext) throw new Error(`the stored data is damaged: it does not decrypt with data key ${id}`);
    return plaintext;
  }

  /** Adds a data key and wraps all under a new master: the first configured one, or a fresh one in the key file. */
  async rotate(): Promise<DataKeys> {
    await this.getKeys();
    const masterKey = await this.dataSource.transaction(async (manager) => {
      await lockForTransaction(manager, 'keyring');
      const keys = await this.unwrapAll(manager);
      const masterKeys = await this.masterKeys.read();
      if (!this.masterKeys.areConfigured) {
        // Both masters stay on disk until the commit, so a crash on either side of it loses nothing.
        masterKeys.unshift(randomBytes(KEY_BYTES));
        await this.masterKeys.write(masterKeys);
      }
      keys.set(Math.max(...keys.keys()) + 1, randomBytes(KEY_BYTES));
      await storeWrappedKeys(manager, keys, masterKeys[0]);
      return masterKeys[0];
    });
    await this.dataSource.transaction(async (manager) => {
      await lockForTransaction(manager, 'keyring');
      if (!this.masterKeys.areConfigured && (await this.masterKeys.read())[0].equals(masterKey))
        await this.masterKeys.write([masterKey]);
    });
    return this.reload();
  }

  private async reload(): Promise<DataKeys> {
    const byId = await this.dataSource.transaction(async (manager) => {
      await lockForTransaction(manager, 'keyring');
      const stored = await this.unwrapAll(manager);
      return stored.size > 0 ? stored : this.createFirstKeys(manager);
    });
    this.cached = { keys: new DataKeys(byId), at: performance.now() };
    return this.cached.keys;
  }

  private async unwrapAll(manager: EntityManager): Promise<Map<number, Buffer>> {
    const rows = await manager.query<{ id: number; wrapped: Buffer }[]>('SELECT id, wrapped FROM data_key');
    const masterKeys = await this.masterKeys.read();
    return new Map(
      rows.map(({ id, wrapped }) => {
        const key = masterKeys.map((masterKey) => unseal(masterKey, wrapped)).find((opened) => opened !== null);
        if (key) return [id, key];
        throw new InputError(
          `this database is encrypted under another key; give that key in DRAGOMAN_ENCRYPTION_KEYS or ${this.masterKeys.file}`,
        );
      }),
    );
  }

  private async createFirstKeys(manager: EntityManager): Promise<Map<number, Buffer>> {
    if ((await this.masterKeys.read()).length === 0) await this.masterKeys.write([randomBytes(KEY_BYTES)]);
    const keys = new Map([PSEUDONYM_KEY_ID, 1].map((id) => [id, randomBytes(KEY_BYTES)]));
    await storeWrappedKeys(manager, keys, (await this.masterKeys.read())[0]);
    return keys;
  }
}

async function storeWrappedKeys(manager: EntityManager, keys: Map<number, Buffer>, masterKey: Buffer): Promise<void> {
  for (const [id, key] of keys) {
    await manager.query(
      'INSERT INTO data_key (id, wrapped) VALUES ($1, $2) ON CONFLICT (id) DO UPDATE SET wrapped = excluded.wrapped',
      [id, seal(masterKey, key)],
    );
  }
}
