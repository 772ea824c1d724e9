/** The tables that have a `notify_change` trigger. Adding one needs a migration. */
export const WATCHED_TABLES = [
  'advice_run',
  'agency',
  'agency_order',
  'briefing',
  'channel_probe',
  'clock_record',
  'delivery',
  'dispatch_review',
  'dispatch_trigger',
  'evening',
  'event_dead_letter',
  'event_outbox',
  'feed',
  'forecast_fact',
  'forecast_state',
  'heartbeat_call',
  'ingest_chart_entry',
  'ingest_feed_listener',
  'ingest_feed_status',
  'ingest_fhir_cursor',
  'interpreter',
  'order_line',
  'plan',
  'plan_sweep',
  'planning_absence',
  'planning_request',
  'site',
] as const;
export type WatchedTable = (typeof WATCHED_TABLES)[number];

/** Reports the changes that any process commits to the watched tables. */
export abstract class TableChanges {
  /** While this is false, changes go unreported and subscribers must poll. */
  abstract readonly isConnected: boolean;

  /** Calls `listener` after each change to `tables`, and whenever `isConnected` changes, until `signal` aborts. */
  abstract subscribe(tables: readonly WatchedTable[], listener: () => void, signal?: AbortSignal): void;
}
