import { createReadStream, existsSync } from 'node:fs';
import { open, rename, rm, stat } from 'node:fs/promises';
import type { Command } from 'commander';
import type { DataSource, EntityManager } from 'typeorm';
import {
  connectDatabase,
  connectExistingDatabase,
  isBackupOfInstallation,
  listExecutedMigrations,
  formatKeys,
  HeartbeatRepository,
  MasterKeys,
  canDecryptDataKeys,
  parseKeys,
  recordRestoration,
  restoreBackup,
  verifyBackup,
  writeBackup,
  writePrivateFile,
} from '#database';
import { decodeText, InputError } from '#input';
import { Log, Settings } from '#platform';
import { DEFAULT_SITE_ID } from '#reference';
import { schema } from '../host/schema.js';
import { printResult } from '../output.js';
import { toFileError, readUserFile } from '../user-file.js';
import { showStage } from '../command-progress.js';

export interface RestoreOptions {
  key?: string;
  replace?: boolean;
}

/** The earlier backup and its key stay until the new ones have been read back. */
export async function createBackup(path: string, command: Command): Promise<void> {
  const settings = new Settings();
  const result = await withBackupSource(settings, async (dataSource) => {
    await requireReplaceableFile(dataSource, path);
    const masterKeys = new MasterKeys(settings);
    const [staging, keyStaging] = [`${path}.partial`, `${path}.key.partial`];
    try {
      const file = await open(staging, 'w', 0o600);
      showStage(`Writing ${path}`);
      await writeBackup(dataSource, file.createWriteStream({ flush: true }), new Date());
      const keys = await masterKeys.read();
      const hasKeyFile = !masterKeys.areConfigured && keys.length > 0;
      if (hasKeyFile) await writePrivateFile(keyStaging, formatKeys(keys));
      const backupKeys = hasKeyFile ? await readKeyFile(keyStaging) : keys;
      showStage(`Verifying ${path}`);
      const { createdAt, rows, opens } = await verifyBackup(createReadStream(staging), path, backupKeys);
      if (!opens) {
        throw new InputError(
          `no key in ${masterKeys.sourceName} opens the stored messages, so a backup could not be restored. Nothing was written`,
        );
      }
      await rename(staging, path);
      if (hasKeyFile) await rename(keyStaging, `${path}.key`);
      return {
        file: path,
        keyFile: hasKeyFile ? `${path}.key` : null,
        createdAt,
        rows,
        bytes: (await stat(path)).size,
      };
    } catch (error) {
      await Promise.all([staging, keyStaging].map((stagingPath) => rm(stagingPath, { force: true })));
      throw toFileError(path, error);
    }
  });
  printResult(command, result, ({ bytes, keyFile }) => {
    const key = keyFile ? `\nIts key is in ${keyFile}. A restore needs both; keep them in different places.` : '';
    return `Backed up to ${path} (${Math.ceil(bytes / 1024)} kB), and verified.${key}`;
  });
}

/** Tries only the keys available on another machine: the backup's key file and DRAGOMAN_ENCRYPTION_KEYS. */
export async function verifyBackupFile(path: string, options: RestoreOptions, command: Command): Promise<void> {
  const masterKeys = new MasterKeys(new Settings());
  const keys = [...(await readBackupKeys(path, options)), ...(masterKeys.areConfigured ? await masterKeys.read() : [])];
  showStage(`Verifying ${path}`);
  const { createdAt, rows, opens } = await verifyBackup(createReadStream(path), path, keys).catch((error: unknown) => {
    throw toFileError(path, error);
  });
  if (!opens)
    throw new InputError(`${path}: it is whole, but its key is wrong or missing; give the key file with --key`);
  printResult(
    command,
    { file: path, createdAt, rows },
    () => `The backup of ${createdAt} is whole (${rows} rows), and its key opens it.`,
  );
}

