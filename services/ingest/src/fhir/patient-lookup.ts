import { Injectable } from '@nestjs/common';
import { DataSource, In, MoreThan } from 'typeorm';
import { resolveInterpreterRequirement, type Instant, type ClinicalChange } from '#clinical';
import type { JournalRow } from '#tables/ingest';
import { DAY_MS } from '#time';
import { isFullReadDue, getSearchWindow } from './poll-schedule.js';
import type { PollContext } from './poll.types.js';
import { findPatientByRecordNumber } from './record-numbers.js';
import { ResourceReceiver } from './resource-receiver.js';
import { JOURNAL_BATCH_SIZE, SourceMessages } from './source-messages.js';

/** A backlog is worked off over several polls, so that arrivals are never long delayed. */
const MAX_BATCHES_PER_POLL = 50;
const MAX_SEARCHES_PER_POLL = 300;
/** A server may not know one new patient yet. This many in a row mean that the look-up does not work. */
const MAX_CONSECUTIVE_MISSES = 10;
const MINUTES_PER_DAY = 1440;

/** The number of searches that the poll may still make. */
type SearchBudget = { searches: number };

/**
 * Asks the FHIR server about patients whose HL7 messages gave no language. Record numbers are kept only in the
 * encrypted journal, so that is the queue.
 */
@Injectable()
export class PatientLookup {
  constructor(
    private readonly dataSource: DataSource,
    private readonly messages: SourceMessages,
    private readonly receiver: ResourceReceiver,
  ) {}

  async run(poll: PollContext): Promise<void> {
    const budget = { searches: MAX_SEARCHES_PER_POLL };
    await this.lookUpNewPatients(poll, budget);
    await this.refreshUpcomingPatients(poll, budget);
    const { count = 0, reason } = poll.state.misses ?? {};
    if (count >= MAX_CONSECUTIVE_MISSES) poll.problems.add(`The last ${count} look-ups found no patient: ${reason}`);
  }

  private async lookUpNewPatients(poll: PollContext, budget: SearchBudget): Promise<void> {
    const { feed, state, now } = poll;
    state.journalId ??= await this.findJournalIdBefore(feed.siteId, now - DAY_MS);
    for (let batch = 0; batch < MAX_BATCHES_PER_POLL; batch++) {
      // A site's messages commit one batch at a time, so none can appear later behind an id that has been read.
      const where = { siteId: feed.siteId, id: MoreThan(state.journalId) };
      const rows: JournalRow[] = await this.messages.findRows({ where, order: { id: 'ASC' } });
      for (const row of rows) {
        if (!(await this.lookUpRowPatients(row, poll, budget))) return;
        state.journalId = row.id;
      }
      if (rows.length < JOURNAL_BATCH_SIZE) return;
    }
  }

  /** A server that cannot list changes is asked once more about the coming visits, before each evening's decision. */
  private async refreshUpcomingPatients(poll: PollContext, budget: SearchBudget): Promise<void> {
    const { feed, site, state, now } = poll;
    const daily = { ...feed.fhir, fullReadMinutes: MINUTES_PER_DAY };
    state.refresh ??= { at: now };
    if (isFullReadDue(daily, site, { fullReadAt: state.refresh.at, lacks: [] }, now)) {
      const listsChanges = feed.fhir.useLastUpdated && !state.types.Patient.lacks.includes('_lastUpdated');
      state.refresh = { at: now, ...(!listsChanges && { journalId: '0' }) };
    }
    const { refresh } = state;
    while (refresh.journalId !== undefined) {
      const ids = await this.findUpcomingEncounterMessageIds(poll, refresh.journalId);
      for (const row of await this.messages.findRows({ where: { id: In(ids) }, order: { id: 'ASC' } })) {
        if (!(await this.lookUpRowPatients(row, poll, budget))) return;
        refresh.journalId = row.id;
      }
      refresh.journalId = ids.at(-1);
    }
  }

  /** Returns false if `budget` is exhausted before the row is finished. */
  private async lookUpRowPatients(row: JournalRow, poll: PollContext, budget: SearchBudget): Promise<boolean> {
    const { client, feed, state, signal, now, fetchedAt } = poll;
    for (const numbers of await this.messages.readRecordNumbers(row, (update) => lacksLanguage(update, now))) {
      for (const number of numbers) {
        const key = `|${number.value}`;
        if (fetchedAt.has(key)) continue;
        if (--budget.searches < 0) return false;
        const found = await findPatientByRecordNumber({ client, source: feed.fhir, signal }, number);
        if (found.patient) await this.receiver.receivePatients(poll, [found.patient]);
        else if (found.isRefused) poll.problems.add(found.reason);
        state.misses = found.patient ? undefined : { count: (state.misses?.count ?? 0) + 1, reason: found.reason };
        fetchedAt.set(key, now);
      }
    }
    return true;
  }

  private async findUpcomingEncounterMessageIds({ feed, site, now }: PollContext, afterId: string): Promise<string[]> {
    const { from, to } = getSearchWindow(site, { lacks: [] }, now, 1);
    const rows = await this.dataSource.query<{ id: string }[]>(
      `SELECT DISTINCT (state -> 'lastMessages' ->> 'hl7')::bigint AS id FROM ingest_encounter
       WHERE site_id = $1 AND (starts_at BETWEEN $2 AND $3 OR expires_at IS NOT NULL)
         AND (state -> 'lastMessages' ->> 'hl7')::bigint > $4 ORDER BY id LIMIT $5`,
      [feed.siteId, new Date(from), new Date(to), afterId, JOURNAL_BATCH_SIZE],
    );
    return rows.map(({ id }) => id);
  }

  private async findJournalIdBefore(siteId: string, instant: number): Promise<string> {
    const [{ id }] = await this.dataSource.query<{ id: string }[]>(
      `SELECT coalesce(min(id) FILTER (WHERE received_at >= $2) - 1, max(id), 0) AS id
       FROM ingest_journal WHERE site_id = $1`,
      [siteId, new Date(instant)],
    );
    return id;
  }
}

function lacksLanguage(update: ClinicalChange, now: Instant): boolean {
  if (!('encounter' in update)) return false;
  const { status, start } = update.encounter;
  const isOpen = status === undefined || status === 'booked' || status === 'active';
  const isCurrent = (start ?? now) > now - DAY_MS || update.encounter.class === 'inpatient';
  return isOpen && isCurrent && !resolveInterpreterRequirement(update.patient).spoken?.language;
}
