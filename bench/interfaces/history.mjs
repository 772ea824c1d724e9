// Months of synthetic history: one simulated week, copied in SQL to earlier weeks and to more interpreters and visits.
import { addDays } from '#time';
import { storeDays } from '../../dist/services/cli/src/demo/history/history.store.js';
import { simulatePastDays } from '../../dist/services/cli/src/demo/history/past-days.js';

/** In foreign-key order. A table marked true has rows for each interpreter or visit, and the others for each day. */
const TABLES = {
  dispatch_day: false,
  evening: false,
  plan: false,
  agency_order: false,
  order_line: true,
  shift: true,
  dispatch_visit: true,
  assignment: true,
};

const JOURNAL_MESSAGE = 'MSH|^~\\&|EHR|MAIN|||20260101080000||ADT^A04|M1|P|2.5.1\rPID|1||1^^^MAIN^MR';

export const getCopyId = (id, copy) => (copy === 0 ? id : `${id}-x${copy}`);

export function simulateWeek(department, today) {
  return simulatePastDays(
    department,
    Array.from({ length: 7 }, (_, day) => addDays(today, day - 7)),
  );
}

/** Returns the SQL for a column's value, `week` weeks earlier and in copy number `copy`. */
function buildCopiedColumn({ name, type }, isPerVisit) {
  const column = `source."${name}"`;
  const copy = isPerVisit && !/^(plan|order)_id$/.test(name) ? 'copy' : '0';
  const replaceDate = (text, offset) =>
    `replace(${text}, (date + ${offset})::text, (date + ${offset} - 7 * week)::text)`;
  if (type === 'uuid')
    return `overlay(${column}::text PLACING substr(md5(${column}::text || week || '/' || ${copy}), 1, 12) FROM 25)::uuid`;
  if (type === 'date') return `${column} - 7 * week`;
  if (type === 'timestamptz') return `${column} - week * interval '168 hours'`;
  if (type.startsWith('json')) return `${[-1, 0, 1].reduce(replaceDate, `${column}::text`)}::${type}`;
  if (name === 'interpreter_id') return `${column} || CASE copy WHEN 0 THEN '' ELSE '-x' || copy END`;
  if (name === 'reference') return `${column} || '-' || week`;
  return name === 'number' ? `${column} + 100 * copy` : column;
}

export async function storeHistory({ dataSource, keyring }, week, { weekCount, copyCount, today }) {
  await dataSource.transaction(async (manager) => {
    await storeDays(manager, 'main', week);
    for (const [table, isPerVisit] of Object.entries(TABLES)) {
      const columns = await manager.query(
        `SELECT column_name AS name, udt_name AS type FROM information_schema.columns
         WHERE table_name = $1 AND is_generated = 'NEVER' AND is_identity = 'NO'`,
        [table],
      );
      // The simulated rows are replaced by their copy 0, so that all references use the same mapping.
      await manager.query(
        `CREATE TEMPORARY TABLE copied_${table} ON COMMIT DROP AS
         SELECT ${columns.map((column) => `${buildCopiedColumn(column, isPerVisit)} AS "${column.name}"`)}
         FROM ${table} source, generate_series(0, ${weekCount - 1}) week, generate_series(0, ${isPerVisit ? copyCount - 1 : 0}) copy`,
      );
    }
    for (const table of Object.keys(TABLES).reverse()) await manager.query(`DELETE FROM ${table}`);
    for (const table of Object.keys(TABLES)) {
      const [{ names }] = await manager.query(
        `SELECT string_agg(quote_ident(attname), ',' ORDER BY attnum) AS names FROM pg_attribute WHERE attrelid = $1::regclass AND attnum > 0`,
        [`copied_${table}`],
      );
      await manager.query(`INSERT INTO ${table} (${names}) SELECT * FROM copied_${table}`);
    }
  });
  const body = (await keyring.getKeys()).encrypt(Buffer.from(JOURNAL_MESSAGE));
  await dataSource.query(buildLogsSql(7 * weekCount, copyCount, today, body));
}

/** The journal, deliveries, alerts and audit log, at the rates of 240 visits a day. */
function buildLogsSql(days, copyCount, today, body) {
  const series = (perDay) => `(
    SELECT n, timestamptz '${addDays(today, -1)}' - (${days * perDay} - n) * interval '1 day' / ${perDay} AS at
    FROM generate_series(1, ${days * perDay}) n) history`;
  return `
    INSERT INTO ingest_journal (site_id, feed_id, source, format, sender, control_id, type, status, warnings, received_at,
                                digest, character_set, key_id, body)
    SELECT 'main', 'default', 'mllp', 'hl7', 'EHR|MAIN', 'M' || lpad(n::text, 8, '0'), 'ADT^A04',
           CASE WHEN n % 500 = 0 THEN 'rejected' ELSE 'applied' END, '[]', at, gen_random_uuid(), 'utf-8', 1, decode('${body.toString('hex')}', 'hex')
    FROM ${series(500 * copyCount)};
    INSERT INTO ingest_feed_minute SELECT 'main', 'default', at, 2, 0, 0, 0, 0, 4, 2 FROM ${series(480)};
    INSERT INTO delivery (id, site_id, kind, subject_id, version, reference, recipient_kind, recipient_id, content, status,
                          correlation_id, created_at, next_attempt_at, expires_at)
    SELECT gen_random_uuid(), 'main', 'assignment', n, 1, n, 'interpreter', 'es1', '{"type": "assignment", "data": {}}', 'sent', '', at, at, at
    FROM ${series(100 * copyCount)};
    INSERT INTO alert SELECT gen_random_uuid(), 'main', 'uncovered:' || n, 'resolved', 'coordinator', '', '', at, at
    FROM ${series(10 * copyCount)};
    INSERT INTO console_audit (at, site_id, actor, action, subject, detail)
    SELECT at, 'main', 'interpreter:es1', 'assignment.act', n, '{}' FROM ${series(100 * copyCount)}`;
}
