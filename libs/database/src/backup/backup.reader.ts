import { type Readable, pipeline as chain } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError } from '#input';
import { unseal } from '../keys/sealed-box.js';
import {
  BACKUP_VERSION,
  END_OF_TABLE,
  type BackupManifest,
  manifestSchema,
  type TableLayout,
} from './backup-format.js';

/** Reads a backup from start to end: the manifest, each table's rows in turn, and then `finish`. */
export class BackupReader {
  private readonly lines: AsyncIterator<string, void>;

  constructor(
    source: Readable,
    private readonly sourceName: string,
  ) {
    this.lines = readLines(source, sourceName);
  }

  async readManifest(): Promise<BackupManifest> {
    const line = (await this.lines.next()).value ?? '';
    if (!line.startsWith('{"format":"dragoman-backup"'))
      throw new InputError(`${this.sourceName}: this is not a Dragoman backup`);
    const manifest = JSON.parse(line) as BackupManifest;
    if (manifest.version > BACKUP_VERSION)
      throw new InputError(`${this.sourceName}: the backup is from a newer Dragoman; upgrade this one`);
    return manifestSchema.parse(manifest);
  }

  async *readNextTableRows(): AsyncGenerator<string> {
    for (let line = await this.lines.next(); line.value !== END_OF_TABLE; line = await this.lines.next()) {
      if (line.done) throw this.createCorruptionError('it ends too early');
      yield line.value;
    }
  }

  /** Reads to the end of the stream, which makes gzip verify its checksum. */
  async finish(): Promise<void> {
    if (!(await this.lines.next()).done) throw this.createCorruptionError('it has data after its last table');
  }

  createCorruptionError(reason: string): InputError {
    return new InputError(`${this.sourceName}: the backup is damaged: ${reason}`);
  }
}

/** Verifies a backup without a database. In the result, `opens` is true if a master key decrypts its data keys. */
export async function verifyBackup(source: Readable, sourceName: string, masterKeys: Buffer[]) {
  const reader = new BackupReader(source, sourceName);
  const { createdAt, tables } = await reader.readManifest();
  let rows = 0;
  let opens = true;
  for (const table of tables) {
    for await (const row of reader.readNextTableRows()) {
      const cells = row.split('\t');
      if (cells.length !== table.columns.length)
        throw reader.createCorruptionError(
          `a row of ${table.name} has ${cells.length} columns, expected ${table.columns.length}`,
        );
      if (table.name === 'data_key')
        opens &&= masterKeys.some((master) => unseal(master, parseWrappedKey(table, cells)));
      rows++;
    }
  }
  await reader.finish();
  return { createdAt, rows, opens };
}

/** COPY writes bytes as `\\x` and hexadecimal digits. */
function parseWrappedKey({ columns }: TableLayout, cells: string[]): Buffer {
  return Buffer.from(cells[columns.indexOf('wrapped')].slice(3), 'hex');
}

/** Not `readline`, which also breaks at Unicode line separators and reads ahead without limit. */
async function* readLines(source: Readable, sourceName: string): AsyncGenerator<string, void> {
  const text = chain(source, createGunzip(), () => undefined).setEncoding('utf8');
  let partial = '';
  try {
    for await (const chunk of text as AsyncIterable<string>) {
      const [first, ...others] = chunk.split('\n');
      const lines = [partial + first, ...others];
      partial = lines.pop() ?? '';
      yield* lines;
    }
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).code?.startsWith('Z_')) throw error;
    throw new InputError(`${sourceName}: this is not a Dragoman backup, or it is damaged`);
  }
}
