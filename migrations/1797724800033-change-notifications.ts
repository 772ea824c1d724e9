import type { MigrationInterface, QueryRunner } from 'typeorm';

const ANY_WRITE = 'INSERT OR UPDATE OR DELETE';
const TABLES = [
  'advice_run',
  'agency',
  'agency_order',
  'briefing',
  'channel_probe',
  'delivery',
  'dispatch_review',
  'event_dead_letter',
  'feed',
  'forecast_fact',
  'forecast_state',
  'heartbeat_call',
  'ingest_chart_entry',
  'ingest_feed_status',
  'ingest_fhir_cursor',
  'interpreter',
  'order_line',
  'plan',
  'plan_sweep',
  'planning_absence',
  'planning_request',
  'site',
];

/** Table, operations and condition. The conditions exclude periodic renewals, which would keep waking their jobs. */
const TRIGGERS = [
  ...TABLES.map((table) => [table, ANY_WRITE, 'true']),
  ['event_outbox', 'INSERT', 'true'],
  ['dispatch_trigger', 'INSERT', 'true'],
  ['clock_record', 'UPDATE', 'OLD.rewound_from IS DISTINCT FROM NEW.rewound_from'],
  ['evening', 'UPDATE', `to_jsonb(OLD) - 'postponed_until' <> to_jsonb(NEW) - 'postponed_until'`],
  ['ingest_feed_listener', 'INSERT OR DELETE', 'true'],
  ['ingest_feed_listener', 'UPDATE', '(OLD.connections, OLD.error) IS DISTINCT FROM (NEW.connections, NEW.error)'],
];

export class ChangeNotifications1797724800033 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    // Row triggers stay silent for a statement that changes nothing. A transaction's equal notifications are sent once.
    const triggers = TRIGGERS.map(
      ([table, operations, condition]) =>
        `CREATE TRIGGER notify_${operations.toLowerCase().replaceAll(' ', '_')} AFTER ${operations} ON ${table}
         FOR EACH ROW WHEN (${condition}) EXECUTE FUNCTION notify_change();`,
    );
    await runner.query(`
      CREATE FUNCTION notify_change() RETURNS trigger LANGUAGE plpgsql AS $$
      BEGIN
        PERFORM pg_notify('table_changed', TG_TABLE_NAME);
        RETURN NULL;
      END $$;
      ${triggers.join('\n')}
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP FUNCTION notify_change CASCADE');
  }
}
