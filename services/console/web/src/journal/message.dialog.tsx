import { useMutation } from '@tanstack/react-query';
import { Eye, RotateCw } from 'lucide-react';
import type { JournalEntry } from '#api';
import { pluralize } from '#format';
import { useApi, useApiMutation, useApiQuery } from '../api/api-hooks';
import { useSite } from '../shell/site-context';
import { capitalize } from '../text/labels';
import { Button } from '../ui/button';
import { Dialog } from '../ui/dialog';
import { Facts } from '../ui/facts';
import { FailureNotice, Notice } from '../ui/notice';
import { StatusBadge } from '../ui/status-badge';
import { describeReprocessing, MESSAGE_STATUSES, reprocessMessages } from './reprocessing';

const SOURCES = { mllp: 'MLLP', fhir: 'FHIR polling', file: 'A file' };

export function MessageDialog({ listed, onClose }: { listed: JournalEntry; onClose: () => void }) {
  const { clock } = useSite();
  const api = useApi();
  const params = { journalId: listed.id };
  const entry = useApiQuery('GET /sites/:siteId/journal/:journalId', { params }).data ?? listed;
  // The raw message holds patient data and each request is audited, so it is fetched on a click and never cached.
  const raw = useMutation({
    mutationFn: () => api.call('GET /sites/:siteId/journal/:journalId/raw', { params }),
    gcTime: 0,
  });
  const reprocessing = useApiMutation(() => reprocessMessages(api, [entry.id]));
  const failure = raw.error ?? reprocessing.error;
  return (
    <Dialog wide title={`Message ${entry.controlId || entry.id}`} onClose={onClose}>
      <div className="dialog-body stack">
        <Facts
          facts={{
            Outcome: <StatusBadge status={MESSAGE_STATUSES[entry.status]} />,
            Type: entry.type,
            Received: clock.formatTimestamp(entry.receivedAt),
            Feed: entry.feedId,
            Sender: entry.sender,
            'Received by': SOURCES[entry.source],
            'Sent again': entry.repeats > 0 && pluralize(entry.repeats, 'time'),
          }}
        />
        {entry.reason && (
          <Notice tone={MESSAGE_STATUSES[entry.status][0]} title={`Why it was ${entry.status}`}>
            {entry.reason}
          </Notice>
        )}
        {entry.warnings.map((warning) => (
          <Notice key={warning} tone="warning">
            {capitalize(warning)}
          </Notice>
        ))}
        {failure && <FailureNotice error={failure} />}
        {reprocessing.data && (
          <Notice tone="info" role="status">
            {describeReprocessing(reprocessing.data)}
          </Notice>
        )}
        {raw.data ? (
          <pre>{raw.data.text.replace(/\r\n?/g, '\n')}</pre>
        ) : (
          <p className="aside">The message itself holds patient data. Showing it is recorded in the audit log.</p>
        )}
      </div>
      <div className="dialog-footer">
        <Button icon={Eye} busy={raw.isPending} disabled={raw.isSuccess} onClick={() => raw.mutate()}>
          Show message
        </Button>
        <Button icon={RotateCw} busy={reprocessing.isPending} onClick={() => reprocessing.mutate()}>
          Reprocess
        </Button>
      </div>
    </Dialog>
  );
}