export async function restoreBackupFile(path: string, options: RestoreOptions, command: Command): Promise<void> {
  const settings = new Settings();
  const masterKeys = new MasterKeys(settings);
  const backupKeys = await readBackupKeys(path, options);
  const file = await open(path).catch((error: unknown) => {
    throw toFileError(path, error);
  });
  const database = await connectDatabase(settings, schema, Log.create(settings.env.DRAGOMAN_LOG_LEVEL ?? 'warn'));
  try {
    const { createdAt } = await database.dataSource.transaction(async (manager) => {
      await requireUnusedDatabase(manager, options.replace === true);
      showStage(`Restoring ${path}`);
      const manifest = await restoreBackup(manager, file.createReadStream(), path);
      await installKeys(manager, masterKeys, backupKeys, path);
      await recordRestoration(manager, { backedUpAt: new Date(manifest.createdAt), restoredAt: new Date() });
      return manifest;
    });
    await database.dataSource.query('ANALYZE');
    printResult(
      command,
      { file: path, createdAt },
      () =>
        `Restored the backup of ${createdAt}.\n` +
        'It knows nothing of orders or amendments sent since then: check with the agency.\n' +
        'A date that is past its cut-off and has no order in the backup waits for approval, or for `dragoman evening`.',
    );
  } catch (error) {
    throw toFileError(path, error);
  } finally {
    await file.close();
    await database.close();
  }
}

/** Does not migrate, so that a backup taken before an upgrade still restores in the old version. */
async function withBackupSource<T>(settings: Settings, work: (dataSource: DataSource) => Promise<T>): Promise<T> {
  const log = Log.create(settings.env.DRAGOMAN_LOG_LEVEL ?? 'warn');
  const database = await connectExistingDatabase(settings, schema, log);
  return work(database.dataSource).finally(() => database.close());
}

/** Throws unless `path` is missing, empty, or a backup of this installation. */
async function requireReplaceableFile(dataSource: DataSource, path: string): Promise<void> {
  if (!existsSync(path) || (await stat(path)).size === 0) return;
  const remedy = 'Nothing was written. Choose another file name, or remove that file';
  const stream = createReadStream(path);
  const isOwnBackup = await isBackupOfInstallation(dataSource, DEFAULT_SITE_ID, stream, path)
    .catch((error: unknown) => {
      throw error instanceof InputError ? new InputError(`${error.message}. ${remedy}`) : toFileError(path, error);
    })
    .finally(() => stream.destroy());
  if (!isOwnBackup)
    throw new InputError(
      `${path} is a backup of another installation; check DRAGOMAN_DATA_DIR and DATABASE_URL. ${remedy}`,
    );
}

async function readBackupKeys(path: string, { key }: RestoreOptions): Promise<Buffer[]> {
  const keyPath = key ?? (existsSync(`${path}.key`) ? `${path}.key` : null);
  return keyPath ? readKeyFile(keyPath) : [];
}

async function readKeyFile(path: string): Promise<Buffer[]> {
  return parseKeys(await decodeText(await readUserFile(path, 1), path));
}

async function requireUnusedDatabase(manager: EntityManager, mayReplace: boolean): Promise<void> {
  if ((await listExecutedMigrations(manager)).length === 0) return;
  const running = (await new HeartbeatRepository(manager).list()).find(({ alive }) => alive);
  if (running) throw new InputError(`${running.service} is running on this database; stop every service first`);
  if (!mayReplace)
    throw new InputError('this database is already set up; add --replace to overwrite all that it holds');
}

async function installKeys(
  manager: EntityManager,
  masterKeys: MasterKeys,
  backupKeys: Buffer[],
  path: string,
): Promise<void> {
  const localKeys = await masterKeys.read();
  if (await canDecryptDataKeys(manager, localKeys)) return;
  if (masterKeys.areConfigured) throw new InputError(`${path}: add the backup's key to DRAGOMAN_ENCRYPTION_KEYS`);
  if (!(await canDecryptDataKeys(manager, backupKeys)))
    throw new InputError(`${path}: give the backup's key file with --key`);
  // The old keys stay, in case the commit fails.
  await masterKeys.write([...backupKeys, ...localKeys]);
}
