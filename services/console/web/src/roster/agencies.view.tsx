import { Plus } from 'lucide-react';
import { useState } from 'react';
import type { Agency } from '#api';
import { formatDollars } from '#format';
import { applyDatedChanges } from '#time';
import { useApiQuery } from '../api/api-hooks';
import { useSite } from '../shell/site-context';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { CHANNELS } from '../text/labels';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { DataTable, TwoLines } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { QueryView } from '../ui/query-view';
import { StatusBadge } from '../ui/status-badge';
import { AgencyDialog } from './agency.dialog';

function Destination({ channel, emails, webhookUrl }: Agency) {
  const address = channel === 'webhook' ? webhookUrl : emails.join(', ');
  return address ? (
    <TwoLines under={CHANNELS[channel]}>{address}</TwoLines>
  ) : (
    <StatusBadge status={['warning', 'No address for orders']} />
  );
}

function Terms({ rateCard, leadDays, cancellation }: Agency) {
  const terms = [
    leadDays > 1 && `${leadDays} days ahead`,
    cancellation && `fee if cancelled within ${cancellation.hours} h`,
  ];
  const { today } = useSite().status;
  const cheapest = Math.min(...rateCard.map((rate) => applyDatedChanges(rate, rate.rateChanges, today).perHour));
  return (
    <TwoLines under={terms.filter(Boolean).join(', ')}>
      {rateCard.length > 0 ? `Rate card, from ${formatDollars(cheapest, 'auto')} an hour` : 'Named interpreters'}
    </TwoLines>
  );
}

export function AgenciesView() {
  const agencies = useApiQuery('GET /sites/:siteId/agencies');
  const [editing, setEditing] = useState<Agency | 'new' | null>(null);
  const [removing, setRemoving] = useState<Agency | null>(null);
  return (
    <Card
      flush
      title="Agencies"
      about="Each agency gets its own order for the interpreters that it supplies."
      actions={
        <Button variant="primary" icon={Plus} onClick={() => setEditing('new')}>
          Add agency
        </Button>
      }
    >
      <QueryView queryState={agencies}>
        {({ items }) => (
          <DataTable
            label="Agencies"
            rows={items}
            getKey={({ id }) => id}
            empty={<EmptyState title="No agencies yet" />}
            columns={[
              {
                title: 'Name',
                cell: (agency) => (
                  <TwoLines under={agency.id}>
                    <Button variant="link" onClick={() => setEditing(agency)}>
                      {agency.name}
                    </Button>
                  </TwoLines>
                ),
              },
              { title: 'Orders go to', cell: (agency) => <Destination {...agency} /> },
              { title: 'Terms', cell: (agency) => <Terms {...agency} /> },
              {
                title: 'Short notice',
                cell: ({ shortNotice }) =>
                  shortNotice
                    ? `${formatDollars(shortNotice.surcharge, 'auto')} more within ${shortNotice.hours} h`
                    : 'No surcharge',
              },
              {
                title: 'Actions',
                kind: 'actions',
                cell: (agency) => (
                  <Button variant="quiet" small about={agency.name} onClick={() => setRemoving(agency)}>
                    Remove
                  </Button>
                ),
              },
            ]}
          />
        )}
      </QueryView>
      {editing && <AgencyDialog existing={editing === 'new' ? null : editing} onClose={() => setEditing(null)} />}
      {removing && (
        <ConfirmDialog
          danger
          title={`Remove ${removing.name}?`}
          submit="Remove"
          run={(api) => api.call('DELETE /sites/:siteId/agencies/:agencyId', { params: { agencyId: removing.id } })}
          done="The agency is removed."
          onClose={() => setRemoving(null)}
        >
          <p>You can remove an agency only if it has no interpreters and no orders on record.</p>
        </ConfirmDialog>
      )}
    </Card>
  );
}
