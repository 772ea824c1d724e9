import { Monitor, Plus, QrCode } from 'lucide-react';
import { useState } from 'react';
import { Link } from 'react-router';
import type { ApiToken } from '#api';
import { useApiQuery } from '../api/api-hooks';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { useSite } from '../shell/site-context';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { DataTable, TwoLines } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { QueryView } from '../ui/query-view';
import { Page } from '../ui/page';
import { LinkDialog } from './link.dialog';
import { formatWardName } from './ward-text';

export default function LinksPage() {
  const { clock } = useSite();
  const links = useApiQuery('GET /sites/:siteId/links');
  const [making, setMaking] = useState<'unit' | 'wall' | null>(null);
  const [revoking, setRevoking] = useState<ApiToken | null>(null);
  const actions = (
    <>
      <Link className="button quiet" to="/ask">
        Open a unit’s page
      </Link>
      <Button icon={Monitor} onClick={() => setMaking('wall')}>
        Wall display
      </Button>
      <Button variant="primary" icon={Plus} onClick={() => setMaking('unit')}>
        Link for a unit
      </Button>
    </>
  );
  return (
    <Page
      title="Unit links"
      about="These links open a unit’s page or a wall display without a sign-in, until you revoke them."
      actions={actions}
    >
      <Card flush>
        <QueryView queryState={links}>
          {({ items }) => (
            <DataTable
              label="Links"
              rows={items.filter(({ revokedAt }) => !revokedAt)}
              getKey={({ id }) => id}
              empty={
                <EmptyState icon={QrCode} title="No links yet">
                  With its link or QR code, a unit asks for an interpreter in three taps.
                </EmptyState>
              }
              columns={[
                {
                  title: 'Name',
                  cell: ({ name, createdBy, createdAt }) => (
                    <TwoLines under={`By ${createdBy}, ${clock.formatDate(createdAt)}`}>{name}</TwoLines>
                  ),
                },
                { title: 'Opens', cell: ({ ward }) => (ward ? formatWardName(ward) : 'The wall display') },
                {
                  title: 'Last used',
                  kind: 'unbroken',
                  cell: ({ lastUsedAt }) => (lastUsedAt ? clock.formatDayAndTime(lastUsedAt) : 'Never'),
                },
                {
                  title: 'Actions',
                  kind: 'actions',
                  cell: (link) => (
                    <Button variant="quiet" small about={link.name} onClick={() => setRevoking(link)}>
                      Revoke
                    </Button>
                  ),
                },
              ]}
            />
          )}
        </QueryView>
      </Card>
      {making && <LinkDialog kind={making} onClose={() => setMaking(null)} />}
      {revoking && (
        <ConfirmDialog
          danger
          title={`Revoke ${revoking.name}?`}
          submit="Revoke"
          run={(api) => api.call('DELETE /sites/:siteId/links/:tokenId', { params: { tokenId: revoking.id } })}
          done="The link is revoked."
          onClose={() => setRevoking(null)}
        >
          <p>The link and its QR code stop working at once. Requests that were made with it stay.</p>
        </ConfirmDialog>
      )}
    </Page>
  );
}
