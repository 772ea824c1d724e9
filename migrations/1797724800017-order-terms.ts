import type { MigrationInterface, QueryRunner } from 'typeorm';

interface StoredOutcome {
  parts: Record<'fixed' | 'waiting' | 'overtime' | 'extraTime' | 'remote', number>;
  money?: object;
}

interface ResultRow {
  id: string;
  result: { live?: StoredOutcome; hindsight?: StoredOutcome; sweeps?: { points: { outcome: StoredOutcome }[] }[] };
  remote: { pricePerMinute: number; qualityPenaltyPerMinute?: number } | null;
}

const BATCH_SIZE = 100;

/** SQL for the JSON array `hires`, with missing terms taken from each hire's order line. */
const withTerms = (hires: string) => `(
  SELECT jsonb_agg(CASE
    WHEN hire ? 'terms' THEN hire
    ELSE hire || jsonb_build_object('terms', coalesce(order_line.terms, '{"fixedCost": 0, "surcharge": 0,
      "includedMinutes": 0, "extraPerHour": 0, "minimumMinutes": null, "billingIncrementMinutes": null}'))
  END ORDER BY index)
  FROM jsonb_array_elements(${hires}) WITH ORDINALITY AS element (hire, index)
  LEFT JOIN order_line ON order_line.id = (hire ->> 'lineId')::uuid)`;

/** Fills what 1.0.0 did not store: the terms of published hires, when lines ended, and the money split of results. */
export class OrderTerms1797724800017 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      UPDATE dispatch_day SET hires = ${withTerms('hires')} WHERE hires @? '$[*] ? (!exists(@.terms))';
      UPDATE event_outbox
      SET envelope = jsonb_set(envelope::jsonb, '{data,hires}', ${withTerms(`envelope::jsonb #> '{data,hires}'`)})::text
      WHERE CASE WHEN type = 'plan.approved' THEN envelope::jsonb @? '$.data.hires[*] ? (!exists(@.terms))' END;

      -- An ended line, and any that it replaced, was billed no work.
      WITH RECURSIVE ended AS (
        SELECT id, replaces_line_id FROM order_line WHERE status IN ('declined', 'cancelled')
        UNION SELECT line.id, line.replaces_line_id FROM order_line AS line JOIN ended ON line.id = ended.replaces_line_id
      )
      UPDATE order_line SET ended_at = ordered_at WHERE ended_at IS NULL AND id IN (SELECT id FROM ended);
    `);
    await addMoneySplits(runner, 'plan', 'id');
    await addMoneySplits(runner, 'plan_sweep', 'plan_id');
  }

  /** 1.1.0 reads the filled keys as they are, but not a vendor that came from the `remote` setting. */
  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      UPDATE site SET settings = settings || (
        SELECT jsonb_build_object(
          'vendors', coalesce(jsonb_agg(vendor - 'alertOnEveryVisit' ORDER BY index) FILTER (WHERE vendor ->> 'id' <> '(remote)'), '[]'),
          'remote', jsonb_agg(vendor - '{id,name,languages,dial,alertOnEveryVisit}'::text[]) FILTER (WHERE vendor ->> 'id' = '(remote)') -> 0
        )
        FROM jsonb_array_elements(settings -> 'vendors') WITH ORDINALITY AS element (vendor, index)
      )
      WHERE settings @? '$.vendors[*] ? (@.id == "(remote)" || exists(@.alertOnEveryVisit))'
    `);
  }
}

async function addMoneySplits(runner: QueryRunner, table: string, idColumn: string): Promise<void> {
  const ids = (await runner.query(
    `SELECT ${idColumn} AS id FROM ${table} WHERE result::text NOT LIKE '%"paidToVendors":%'`,
  )) as { id: string }[];
  for (let start = 0; start < ids.length; start += BATCH_SIZE) {
    const rows = (await runner.query(
      `SELECT plan.id, stored.result, plan.day_file -> 'remote' AS remote
       FROM ${table} AS stored JOIN plan ON plan.id = stored.${idColumn} WHERE plan.id = ANY ($1)`,
      [ids.slice(start, start + BATCH_SIZE).map(({ id }) => id)],
    )) as ResultRow[];
    for (const { id, result, remote } of rows) {
      // A day of 1.0.0 had one remote price and one penalty, so their ratio splits the remote cost exactly.
      const { pricePerMinute = 0, qualityPenaltyPerMinute = 0 } = remote ?? {};
      const paidShare = pricePerMinute / (pricePerMinute + qualityPenaltyPerMinute || 1);
      const swept = (result.sweeps ?? []).flatMap(({ points }) => points.map(({ outcome }) => outcome));
      for (const outcome of [result.live, result.hindsight, ...swept]) {
        if (!outcome) continue;
        const { fixed, waiting, overtime, extraTime, remote: remoteCost } = outcome.parts;
        const paidToVendors = remoteCost * paidShare;
        const paid = fixed + overtime + extraTime + paidToVendors;
        outcome.money = { paid, paidToVendors, waiting, remotePenalty: remoteCost - paidToVendors };
      }
      await runner.query(`UPDATE ${table} SET result = $2 WHERE ${idColumn} = $1`, [id, JSON.stringify(result)]);
    }
  }
}
