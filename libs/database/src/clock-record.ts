import type { EntityManager } from 'typeorm';

export interface ClockRecord {
  trustedAt: Date;
  doubtedReading: Date | null;
  /** True if a process has reported an anomaly within the last 30 seconds. */
  isRenewed: boolean | null;
  doubtHoldsWork: boolean;
  /** Recent time that no monotonic clock measured. It was either downtime or a start with a fast clock. */
  downtimeMs: number;
  downtimeEndedAt: Date | null;
  /** The latest time that was trusted before the clock was corrected backwards. */
  rewoundFrom: Date | null;
}

const RECORD_COLUMNS = `
  trusted_at AS "trustedAt", doubted_reading AS "doubtedReading", doubt_holds_work AS "doubtHoldsWork",
  abs(extract(epoch FROM now() - doubt_renewed_at)) < 30 AS "isRenewed",
  CASE WHEN trusted_at < downtime_ended_at + interval '4 days' THEN downtime_ms ELSE 0 END AS "downtimeMs",
  downtime_ended_at AS "downtimeEndedAt", rewound_from AS "rewoundFrom"`;

export async function readClockRecord(
  manager: EntityManager,
  lock: '' | 'FOR UPDATE' = '',
): Promise<ClockRecord | undefined> {
  const rows = await manager.query<ClockRecord[]>(`SELECT ${RECORD_COLUMNS} FROM clock_record ${lock}`);
  return rows.at(0);
}

/** Advances the trusted time to `reading`, if it is within `toleranceMs` and no anomaly is on record. */
export async function advanceClockRecord(
  manager: EntityManager,
  reading: Date,
  toleranceMs: number,
): Promise<ClockRecord | undefined> {
  const [rows] = await manager.query<[ClockRecord[]]>(
    `UPDATE clock_record SET trusted_at = greatest(trusted_at, $1)
     WHERE doubted_reading IS NULL AND abs(extract(epoch FROM trusted_at - $1)) * 1000 <= $2
     RETURNING ${RECORD_COLUMNS}`,
    [reading, toleranceMs],
  );
  return rows.at(0);
}

/** At the first start, the time since the installation was created counts as downtime, up to 4 days. */
export async function createClockRecord(manager: EntityManager, reading: Date): Promise<void> {
  await manager.query(
    `INSERT INTO clock_record (trusted_at, downtime_ended_at, downtime_ms)
     SELECT $1::timestamptz, $1, 1000 * greatest(0, least(extract(epoch FROM $1 - coalesce(min(created_at), $1)), 4 * 86400)) FROM site
     ON CONFLICT DO NOTHING`,
    [reading],
  );
}

/** Makes `reading` the trusted time, even if it is earlier than the recorded one. */
export async function resetClockRecord(manager: EntityManager, reading: Date, downtimeMs: number): Promise<void> {
  await manager.query(
    `INSERT INTO clock_record AS previous (trusted_at) VALUES ($1)
     ON CONFLICT (only_row) DO UPDATE SET trusted_at = $1, doubted_reading = NULL, downtime_ms = $2::float,
       downtime_ended_at = CASE WHEN $2::float > 0 THEN $1::timestamptz END,
       rewound_from = CASE WHEN previous.trusted_at > $1::timestamptz + interval '1 minute'
                           THEN previous.trusted_at ELSE previous.rewound_from END`,
    [reading, downtimeMs],
  );
}
