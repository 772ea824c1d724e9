import { Injectable } from '@nestjs/common';
import { DataSource, type FindManyOptions } from 'typeorm';
import { listChangedPatients, listClinicalChanges, type ClinicalChange } from '#clinical';
import { Keyring } from '#database';
import { readHl7, type InterpretedHl7 } from '#hl7';
import { JournalRow } from '#tables/ingest';
import { FeedDirectory, type ActiveFeed } from '../feeds/feed-directory.js';
import { readHl7RecordNumbers, type RecordNumber } from './record-numbers.js';

export const JOURNAL_BATCH_SIZE = 200;
const SAMPLE_SIZE = 5;

/** Reads messages back from the encrypted journal, which alone holds record numbers. */
@Injectable()
export class SourceMessages {
  constructor(
    private readonly dataSource: DataSource,
    private readonly keyring: Keyring,
    private readonly directory: FeedDirectory,
  ) {}

  findRows(options: FindManyOptions<JournalRow>): Promise<JournalRow[]> {
    const select = { id: true, siteId: true, feedId: true, format: true, status: true, sender: true, body: true };
    return this.dataSource.manager.find(JournalRow, { select, take: JOURNAL_BATCH_SIZE, ...options });
  }

  async decryptHl7({ siteId, feedId, body }: JournalRow): Promise<InterpretedHl7> {
    const filterBySite = (all: ActiveFeed[]) => all.filter((feed) => feed.siteId === siteId);
    const cached = filterBySite(await this.directory.listCachedFeeds());
    const feeds = cached.length > 0 ? cached : filterBySite(await this.directory.loadFeeds());
    return readHl7(await this.keyring.decrypt(body), feeds.find(({ id }) => id === feedId) ?? feeds[0]);
  }

  async decryptJson({ body }: JournalRow): Promise<unknown> {
    return JSON.parse((await this.keyring.decrypt(body)).toString());
  }

  /** Returns the record numbers of the patient of each change that satisfies `predicate`. */
  async readRecordNumbers(row: JournalRow, predicate: (change: ClinicalChange) => boolean): Promise<RecordNumber[][]> {
    if (row.format !== 'hl7' || row.status !== 'applied') return [];
    const read = await this.decryptHl7(row);
    return listClinicalChanges(read.update)
      .filter(predicate)
      .map((change) => readHl7RecordNumbers(read, listChangedPatients(change).at(0)?.looseIds ?? []));
  }

  /** Returns one record number for each of the last few patients in the site's HL7 messages. */
  async findRecentRecordNumbers(siteId: string): Promise<RecordNumber[]> {
    const numbers = new Map<string, RecordNumber>();
    for (const row of await this.findRows({
      where: { siteId, format: 'hl7', status: 'applied' },
      order: { id: 'DESC' },
    })) {
      const number = (await this.readRecordNumbers(row, () => true)).at(0)?.at(0);
      if (number && numbers.set(number.value, number).size === SAMPLE_SIZE) break;
    }
    return [...numbers.values()];
  }
}
