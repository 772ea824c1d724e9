import { BellOff } from 'lucide-react';
import type { Alert } from '#api';
import { usePagedQuery } from '../api/api-hooks';
import { SelectField } from '../forms/choice.fields';
import { useForm } from '../forms/field';
import { useSite } from '../shell/site-context';
import { ROLES } from '../text/labels';
import { Card } from '../ui/card';
import { TwoLines } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { Page } from '../ui/page';
import { PagedTable } from '../ui/paged-table';
import { type Status, StatusBadge } from '../ui/status-badge';

const STATES: Record<Alert['state'], Status> = {
  firing: ['bad', 'Open'],
  resolved: ['good', 'Resolved'],
  notice: ['info', 'Notice'],
};

export default function AlertsPage() {
  const audience = useForm<Alert['audience'] | ''>(useSite().hasRole('it') ? '' : 'coordinator');
  const filter = (
    <SelectField
      field={audience}
      label="Audience"
      hiddenLabel
      options={{ '': 'For everyone', coordinator: 'For coordinators', it: 'For IT' }}
    />
  );
  const common = { audience: audience.value || undefined };
  return (
    <Page title="Alerts" about="Dragoman sends each alert once when it begins and once when it ends." actions={filter}>
      <AlertsCard title="Open" none="Nothing needs attention" state="firing" {...common} />
      <AlertsCard title="History" none="No alerts so far" {...common} />
    </Page>
  );
}

function AlertsCard({
  title,
  none,
  ...query
}: { title: string; none: string } & Partial<Pick<Alert, 'state' | 'audience'>>) {
  const { clock } = useSite();
  const pages = usePagedQuery('GET /sites/:siteId/alerts', { query }, 10_000);
  return (
    <Card flush title={title}>
      <PagedTable
        label={title}
        pages={pages}
        empty={<EmptyState icon={BellOff} title={none} />}
        columns={[
          { title: 'Alert', cell: ({ summary, detail }) => <TwoLines under={detail}>{summary}</TwoLines> },
          {
            title: 'State',
            cell: ({ state, expired }) => <StatusBadge status={expired ? ['warning', 'Expired'] : STATES[state]} />,
          },
          { title: 'For', cell: ({ audience }) => ROLES[audience] },
          {
            title: 'Began',
            kind: 'unbroken',
            cell: ({ startedAt, resolvedAt }) => (
              <TwoLines under={resolvedAt && `Ended ${clock.formatDayAndTime(resolvedAt)}`}>
                {clock.formatDayAndTime(startedAt)}
              </TwoLines>
            ),
          },
        ]}
      />
    </Card>
  );
}
