import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Clock, Log, Metrics } from '#platform';
import type { ChartDraft, ChartEntryRow } from '#tables/ingest';
import { ChartAttempt, StaleEntryError } from './chart-attempt.js';
import { ChartSources, selectMessagePointers } from './chart-sources.js';
import { ChartWriteError, type WriteBackFeed } from './chart.types.js';
import { FhirWriter } from './fhir-writer.js';
import { Hl7Writer } from './hl7-writer.js';
import { isPresumed, getResultStatus, createShortId } from './result-content.js';

/** Makes one attempt to write an entry. */
@Injectable()
export class ChartSender {
  constructor(
    private readonly dataSource: DataSource,
    private readonly sources: ChartSources,
    private readonly hl7: Hl7Writer,
    private readonly fhir: FhirWriter,
    private readonly clock: Clock,
    private readonly metrics: Metrics,
    private readonly log: Log,
  ) {}

  async deliver(feed: WriteBackFeed, entry: ChartEntryRow): Promise<void> {
    const attempt = new ChartAttempt(this.dataSource, this.clock, entry);
    const fields = { siteId: feed.siteId, feedId: feed.id, reference: entry.reference };
    const countAttempt = (outcome: string) =>
      this.metrics
        .getCounter('chart_attempts_total', 'Attempts to write to the chart', ['site', 'feed', 'outcome'])
        .inc({ site: feed.siteId, feed: feed.id, outcome });
    try {
      const draft = await this.getOrCreateDraft(feed, entry);
      if (!draft)
        return await attempt.recordSkipped(
          isPresumed(entry.outcome) ? 'Nobody confirmed the session' : 'The outcome was withdrawn',
        );
      await attempt.recordSent(draft, await this.write(feed, entry, draft, attempt));
      countAttempt('sent');
    } catch (error) {
      if (error instanceof StaleEntryError) return;
      const isExpected = error instanceof ChartWriteError;
      if (!isExpected) this.log.error('a chart entry could not be sent', { ...fields, error });
      else if (error.message !== entry.detail)
        this.log.warn('a chart entry was not written', { ...fields, cause: error.message });
      // An unexpected error in one entry must not block the queue. If the database is down, recording it throws too.
      const failure = isExpected
        ? error
        : new ChartWriteError('deferred', 'An internal error prevented sending; see the log');
      await attempt.recordFailure(failure, isExpected && failure.kind !== 'unanswered');
      countAttempt(failure.kind);
    }
  }

  private async getOrCreateDraft(feed: WriteBackFeed, entry: ChartEntryRow): Promise<ChartDraft | null> {
    const { draft, revision, written, unanswered } = entry;
    if (draft?.revision === revision) return draft;
    const status = getResultStatus(entry, feed.writeBack);
    if (!status) return null;
    const pointers = selectMessagePointers(await this.sources.findSources(entry), feed) ?? draft;
    if (!pointers)
      throw new ChartWriteError('refused', `No message that the feed ${feed.id} can use names the patient`);
    const at = this.clock.now().toISOString();
    // New when a person queues a refused message again, which a receiver could otherwise drop as a repeat.
    const controlId = createShortId(entry.id, revision, entry.queuedAt);
    return { ...pointers, revision, status, controlId, replaces: Boolean(written ?? unanswered), at };
  }

  private async write(feed: WriteBackFeed, entry: ChartEntryRow, draft: ChartDraft, attempt: ChartAttempt) {
    const sending = { feed, entry, draft };
    const claim = () => attempt.claim(draft);
    if (feed.writeBack.receiver) return this.hl7.write(sending, feed.writeBack.receiver, claim).then(() => null);
    if (!feed.fhir) throw new ChartWriteError('refused', 'The feed has neither a receiver nor a FHIR server');
    return this.fhir.write(sending, feed.fhir, claim);
  }
}
