import { type EntityManager, MigrationExecutor } from 'typeorm';
import { InputError } from '#input';
import { lockForTransaction } from './locks.js';

/** One transaction under one lock: of several processes that start together, one migrates and the rest wait. */
export async function migrate(manager: EntityManager): Promise<void> {
  const executor = await createLockedExecutor(manager);
  requireKnownMigrations(manager, await listExecutedMigrations(manager), 'the database');
  await executor.executePendingMigrations();
}

/** Drops everything, and builds the schema as it was after exactly these migrations. */
export async function rebuildSchema(manager: EntityManager, names: string[]): Promise<void> {
  const executor = await createLockedExecutor(manager);
  const executed = await listExecutedMigrations(manager);
  requireKnownMigrations(manager, executed, 'the database');
  requireKnownMigrations(manager, names, 'the backup');
  for (let remainingCount = executed.length; remainingCount > 0; remainingCount--) await executor.undoLastMigration();
  for (const migration of await executor.getPendingMigrations()) {
    if (names.includes(migration.name)) await executor.executeMigration(migration);
  }
}

export async function listExecutedMigrations(manager: EntityManager): Promise<string[]> {
  const executed = await new MigrationExecutor(manager.dataSource, manager.queryRunner).getExecutedMigrations();
  return executed.map(({ name }) => name).reverse();
}

/** Writes nothing. Throws if the database is from a newer version. */
export async function hasPendingMigrations(manager: EntityManager): Promise<boolean> {
  const executed = await listExecutedMigrations(manager);
  requireKnownMigrations(manager, executed, 'the database');
  return executed.length < manager.dataSource.migrations.length;
}

async function createLockedExecutor(manager: EntityManager): Promise<MigrationExecutor> {
  await lockForTransaction(manager, 'migrations');
  return new MigrationExecutor(manager.dataSource, manager.queryRunner);
}

function requireKnownMigrations(manager: EntityManager, names: string[], sourceName: string): void {
  const knownNames = new Set(
    manager.dataSource.migrations.map((migration) => migration.name ?? migration.constructor.name),
  );
  const unknown = names.find((name) => !knownNames.has(name));
  if (unknown) throw new InputError(`${sourceName} is from a newer Dragoman (it has ${unknown}); upgrade this one`);
}
