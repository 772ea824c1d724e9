import type { ActiveFeed } from '../feeds/feed-directory.js';
import type { IncomingMessage, IntakeReceipt } from '../intake/intake.types.js';
import { FileCoverage } from './file-coverage.js';

const MAX_LISTED_REJECTIONS = 20;

export interface ImportSummary {
  messages: number;
  applied: number;
  ignored: number;
  rejected: number;
  /** Duplicates of journal entries. They are excluded from the other outcome counts. */
  repeated: number;
  withWarnings: number;
  /** The first few, each with its position in the file. */
  rejections: { message: number; journalId: string; reason: string }[];
}

/** Accumulates the outcomes of a file's messages and the time intervals that they cover. */
export class ImportStatistics {
  readonly summary: ImportSummary = {
    messages: 0,
    applied: 0,
    ignored: 0,
    rejected: 0,
    repeated: 0,
    withWarnings: 0,
    rejections: [],
  };
  readonly coverages = new Map<ActiveFeed, FileCoverage>();

  add(feed: ActiveFeed, { format, update }: IncomingMessage, receipt: IntakeReceipt, position: number): void {
    const { summary } = this;
    const { status, journalId, reason } = receipt;
    summary[receipt.repeat ? 'repeated' : status]++;
    if (!receipt.repeat && receipt.hasWarnings) summary.withWarnings++;
    if (status === 'rejected' && summary.rejections.length < MAX_LISTED_REJECTIONS) {
      summary.rejections.push({ message: position, journalId, reason: reason ?? '' });
    }
    // A FHIR export is stamped when it was made, so there only its visits show what it covers.
    const at = format === 'hl7' ? update.stamp : update.kind === 'visit' ? update.encounter.start : null;
    if (status !== 'applied') return;
    this.coverages.getOrInsertComputed(feed, () => new FileCoverage(feed)).recordUpdate(update, at ?? null);
  }
}
