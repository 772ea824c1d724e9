import pg from 'pg';
import type { DataSource } from 'typeorm';
import { type Log, sleep, TableChanges, type WatchedTable } from '#platform';

/** The channel of the `notify_change` triggers. The payload is the table's name. */
const CHANNEL = 'table_changed';
const RECONNECT_DELAY_MS = 500;
/** A firewall or a failover can drop a connection without closing it. */
const PING = { intervalMs: 15_000, timeoutMs: 5000 };

/** Receives PostgreSQL's change notifications on a connection of its own, and reconnects when that is lost. */
export class ChangeListener extends TableChanges {
  isConnected = false;
  private readonly subscriptions = new Set<{ tables: readonly string[]; listener: () => void }>();
  private readonly stopController = new AbortController();
  private running: Promise<void> | undefined;

  constructor(
    private readonly dataSource: DataSource,
    private readonly log: Log,
  ) {
    super();
  }

  subscribe(tables: readonly WatchedTable[], listener: () => void, signal?: AbortSignal): void {
    if (tables.length === 0) return;
    const subscription = { tables, listener };
    this.subscriptions.add(subscription);
    signal?.addEventListener('abort', () => this.subscriptions.delete(subscription));
  }

  start(): void {
    const { signal } = this.stopController;
    this.running = (async () => {
      while (!signal.aborted) {
        await this.listen().catch((error: unknown) =>
          this.log.debug('change notifications are unavailable', { error }),
        );
        await sleep(RECONNECT_DELAY_MS, signal);
      }
    })();
  }

  async stop(): Promise<void> {
    this.stopController.abort();
    await this.running;
  }

  /** Subscribers must start polling after a loss, and catch up on what was committed before `LISTEN`. */
  private setConnected(isConnected: boolean): void {
    if (isConnected === this.isConnected) return;
    this.isConnected = isConnected;
    for (const { listener } of this.subscriptions) listener();
  }

  /** Returns when the connection is lost or `stop` is called. */
  private async listen(): Promise<void> {
    const client = new pg.Client({
      ...(this.dataSource.options.extra as pg.ClientConfig),
      connectionTimeoutMillis: PING.timeoutMs,
      query_timeout: PING.timeoutMs,
    });
    const lostController = new AbortController();
    const signal = AbortSignal.any([this.stopController.signal, lostController.signal]);
    client.on('error', () => lostController.abort());
    client.on('notification', ({ payload = '' }) => {
      for (const { tables, listener } of this.subscriptions) if (tables.includes(payload)) listener();
    });
    try {
      await client.connect();
      await client.query(`LISTEN ${CHANNEL}`);
      this.setConnected(true);
      for (;;) {
        await sleep(PING.intervalMs, signal);
        if (signal.aborted) return;
        await client.query('SELECT');
      }
    } finally {
      this.setConnected(false);
      await client.end();
    }
  }
}
