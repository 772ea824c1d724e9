import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { EntityManager } from 'typeorm';
import type { Settings } from '#platform';
import { ensureDataDir, writePrivateFile } from '../private-file.js';
import { unseal } from './sealed-box.js';

/** The keys that wrap the data keys, current first: `DRAGOMAN_ENCRYPTION_KEYS`, else a file in the data folder. */
export class MasterKeys {
  readonly file: string;

  constructor(private readonly settings: Settings) {
    this.file = join(settings.dataDir, 'keys', 'master.keys');
  }

  get areConfigured(): boolean {
    return this.settings.env.DRAGOMAN_ENCRYPTION_KEYS !== undefined;
  }

  /** The setting or file that supplies the keys, for error messages. */
  get sourceName(): string {
    return this.areConfigured ? 'DRAGOMAN_ENCRYPTION_KEYS' : this.file;
  }

  async read(): Promise<Buffer[]> {
    return parseKeys(this.settings.env.DRAGOMAN_ENCRYPTION_KEYS?.join(',') ?? (await this.readFile()));
  }

  async write(keys: Buffer[]): Promise<void> {
    await ensureDataDir(dirname(this.file));
    await writePrivateFile(this.file, formatKeys(keys));
  }

  private async readFile(): Promise<string> {
    try {
      return await readFile(this.file, 'utf8');
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return '';
      throw error;
    }
  }
}

export function parseKeys(text: string): Buffer[] {
  return (text.match(/[^\s,]+/g) ?? []).map((key) => Buffer.from(key, 'base64'));
}

export function formatKeys(keys: Buffer[]): string {
  return keys.map((key) => `${key.toString('base64')}\n`).join('');
}

/** Whether one of these master keys opens the database's data keys. True if it has none yet. */
export async function canDecryptDataKeys(manager: EntityManager, masterKeys: Buffer[]): Promise<boolean> {
  const rows = await manager.query<{ wrapped: Buffer }[]>('SELECT wrapped FROM data_key');
  return rows.every(({ wrapped }) => masterKeys.some((master) => unseal(master, wrapped)));
}
