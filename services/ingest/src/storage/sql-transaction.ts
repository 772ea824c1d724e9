import { type default as pg, escapeLiteral } from 'pg';
import type { EntityManager } from 'typeorm';
import type { Row, RowStatement, SqlStatement } from './row-statement.js';

interface PreparedStatement {
  name: string;
  text: string;
}

/**
 * Generic plans may be made while the tables are empty, so sequential scans are disabled. The idle timeout releases the
 * lock of a stalled writer.
 */
const SETTINGS = [
  'enable_seqscan = off',
  'jit = off',
  'plan_cache_mode = force_generic_plan',
  "idle_in_transaction_session_timeout = '60s'",
];
const TRANSACTION_SETUP = SETTINGS.map((setting) => `SET LOCAL ${setting};`).join('');

const textIds = new Map<string, number>();
const prepared = new Map<string, PreparedStatement>();

/** One transaction's work. Reads are combined into one prepared statement, and writes into another. */
export class SqlTransaction {
  private staged: SqlStatement[] = [];

  private constructor(private readonly client: pg.ClientBase) {}

  /** Runs `work` in a new transaction that holds the site's lock, and commits. */
  static async runLocked<T>(
    pool: pg.Pool,
    siteId: string,
    work: (transaction: SqlTransaction) => Promise<T>,
  ): Promise<T> {
    const client = await pool.connect();
    try {
      await client.query(`BEGIN; ${buildLockSql(siteId)}`);
      const result = await work(new SqlTransaction(client));
      const { command } = await client.query('COMMIT');
      if (command !== 'COMMIT') throw new Error('the transaction was rolled back');
      client.release();
      return result;
    } catch (error) {
      // Closing the connection rolls back.
      client.release(true);
      throw error;
    }
  }

  /** Joins a TypeORM transaction. */
  static async fromEntityManager(manager: EntityManager): Promise<SqlTransaction> {
    if (!manager.queryRunner)
      throw new Error('manager has no queryRunner: ingest state must be changed inside a transaction');
    return new SqlTransaction((await manager.queryRunner.connect()) as pg.ClientBase);
  }

  /** Must be called first on a joined transaction. Locks the site's state across all processes. */
  async lockSite(siteId: string): Promise<void> {
    await this.client.query(buildLockSql(siteId));
  }

  /** Undoes the writes of `work` if it throws, and leaves the transaction usable. */
  async withSavepoint<T>(work: () => Promise<T>): Promise<T> {
    await this.client.query('SAVEPOINT batch');
    try {
      return await work();
    } catch (error) {
      this.staged = [];
      await this.client.query('ROLLBACK TO batch');
      throw error;
    }
  }

  async queryRows<Result>(statement: SqlStatement): Promise<Result[]> {
    return (await this.send('query', [statement], ([text]) => text)).rows as Result[];
  }

  /** Each statement gives one row. The result has the columns of them all. */
  async read<Result>(...statements: SqlStatement[]): Promise<Result> {
    const join = (texts: string[]) =>
      `SELECT * FROM ${texts.map((text, index) => `(${text}) AS part${index}`).join(', ')}`;
    return (await this.send('read', statements, join)).rows[0] as Result;
  }

  /** Buffers a write until `flush`. Writes that are flushed together cannot see each other or change one row twice. */
  stage<Name extends string>(statement: RowStatement<Name>, rows: readonly Row<Name>[]): void {
    if (rows.length > 0) this.staged.push(statement.bindRows(rows));
  }

  /** Writes what is staged. */
  async flush(): Promise<void> {
    if (this.staged.length === 0) return;
    const join = (writes: string[]) =>
      `WITH ${writes.map((text, index) => `part${index} AS (${text})`).join(', ')} SELECT`;
    await this.send('write', this.staged.splice(0), join);
  }

  private send(kind: string, statements: SqlStatement[], join: (texts: string[]) => string): Promise<pg.QueryResult> {
    const key = `${kind} ${statements.map(({ text }) => getTextId(text)).join()}`;
    const preparedStatement = prepared.getOrInsertComputed(key, () => ({
      name: `ingest_${prepared.size}`,
      text: join(renumberParameters(statements)),
    }));
    const values: unknown[] = [];
    for (const statement of statements) values.push(...statement.values);
    return this.client.query({ name: preparedStatement.name, text: preparedStatement.text, values });
  }
}

function buildLockSql(siteId: string): string {
  return `${TRANSACTION_SETUP} SELECT pg_advisory_xact_lock(hashtextextended(${escapeLiteral(`ingest ${siteId}`)}, 0))`;
}

function getTextId(text: string): number {
  return textIds.getOrInsert(text, textIds.size);
}

function renumberParameters(statements: SqlStatement[]): string[] {
  let parameterOffset = 0;
  return statements.map(({ text, values }) => {
    const shifted = text.replace(/\$(\d+)/g, (_, position: string) => `$${Number(position) + parameterOffset}`);
    parameterOffset += values.length;
    return shifted;
  });
}

/** PostgreSQL stores neither a NUL nor half of a surrogate pair. */
export function sanitizeText(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}]/gu, ' ');
}
