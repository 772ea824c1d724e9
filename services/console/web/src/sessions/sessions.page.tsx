import { CircleCheck } from 'lucide-react';
import { useState } from 'react';
import type { RouteQuery, SessionRecord } from '#api';
import { usePagedQuery } from '../api/api-hooks';
import { useSite } from '../shell/site-context';
import { VISIT_CLASSES, VISIT_STATUSES } from '../text/labels';
import { EMPTY_VALUE } from '../text/number-format';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { TwoLines } from '../ui/data-table';
import { DateStepper, useDateParam } from '../ui/date-stepper';
import { EmptyState } from '../ui/empty-state';
import { Page } from '../ui/page';
import { PagedTable } from '../ui/paged-table';
import { StatusBadge } from '../ui/status-badge';
import { Tabs } from '../ui/tabs';
import { formatEvidenceSources, formatProvider, formatTimes } from './session-text';
import { SettleDialog } from './settle.dialog';

const ROUTE = 'GET /sites/:siteId/sessions';

export default function SessionsPage() {
  const unconfirmed = (
    <SessionTable
      label="Unconfirmed sessions"
      emptyTitle="No session is unconfirmed"
      query={{ status: 'unconfirmed' }}
    />
  );
  return (
    <Page title="Sessions" about="A session counts as served only when someone has confirmed it.">
      <Tabs
        views={[
          { id: 'unconfirmed', title: 'Unconfirmed', content: unconfirmed },
          { id: 'day', title: 'All, by day', content: <DaySessions /> },
        ]}
      />
    </Page>
  );
}

function DaySessions() {
  const choice = useDateParam(useSite().status.today);
  return (
    <div className="stack">
      <div className="actions">
        <DateStepper {...choice} />
      </div>
      <SessionTable label="Sessions" emptyTitle="No visit has ended on this day" query={{ date: choice.date }} />
    </div>
  );
}

interface SessionTableProps {
  label: string;
  emptyTitle: string;
  query: RouteQuery<typeof ROUTE>;
}

function SessionTable({ label, emptyTitle, query }: SessionTableProps) {
  const { clock, languages } = useSite();
  const pages = usePagedQuery(ROUTE, { query }, 30_000);
  const [editing, setEditing] = useState<SessionRecord | null>(null);
  return (
    <Card flush>
      <PagedTable
        label={label}
        pages={pages}
        empty={<EmptyState icon={CircleCheck} title={emptyTitle} />}
        columns={[
          { title: 'Due', kind: 'unbroken', cell: ({ dueAt }) => clock.formatDayAndTime(dueAt) },
          {
            title: 'Visit',
            cell: (session) => (
              <TwoLines under={session.location}>
                {languages.getName(session.language)} · {VISIT_CLASSES[session.class]}
                {session.seat > 1 && ' · second interpreter'}
              </TwoLines>
            ),
          },
          {
            title: 'Outcome',
            cell: ({ status, evidence }) => (
              <TwoLines under={formatEvidenceSources(evidence)}>
                <StatusBadge status={VISIT_STATUSES[status]} />
              </TwoLines>
            ),
          },
          {
            title: 'Interpreter',
            cell: ({ provider, estimate }) => (
              <TwoLines under={!provider && estimate && `Assigned to ${formatProvider(estimate)}`}>
                {provider ? formatProvider(provider) : EMPTY_VALUE}
              </TwoLines>
            ),
          },
          {
            title: 'Times',
            kind: 'unbroken',
            cell: ({ startedAt, endedAt }) => formatTimes(clock, startedAt, endedAt) ?? EMPTY_VALUE,
          },
          {
            title: 'Actions',
            kind: 'actions',
            cell: (session) => (
              <Button
                small
                variant="quiet"
                about={`${session.location ?? languages.getName(session.language)}, ${clock.formatDayAndTime(session.dueAt)}`}
                onClick={() => setEditing(session)}
              >
                {session.status === 'unconfirmed' ? 'Record outcome' : 'Correct'}
              </Button>
            ),
          },
        ]}
      />
      {editing && <SettleDialog session={editing} onClose={() => setEditing(null)} />}
    </Card>
  );
}
