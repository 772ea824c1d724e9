import { setImmediate } from 'node:timers/promises';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type pg from 'pg';
import { DataSource } from 'typeorm';
import { Keyring } from '#database';
import { encodeMessages } from '../apply/message-codec.js';
import { type InboundMessage, type ParsedMessage, toParsedMessage } from '../intake/intake.types.js';
import { FeedMonitor } from '../monitoring/feed-monitor.js';
import { createConnectionPool } from '../storage/connection-pool.js';
import { BacklogApplier } from './backlog-applier.js';

const MAX_ROW_MESSAGES = 250;
const MAX_ROW_BYTES = 2 ** 20;
const INSERT_SQL =
  'INSERT INTO ingest_backlog (site_id, received_at, message_count, payload) VALUES ($1, $2, $3, $4) RETURNING id';

interface PendingRow extends PromiseWithResolvers<void> {
  messages: ParsedMessage[];
  byteCount: number;
}

/** Makes messages durable before they are acknowledged. Those that arrive during a site's insert share its next row. */
@Injectable()
export class BacklogWriter implements OnApplicationShutdown {
  private readonly pool: pg.Pool;
  /** A site has an entry while one of its inserts is in progress. */
  private readonly queues = new Map<string, PendingRow[]>();

  constructor(
    dataSource: DataSource,
    private readonly keyring: Keyring,
    private readonly applier: BacklogApplier,
    private readonly monitor: FeedMonitor,
  ) {
    this.pool = createConnectionPool(dataSource.options.extra as pg.PoolConfig);
  }

  /** Resolves once the message is committed, and later if the site's backlog is over its bound. */
  async append(inbound: InboundMessage): Promise<void> {
    const { feed } = inbound;
    const message = toParsedMessage(inbound);
    const startedAt = performance.now();
    let isStored = false;
    try {
      await this.enqueue(feed.siteId, message);
      isStored = true;
    } finally {
      this.monitor.recordArrival(feed, message.receivedAt, performance.now() - startedAt, isStored);
    }
    await this.applier.waitForCapacity(feed.siteId);
  }

  async onApplicationShutdown(): Promise<void> {
    await this.pool.end();
  }

  private enqueue(siteId: string, message: ParsedMessage): Promise<void> {
    const queue = this.queues.get(siteId) ?? [];
    let row = queue.at(-1);
    if (!row || row.messages.length >= MAX_ROW_MESSAGES || row.byteCount >= MAX_ROW_BYTES) {
      const { promise, resolve, reject } = Promise.withResolvers<void>();
      row = { promise, resolve, reject, messages: [], byteCount: 0 };
      queue.push(row);
    }
    row.messages.push(message);
    row.byteCount += message.body.length;
    if (!this.queues.has(siteId)) void this.writeQueue(siteId, queue);
    return row.promise;
  }

  private async writeQueue(siteId: string, queue: PendingRow[]): Promise<void> {
    this.queues.set(siteId, queue);
    while (queue.length > 0) {
      // Every connection that has a message ready joins this row.
      await setImmediate();
      const [row] = queue.splice(0, 1);
      try {
        await this.insertRow(siteId, row.messages);
        row.resolve();
      } catch (error) {
        // Storing a later message would put it before the resend of this one.
        for (const { reject } of [row, ...queue.splice(0)]) reject(error);
      }
    }
    this.queues.delete(siteId);
  }

  private async insertRow(siteId: string, messages: ParsedMessage[]): Promise<void> {
    const [{ receivedAt }] = messages;
    const payload = (await this.keyring.getKeys()).encrypt(encodeMessages(messages));
    const { rows } = await this.pool.query<{ id: string }>({
      name: 'ingest_append',
      text: INSERT_SQL,
      values: [siteId, new Date(receivedAt).toISOString(), messages.length, payload],
    });
    this.applier.notifyAppended(siteId, { id: Number(rows[0].id), receivedAt, messageCount: messages.length });
  }
}
