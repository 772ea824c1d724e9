import type { EntityManager } from 'typeorm';
import type { SessionClass } from '#forecast';
import type { DateRange } from '#time';
import type { HistoryImportRow } from '../history-import.entity.js';
import type { LoggedSessionRow } from '../logged-session.entity.js';

/** One imported session, merged from the department's row and the vendor's call if both record it. */
export type LoggedSessionRecord = Omit<
  LoggedSessionRow,
  'siteId' | 'class' | 'resolvedClass' | 'superseded' | 'duplicateOf'
> & {
  class: SessionClass | null;
  /** Local midnight if the log gave only a date. */
  loggedAt: Date;
  fileName: string | null;
};

/** Returns each imported session of the range once, in order of start. */
export function listLoggedSessions(
  manager: EntityManager,
  siteId: string,
  { from, to, visitIds }: DateRange & { visitIds?: string[] },
): Promise<LoggedSessionRecord[]> {
  return manager.query(
    `SELECT logged.id, logged.date::text, logged.hour, logged.minute, logged.language, logged.resolved_class AS class,
       logged.booked_minutes AS "bookedMinutes", logged.booked_ahead AS "bookedAhead", logged.no_show AS "noShow",
       logged.cancelled, coalesce(call.unfilled, logged.unfilled) AS unfilled, logged.visit_id AS "visitId",
       coalesce(logged.unit, call.unit) AS unit, coalesce(logged.facility, call.facility) AS facility,
       coalesce(logged.mode, call.mode) AS mode, coalesce(call.minutes, logged.minutes) AS minutes,
       coalesce(call.charge, logged.charge) AS charge, coalesce(call.vendor, logged.vendor) AS vendor,
       coalesce(call.reference, logged.reference) AS reference, coalesce(call.row_number, logged.row_number) AS "rowNumber",
       coalesce(call.vendor_interpreter_id, logged.vendor_interpreter_id) AS "vendorInterpreterId",
       source.id AS "importId", source.file_name AS "fileName",
       (logged.date + make_interval(hours => coalesce(logged.hour, 0), mins => logged.minute))
         AT TIME ZONE site.time_zone AS "loggedAt"
     FROM logged_session AS logged
       JOIN site ON site.id = logged.site_id
       LEFT JOIN logged_session AS call ON call.duplicate_of = logged.id
       JOIN history_import AS source ON source.id = coalesce(call.import_id, logged.import_id)
     WHERE logged.site_id = $1 AND NOT logged.superseded AND logged.duplicate_of IS NULL
       AND logged.date BETWEEN $2 AND $3 AND ($4::uuid[] IS NULL OR logged.visit_id = ANY($4))
     ORDER BY logged.date, logged.hour, logged.minute, logged.id`,
    [siteId, from, to, visitIds ?? null],
  );
}

/** Returns the imports that were never reconciled, or were before their last visits had ended. */
export function listImportsToReconcile(
  manager: EntityManager,
  now: Date,
): Promise<Pick<HistoryImportRow, 'siteId' | 'firstDate' | 'lastDate' | 'hasClasses'>[]> {
  return manager.query(
    `SELECT site_id AS "siteId", first_date AS "firstDate", last_date AS "lastDate", has_classes AS "hasClasses"
     FROM history_import
     WHERE reconciled_at IS NULL OR (reconciled_at < last_date + 3 AND reconciled_at < $1::timestamptz - interval '1 hour')`,
    [now],
  );
}
