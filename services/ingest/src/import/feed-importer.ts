import { setImmediate } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Outbox } from '#events';
import { readFhirFile } from '#fhir';
import { InputError } from '#input';
import { Clock } from '#platform';
import { DEFAULT_SITE_ID, SiteRepository } from '#reference';
import { ApplyExecutor } from '../apply/apply-executor.js';
import { type ActiveFeed, FeedDirectory } from '../feeds/feed-directory.js';
import { getDefaultFeed, routeHl7 } from '../feeds/feed-router.js';
import { type IncomingMessage, type IntakeReceipt, toParsedMessage } from '../intake/intake.types.js';
import { type ImportSummary, ImportStatistics } from './import-statistics.js';

/** In a larger batch, most objects live long enough to be costly to collect. */
const MAX_BATCH_MESSAGES = 200;
/** While one batch is written, the worker prepares the next and this thread reads a third. */
const MAX_PENDING_BATCHES = 2;
const MAX_BATCH_BYTES = 8 * 2 ** 20;

/** If both are omitted, each HL7 message is routed by its sender, as over MLLP. */
export interface ImportTarget {
  siteId?: string;
  feedId?: string;
}

type RoutedMessage = { feed: ActiveFeed; message: IncomingMessage };

/** Imports files by the same rules as a live feed, in batches and in bounded memory. */
@Injectable()
export class FeedImporter {
  constructor(
    private readonly directory: FeedDirectory,
    private readonly executor: ApplyExecutor,
    private readonly sites: SiteRepository,
    private readonly outbox: Outbox,
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
  ) {}

  /** Each item is one message. */
  async importHl7(
    messages: AsyncIterable<Buffer | string> | Iterable<Buffer | string>,
    target: ImportTarget = {},
  ): Promise<ImportSummary> {
    const { feeds, feed } = await this.resolveTarget(target, 'hl7');
    const hints = feed ? { siteId: feed.siteId, feedId: feed.id } : { ...target, isFile: true };
    return this.importItems(messages, (message) =>
      routeHl7(typeof message === 'string' ? Buffer.from(message) : message, feeds, hints, this.clock.now()),
    );
  }

  async importFhir(
    open: () => AsyncIterable<Buffer>,
    sourceName: string,
    target: ImportTarget = {},
  ): Promise<ImportSummary> {
    const { feeds, feed: named } = await this.resolveTarget(target, 'fhir');
    const siteId = target.siteId ?? DEFAULT_SITE_ID;
    const polled = feeds.filter((candidate) => candidate.siteId === siteId && candidate.kind === 'fhir');
    const feed = named ?? (polled.length === 1 ? polled[0] : getDefaultFeed(feeds, siteId));
    return this.importItems(
      readFhirFile(open, sourceName, { ...feed, now: this.clock.now().getTime() }),
      (message) => ({
        feed,
        message,
      }),
    );
  }

  private async resolveTarget({ siteId, feedId }: ImportTarget, kind: ActiveFeed['kind']) {
    const site = await this.sites.get(siteId ?? DEFAULT_SITE_ID);
    const feeds = await (siteId ? this.directory.loadSiteFeeds(site) : this.directory.loadFeeds());
    const siteFeeds = feeds.filter((candidate) => candidate.siteId === site.id && candidate.kind === kind);
    const feed = siteFeeds.find(({ id }) => id === feedId);
    if (feedId === undefined || feed) return { feeds, feed };
    const feedIds = siteFeeds.map(({ id }) => id).join(', ') || 'none';
    throw new InputError(
      `site ${site.id} has no ${kind.toUpperCase()} feed ${JSON.stringify(feedId)}; it has: ${feedIds}`,
    );
  }

  /** Reads the next batch while the database works on the last. */
  private async importItems<Item>(items: AsyncIterable<Item> | Iterable<Item>, route: (item: Item) => RoutedMessage) {
    const statistics = new ImportStatistics();
    let batch: RoutedMessage[] = [];
    let bytes = 0;
    const pendingBatches: Promise<void>[] = [];
    const submit = async () => {
      const stored = this.storeBatch(batch, statistics);
      // Its failure is raised when it is awaited, after later batches have been read.
      stored.catch(() => undefined);
      pendingBatches.push(stored);
      [batch, bytes] = [[], 0];
      await (pendingBatches.length > MAX_PENDING_BATCHES ? pendingBatches.shift() : setImmediate());
    };
    try {
      for await (const item of items) {
        // The parsed message is left behind, since it is most of the memory.
        const { feed, message } = route(item);
        batch.push({ feed, message });
        bytes += message.body.length;
        if (batch.length >= MAX_BATCH_MESSAGES || bytes >= MAX_BATCH_BYTES) {
          this.executor.startWorker();
          await submit();
        }
      }
      await submit();
      await Promise.all(pendingBatches);
    } finally {
      await Promise.allSettled(pendingBatches);
    }
    for (const [feed, coverage] of statistics.coverages) {
      for (const observation of coverage.buildObservations(this.clock.now().getTime())) {
        await this.outbox.publish(this.dataSource.manager, 'feed.observed', feed.siteId, observation);
      }
    }
    return statistics.summary;
  }

  private async storeBatch(batch: RoutedMessage[], statistics: ImportStatistics): Promise<void> {
    const first = statistics.summary.messages + 1;
    statistics.summary.messages += batch.length;
    const [source, receivedAt] = ['file' as const, this.clock.now()];
    const receipts: IntakeReceipt[] = [];
    await Promise.all(
      Array.from(
        Map.groupBy(batch.keys(), (index) => batch[index].feed.siteId),
        async ([siteId, indexes]) => {
          const messages = indexes.map((index) => toParsedMessage({ ...batch[index], source, receivedAt }));
          const siteReceipts = await this.executor.applyMessages(siteId, messages);
          indexes.forEach((index, position) => (receipts[index] = siteReceipts[position]));
        },
      ),
    );
    receipts.forEach((receipt, index) =>
      statistics.add(batch[index].feed, batch[index].message, receipt, first + index),
    );
  }
}
