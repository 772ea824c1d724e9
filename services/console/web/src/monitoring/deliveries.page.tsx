import { Send } from 'lucide-react';
import { useState } from 'react';
import type { Delivery } from '#api';
import { usePagedQuery } from '../api/api-hooks';
import { ChartEntriesCard } from '../feeds/chart-entries.card';
import { SelectField } from '../forms/choice.fields';
import { useForm } from '../forms/field';
import { useSite } from '../shell/site-context';
import { capitalize } from '../text/labels';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { TwoLines } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { Page } from '../ui/page';
import { PagedTable } from '../ui/paged-table';
import { StatusBadge } from '../ui/status-badge';
import { DeliveryDialog, formatAddresses, getDeliveryStatus } from './delivery.dialog';

const FILTERS = { '': 'All messages', failed: 'Failed', pending: 'Waiting to send', sent: 'Sent', skipped: 'Skipped' };

export default function DeliveriesPage() {
  const { clock } = useSite();
  const status = useForm<Delivery['status'] | ''>('');
  const [openId, setOpenId] = useState<string | null>(null);
  const pages = usePagedQuery('GET /sites/:siteId/deliveries', { query: { status: status.value || undefined } }, 5000);
  const open = pages.data?.find(({ id }) => id === openId);
  return (
    <Page
      title="Deliveries"
      about="See whether each order, schedule, assignment and alert reached its recipient."
      actions={<SelectField field={status} label="Show" hiddenLabel options={FILTERS} />}
    >
      <ChartEntriesCard />
      <Card flush>
        <PagedTable
          label="Deliveries"
          pages={pages}
          empty={<EmptyState icon={Send} title={status.value ? 'No such messages' : 'Nothing has been sent yet'} />}
          columns={[
            {
              title: 'Message',
              cell: ({ id, kind, reference }) => (
                <TwoLines under={reference}>
                  <Button variant="link" about={reference} onClick={() => setOpenId(id)}>
                    {capitalize(kind)}
                  </Button>
                </TwoLines>
              ),
            },
            {
              title: 'To',
              cell: (delivery) => <TwoLines under={formatAddresses(delivery)}>{delivery.recipientName}</TwoLines>,
            },
            {
              title: 'Status',
              cell: (delivery) => (
                <TwoLines under={delivery.status !== 'sent' && delivery.detail}>
                  <StatusBadge status={getDeliveryStatus(delivery)} />
                </TwoLines>
              ),
            },
            { title: 'Attempts', kind: 'number', cell: ({ attemptCount }) => attemptCount },
            { title: 'Created', kind: 'unbroken', cell: ({ createdAt }) => clock.formatDayAndTime(createdAt) },
          ]}
        />
      </Card>
      {open && <DeliveryDialog delivery={open} onClose={() => setOpenId(null)} />}
    </Page>
  );
}
