import type { EntityManager } from 'typeorm';
import type { Site } from '#reference';
import type { UnitClassCount } from '#tables/dispatcher';
import { HistoryImportRow } from '#tables/forecasting';
import type { ImportRow, ParsedRow, Resolution } from './import-row.js';

const WRITE_BATCH_SIZE = 20_000;

/** Returns a site's imports, oldest first. */
export function loadImports(manager: EntityManager, siteId: string): Promise<HistoryImportRow[]> {
  return manager.find(HistoryImportRow, { where: { siteId }, order: { sequence: 'ASC' } });
}

export function loadImportRows(manager: EntityManager, site: Site, imports: HistoryImportRow[]): Promise<ImportRow[]> {
  return manager.query(
    `SELECT id, import_id AS "importId", row_number AS "rowNumber", reference, vendor, date::text, hour, minute,
       language, class, unit, facility, mode, minutes, booked_minutes AS "bookedMinutes", booked_ahead AS "bookedAhead",
       no_show AS "noShow", cancelled, unfilled, charge, superseded, duplicate_of AS "duplicateOf",
       visit_id AS "visitId", resolved_class AS "resolvedClass", vendor_interpreter_id AS "vendorInterpreterId",
       (date + make_interval(hours => hour, mins => minute)) AT TIME ZONE $2 AS "startedAt"
     FROM logged_session WHERE import_id = ANY($1) ORDER BY id`,
    [imports.map(({ id }) => id), site.timeZone],
  );
}

/** Counts the rows in effect of those `imports` that have a class column. */
export function countStatedRowsByUnit(manager: EntityManager, imports: HistoryImportRow[]): Promise<UnitClassCount[]> {
  return manager.query(
    `SELECT unit, class, count(*)::int FROM logged_session
     WHERE import_id = ANY($1) AND NOT superseded AND NOT cancelled GROUP BY 1, 2`,
    [imports.filter(({ hasClasses }) => hasClasses).map(({ id }) => id)],
  );
}

async function writeInBatches(manager: EntityManager, sql: string, rows: object[], ...parameters: unknown[]) {
  for (let offset = 0; offset < rows.length; offset += WRITE_BATCH_SIZE)
    await manager.query(sql, [JSON.stringify(rows.slice(offset, offset + WRITE_BATCH_SIZE)), ...parameters]);
}

export async function insertImport(manager: EntityManager, record: HistoryImportRow, rows: ParsedRow[]): Promise<void> {
  await manager.insert(HistoryImportRow, record);
  const sql = `
    INSERT INTO logged_session (site_id, import_id, vendor, row_number, reference, date, hour, minute, language, class,
      unit, facility, mode, minutes, booked_minutes, booked_ahead, no_show, cancelled, unfilled, charge,
      vendor_interpreter_id, resolved_class)
    SELECT $2, $3, $4, *, class FROM json_to_recordset($1) AS row ("rowNumber" integer, reference text, date date,
      hour smallint, minute smallint, language text, class text, unit text, facility text, mode text,
      minutes double precision, "bookedMinutes" double precision, "bookedAhead" boolean, "noShow" boolean,
      cancelled boolean, unfilled boolean, charge double precision, "vendorInterpreterId" text)`;
  await writeInBatches(manager, sql, rows, record.siteId, record.id, record.vendor);
}

export async function renameImportVendor(manager: EntityManager, id: string, vendor: string | null): Promise<void> {
  await manager.update(HistoryImportRow, { id }, { vendor });
  await manager.query('UPDATE logged_session SET vendor = $2 WHERE import_id = $1', [id, vendor]);
}

export async function saveResolutions(manager: EntityManager, rows: (Resolution & { id: string })[]): Promise<void> {
  const sql = `
    UPDATE logged_session AS logged SET superseded = row.superseded, duplicate_of = row."duplicateOf",
      visit_id = row."visitId", resolved_class = row."resolvedClass"
    FROM json_to_recordset($1) AS row (id bigint, superseded boolean, "duplicateOf" bigint, "visitId" uuid,
      "resolvedClass" text)
    WHERE logged.id = row.id`;
  await writeInBatches(manager, sql, rows);
}
