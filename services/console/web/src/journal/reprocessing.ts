import type { JournalEntry } from '#api';
import type { ApiClient } from '../api/api.client';
import type { Status } from '../ui/status-badge';

export const MAX_REPROCESSED_MESSAGES = 1000;
export const MESSAGE_STATUSES: Record<JournalEntry['status'], Status> = {
  applied: ['good', 'Applied'],
  ignored: ['neutral', 'Ignored'],
  rejected: ['bad', 'Rejected'],
};

export const reprocessMessages = (api: ApiClient, journalIds: string[]) =>
  api.call('POST /sites/:siteId/journal/reprocess', { body: { journalIds } });

export function describeReprocessing({ counts }: Awaited<ReturnType<typeof reprocessMessages>>): string {
  return counts
    ? `Read again: ${counts.applied} applied, ${counts.ignored} ignored, ${counts.rejected} rejected.`
    : 'Read again.';
}
