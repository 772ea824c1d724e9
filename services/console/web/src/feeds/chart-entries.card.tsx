import { useState } from 'react';
import type { ChartEntry } from '#api';
import { useApiMutation, usePagedQuery, useApiQuery } from '../api/api-hooks';
import { SelectField } from '../forms/choice.fields';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { useForm } from '../forms/field';
import { useSite } from '../shell/site-context';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { TwoLines } from '../ui/data-table';
import { PagedTable } from '../ui/paged-table';
import { type Status, StatusBadge } from '../ui/status-badge';

const LIST_ROUTE = 'GET /sites/:siteId/chart-entries';
const POLL_INTERVAL_MS = 5000;
const PAGE_SIZE = 10;
const FILTERS = {
  '': 'All outcomes',
  failed: 'Failed',
  pending: 'Waiting to send',
  sent: 'Written',
  skipped: 'Not written',
};
const STATUSES: Record<ChartEntry['status'], Status> = {
  pending: ['warning', FILTERS.pending],
  sent: ['good', FILTERS.sent],
  failed: ['bad', FILTERS.failed],
  skipped: ['neutral', FILTERS.skipped],
};
const OUTCOMES: Record<string, string> = {
  interpreted: 'Interpreted',
  'patient-declined': 'Patient declined',
  'bilingual-clinician': 'Bilingual clinician',
  'no-show': 'No-show',
  unserved: 'No interpreter',
  withdrawn: 'Withdrawn',
};

type EntryAction = { entry: ChartEntry; action: 'retry' | 'dismiss' };

/** Renders nothing for a site that has no chart entries. */
export function ChartEntriesCard() {
  const firstEntryQuery = useApiQuery(LIST_ROUTE, { query: { limit: 1 } }, { everyMs: POLL_INTERVAL_MS });
  return firstEntryQuery.data?.items.length ? <Entries /> : null;
}

function Entries() {
  const { clock } = useSite();
  const status = useForm<ChartEntry['status'] | ''>('');
  const [step, setStep] = useState<EntryAction | null>(null);
  const pages = usePagedQuery(
    LIST_ROUTE,
    { query: { status: status.value || undefined, limit: PAGE_SIZE } },
    POLL_INTERVAL_MS,
  );
  const failed = useApiQuery(LIST_ROUTE, { query: { status: 'failed', limit: 1 } }, { everyMs: POLL_INTERVAL_MS });
  const retryAll = useApiMutation((api) => api.call('POST /sites/:siteId/chart-entries/retry'), {
    done: 'The failed outcomes will be sent again.',
    toastsFailure: true,
  });
  const renderActionButton = (entry: ChartEntry, action: EntryAction['action'], label: string) => (
    <Button variant="quiet" small about={entry.reference} onClick={() => setStep({ entry, action })}>
      {label}
    </Button>
  );
  const actions = (
    <>
      {Boolean(failed.data?.items.length) && (
        <Button busy={retryAll.isPending} onClick={() => retryAll.mutate()}>
          Retry all failed
        </Button>
      )}
      <SelectField field={status} label="Show outcomes" hiddenLabel options={FILTERS} />
    </>
  );
  return (
    <Card
      flush
      title="Chart write-back"
      about="Dragoman writes each visit’s outcome to the patient’s chart."
      actions={actions}
    >
      <PagedTable
        label="Chart entries"
        pages={pages}
        empty={<p className="card-body aside">There are no such outcomes.</p>}
        columns={[
          {
            title: 'Outcome',
            cell: (entry) => (
              <TwoLines under={entry.reference}>
                {entry.presumed && entry.outcome === 'interpreted' ? 'Unconfirmed' : OUTCOMES[entry.outcome]}
              </TwoLines>
            ),
          },
          { title: 'Visit', kind: 'unbroken', cell: ({ dueAt }) => clock.formatDayAndTime(dueAt) },
          { title: 'Feed', cell: ({ feedId }) => feedId },
          {
            title: 'Status',
            cell: (entry) => (
              <TwoLines under={entry.status === 'sent' ? `As ${entry.written}` : entry.detail}>
                <StatusBadge status={STATUSES[entry.status]} />
              </TwoLines>
            ),
          },
          { title: 'Attempts', kind: 'number', cell: ({ attemptCount }) => attemptCount },
          {
            title: 'Actions',
            kind: 'actions',
            cell: (entry) => (
              <>
                {entry.status !== 'sent' && renderActionButton(entry, 'retry', 'Send again')}
                {entry.status === 'failed' && renderActionButton(entry, 'dismiss', 'Dismiss')}
              </>
            ),
          },
        ]}
      />
      {step && <EntryActionDialog {...step} onClose={() => setStep(null)} />}
    </Card>
  );
}

function EntryActionDialog({ entry, action, onClose }: EntryAction & { onClose: () => void }) {
  const isRetry = action === 'retry';
  const mayExistInChart = (entry.unanswered ?? entry.written) !== null;
  return (
    <ConfirmDialog
      title={isRetry ? 'Send this outcome again?' : 'Dismiss this outcome?'}
      submit={isRetry ? 'Send again' : 'Dismiss'}
      run={(api) =>
        api.call(`POST /sites/:siteId/chart-entries/:deliveryId/${action}`, { params: { deliveryId: entry.id } })
      }
      done={isRetry ? 'The outcome will be sent again.' : 'The outcome is dismissed.'}
      onClose={onClose}
    >
      {entry.detail && <p>{entry.detail}.</p>}
      {mayExistInChart && (
        <p>
          The chart may already have this outcome, as <code>{entry.reference}</code>. Check the chart first.
        </p>
      )}
      {!isRetry && <p>It is sent again only if the outcome is corrected.</p>}
    </ConfirmDialog>
  );
}
