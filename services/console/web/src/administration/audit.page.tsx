import { ScrollText } from 'lucide-react';
import { useState } from 'react';
import type { AuditEntry } from '#api';
import { usePagedQuery } from '../api/api-hooks';
import { SelectField } from '../forms/choice.fields';
import { useForm } from '../forms/field';
import { TextField } from '../forms/input.fields';
import { SearchForm } from '../forms/search-form';
import { useSite } from '../shell/site-context';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { DataTable, TwoLines } from '../ui/data-table';
import { Dialog } from '../ui/dialog';
import { EmptyState } from '../ui/empty-state';
import { Facts } from '../ui/facts';
import { Page } from '../ui/page';
import { PagedTable } from '../ui/paged-table';
import { getScopeName, getScopeOptions } from './site-scope';

export default function AuditPage() {
  const { session, clock } = useSite();
  const form = useForm({ actor: '', action: '', siteId: '' });
  const [query, setQuery] = useState(form.value);
  const [open, setOpen] = useState<AuditEntry | null>(null);
  const pages = usePagedQuery('GET /audit', { query });
  return (
    <Page
      title="Audit log"
      about="This log records every change, every sign-in and every time that someone views patient data."
    >
      <SearchForm onSearch={() => setQuery(form.value)}>
        <TextField field={form.getChild('actor')} label="User name" />
        <TextField field={form.getChild('action')} label="Action" placeholder="journal.view" />
        <SelectField
          field={form.getChild('siteId')}
          label="Site"
          options={[['', 'Any'], ...getScopeOptions(session).filter(([id]) => id)]}
        />
      </SearchForm>
      <Card flush>
        <PagedTable
          label="Audit log"
          pages={pages}
          empty={<EmptyState icon={ScrollText} title="No entry matches" />}
          columns={[
            {
              title: 'Action',
              cell: (entry) => (
                <Button variant="link" onClick={() => setOpen(entry)}>
                  {entry.action}
                </Button>
              ),
            },
            {
              title: 'Subject',
              cell: ({ subject, siteId }) => (
                <TwoLines under={siteId && getScopeName(session, siteId)}>{subject}</TwoLines>
              ),
            },
            { title: 'By', cell: ({ actor, address }) => <TwoLines under={address}>{actor}</TwoLines> },
            { title: 'When', kind: 'unbroken', cell: ({ at }) => clock.formatTimestamp(at) },
          ]}
        />
      </Card>
      {open && (
        <Dialog wide title={open.action} onClose={() => setOpen(null)}>
          <div className="dialog-body stack">
            <Facts
              facts={{
                Subject: open.subject,
                By: open.actor,
                When: clock.formatTimestamp(open.at),
                'Correlation ID': open.correlationId && <code>{open.correlationId}</code>,
              }}
            />
            <DataTable
              label="Details"
              rows={Object.entries(open.detail)}
              columns={[
                { title: 'Field', cell: ([name]) => name },
                { title: 'Value', cell: ([, value]) => <code>{formatAuditValue(value)}</code> },
              ]}
            />
          </div>
        </Dialog>
      )}
    </Page>
  );
}

function formatAuditValue(value: unknown): string {
  const isChange = typeof value === 'object' && value !== null && ('from' in value || 'to' in value);
  if (!isChange) return JSON.stringify(value);
  const { from, to } = value as Record<string, unknown>;
  return [from, to].map((side) => JSON.stringify(side) ?? 'nothing').join(' → ');
}
