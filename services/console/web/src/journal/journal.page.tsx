import { NotebookText, RotateCw } from 'lucide-react';
import { useState } from 'react';
import { useSearchParams } from 'react-router';
import type { JournalEntry } from '#api';
import { pluralize } from '#format';
import { usePagedQuery, useApiQuery } from '../api/api-hooks';
import { SelectField } from '../forms/choice.fields';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { useForm } from '../forms/field';
import { TextField } from '../forms/input.fields';
import { SearchForm } from '../forms/search-form';
import { useSite } from '../shell/site-context';
import { EMPTY_VALUE } from '../text/number-format';
import { convertLocalDateTime } from '../text/time-format';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { TwoLines } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { Page } from '../ui/page';
import { PagedTable } from '../ui/paged-table';
import { StatusBadge } from '../ui/status-badge';
import { IgnoredMessagesCard } from './ignored-messages.card';
import { MessageDialog } from './message.dialog';
import { describeReprocessing, MESSAGE_STATUSES, MAX_REPROCESSED_MESSAGES, reprocessMessages } from './reprocessing';

const NO_FILTER = { controlId: '', type: '', feedId: '', status: '', warned: '', from: '', to: '' };
type Filter = typeof NO_FILTER;

export default function JournalPage() {
  const { clock, site } = useSite();
  const [search, setSearch] = useSearchParams();
  const filter = Object.fromEntries(
    Object.keys(NO_FILTER).map((name) => [name, search.get(name)?.trim() ?? '']),
  ) as Filter;
  const [from, to] = [filter.from, filter.to].map((time) => time && convertLocalDateTime(time, site.timeZone));
  const pages = usePagedQuery('GET /sites/:siteId/journal', {
    query: { ...filter, status: filter.status as JournalEntry['status'], warned: filter.warned as 'true', from, to },
  });
  const [open, setOpen] = useState<JournalEntry | null>(null);
  const [batch, setBatch] = useState<string[] | null>(null);
  const rejected = (pages.data ?? [])
    .filter(({ status }) => status === 'rejected')
    .map(({ id }) => id)
    .slice(0, MAX_REPROCESSED_MESSAGES);

  function applyFilter(nextFilter: Filter) {
    setSearch(Object.entries(nextFilter).filter(([, value]) => value));
    void pages.refetch();
  }

  return (
    <Page
      title="Journal"
      about="The journal lists every message received and how it was processed."
      actions={
        rejected.length > 0 && (
          <Button icon={RotateCw} onClick={() => setBatch(rejected)}>
            Reprocess {rejected.length} rejected
          </Button>
        )
      }
    >
      <IgnoredMessagesCard />
      <JournalSearch key={search.toString()} initial={filter} onSearch={applyFilter} />
      <Card flush>
        <PagedTable
          label="Messages"
          pages={pages}
          empty={<EmptyState icon={NotebookText} title={search.size > 0 ? 'No message matches' : 'No messages yet'} />}
          columns={[
            {
              title: 'Control ID',
              cell: (entry) => (
                <Button variant="link" onClick={() => setOpen(entry)}>
                  {entry.controlId || `Entry ${entry.id}`}
                </Button>
              ),
            },
            { title: 'Type', cell: ({ type }) => type || EMPTY_VALUE },
            { title: 'Feed', cell: ({ feedId }) => feedId },
            {
              title: 'Outcome',
              cell: ({ status, reason, warnings }) => (
                <TwoLines under={reason ?? warnings.at(0)}>
                  <StatusBadge status={MESSAGE_STATUSES[status]} />
                </TwoLines>
              ),
            },
            { title: 'Received', kind: 'unbroken', cell: ({ receivedAt }) => clock.formatTimestamp(receivedAt) },
          ]}
        />
      </Card>
      {open && <MessageDialog listed={open} onClose={() => setOpen(null)} />}
      {batch && (
        <ConfirmDialog
          title={`Reprocess ${pluralize(batch.length, 'rejected message')}?`}
          submit="Reprocess"
          run={(api) => reprocessMessages(api, batch)}
          done={describeReprocessing}
          onClose={() => setBatch(null)}
        >
          <p>The rejected messages on this page are read again with their feed’s current settings.</p>
        </ConfirmDialog>
      )}
    </Page>
  );
}

function JournalSearch({ initial, onSearch }: { initial: Filter; onSearch: (filter: Filter) => void }) {
  const form = useForm(initial);
  const feeds = useApiQuery('GET /sites/:siteId/feed-health').data?.items ?? [];
  return (
    <SearchForm onSearch={() => onSearch(form.value)}>
      <TextField field={form.getChild('controlId')} label="Control ID" />
      <TextField field={form.getChild('type')} label="Type" placeholder="ADT^A04" />
      <SelectField
        field={form.getChild('feedId')}
        label="Feed"
        options={[['', 'Any'], ...feeds.map(({ id, name }) => [id, name] as const)]}
      />
      <SelectField
        field={form.getChild('status')}
        label="Outcome"
        options={[
          ['', 'Any'],
          ...Object.entries(MESSAGE_STATUSES).map(([status, [, label]]) => [status, label] as const),
        ]}
      />
      <SelectField field={form.getChild('warned')} label="Warnings" options={{ '': 'All', true: 'Warned' }} />
      <TextField field={form.getChild('from')} type="datetime-local" label="From" />
      <TextField field={form.getChild('to')} type="datetime-local" label="Until" />
    </SearchForm>
  );
}
