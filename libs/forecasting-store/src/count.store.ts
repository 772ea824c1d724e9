import type { EntityManager } from 'typeorm';
import { lockForTransaction } from '#database';
import type { CountKey, ForecastCountRow } from '#tables/forecasting';

export type ForecastCount = CountKey & { count: number };

export const UNUSED_FIELDS = { hour: 0, bookedMinutes: 0, minutes: 0 };

const INSERT_BATCH_SIZE = 20_000;

/** Locks the site's counts until the transaction ends. Required to change them or to forecast from them. */
export async function lockForecastState(manager: EntityManager, siteId: string): Promise<void> {
  await lockForTransaction(manager, `forecasting/${siteId}`);
  await manager.query('INSERT INTO forecast_state (site_id) VALUES ($1) ON CONFLICT DO NOTHING', [siteId]);
}

/** Sums counts by key and drops zero totals. */
export function sumCountsByKey(counts: ForecastCount[]): ForecastCount[] {
  const totals = new Map<string, ForecastCount>();
  for (const change of counts) {
    const key = [
      change.date,
      change.measure,
      change.class,
      change.hour,
      change.bookedMinutes,
      change.minutes,
      change.language,
    ].join();
    const total = totals.get(key);
    if (total) total.count += change.count;
    else totals.set(key, { ...change });
  }
  return [...totals.values()].filter(({ count }) => Math.abs(count) > 1e-9);
}

/** Adds net changes, which may be negative, to a site's counts. */
export async function addCounts(
  manager: EntityManager,
  siteId: string,
  source: ForecastCountRow['source'],
  changes: ForecastCount[],
): Promise<void> {
  for (let offset = 0; offset < changes.length; offset += INSERT_BATCH_SIZE) {
    await manager.query(
      `INSERT INTO forecast_count AS known
         (site_id, source, date, measure, class, language, hour, booked_minutes, minutes, count)
       SELECT $1, $2, * FROM json_to_recordset($3) AS change (date date, measure text, class text, language text,
         hour smallint, "bookedMinutes" smallint, minutes smallint, count double precision)
       ON CONFLICT ON CONSTRAINT forecast_count_pkey DO UPDATE SET count = known.count + excluded.count`,
      [siteId, source, JSON.stringify(changes.slice(offset, offset + INSERT_BATCH_SIZE))],
    );
  }
  const decrementedDates = [...new Set(changes.filter(({ count }) => count < 0).map(({ date }) => date))];
  if (decrementedDates.length > 0) {
    await manager.query('DELETE FROM forecast_count WHERE site_id = $1 AND date = ANY($2) AND count < 1e-9', [
      siteId,
      decrementedDates,
    ]);
  }
  await markForecastStale(
    manager,
    siteId,
    changes.map(({ date }) => date),
  );
}

/** Marks the forecast stale, and discards the saved model if it was trained on any of `dates`. */
export async function markForecastStale(manager: EntityManager, siteId: string, dates: string[]): Promise<void> {
  if (dates.length === 0) return;
  const distinct = [...new Set(dates)].sort();
  await manager.query('INSERT INTO forecast_day (site_id, date) SELECT $1, unnest($2::date[]) ON CONFLICT DO NOTHING', [
    siteId,
    distinct,
  ]);
  await manager.query(
    `UPDATE forecast_state
     SET changed_from = least(changed_from, $2), model = CASE WHEN model_before <= $2 THEN model END
     WHERE site_id = $1`,
    [siteId, distinct[0]],
  );
}

export function readCounts(
  manager: EntityManager,
  siteId: string,
  from: string,
  to: string,
): Promise<(ForecastCount & Pick<ForecastCountRow, 'source'>)[]> {
  return manager.query(
    `SELECT to_char(date, 'YYYY-MM-DD') AS date, source, measure, class, language, hour,
       booked_minutes AS "bookedMinutes", minutes, count
     FROM forecast_count AS known WHERE site_id = $1 AND date BETWEEN $2 AND $3
     ORDER BY known.date, source, measure, class, language, hour, booked_minutes, minutes`,
    [siteId, from, to],
  );
}
