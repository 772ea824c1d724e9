import { KeyRound, Plus } from 'lucide-react';
import { useState } from 'react';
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
import { type Status, StatusBadge } from '../ui/status-badge';
import { getScopeName } from './site-scope';
import { TOKEN_ROLES, TokenDialog } from './token.dialog';

function getTokenStatus({ revokedAt, expiresAt }: ApiToken, now: string): Status {
  if (revokedAt) return ['neutral', 'Revoked'];
  return expiresAt && expiresAt <= now ? ['neutral', 'Expired'] : ['good', 'Active'];
}

export default function TokensPage() {
  const { session, clock, status } = useSite();
  const tokens = useApiQuery('GET /tokens');
  const [isAdding, setAdding] = useState(false);
  const [revoking, setRevoking] = useState<ApiToken | null>(null);
  return (
    <Page
      title="API tokens"
      about="A token lets a script or an agency’s own system use Dragoman."
      actions={
        <Button variant="primary" icon={Plus} onClick={() => setAdding(true)}>
          Create token
        </Button>
      }
    >
      <Card flush>
        <QueryView queryState={tokens}>
          {({ items }) => (
            <DataTable
              label="API tokens"
              rows={items}
              getKey={({ id }) => id}
              empty={
                <EmptyState icon={KeyRound} title="No tokens">
                  A token lets a program call the <a href="/api/openapi.json">API</a> in one role.
                </EmptyState>
              }
              columns={[
                { title: 'Name', cell: ({ name, createdBy }) => <TwoLines under={`By ${createdBy}`}>{name}</TwoLines> },
                {
                  title: 'Role',
                  cell: ({ role, agencyId, siteId, ward }) => (
                    <TwoLines under={getScopeName(session, siteId)}>
                      {TOKEN_ROLES[role]} {agencyId ?? ward?.unit}
                    </TwoLines>
                  ),
                },
                { title: 'Status', cell: (token) => <StatusBadge status={getTokenStatus(token, status.now)} /> },
                {
                  title: 'Last used',
                  kind: 'unbroken',
                  cell: ({ lastUsedAt }) => (lastUsedAt ? clock.formatDayAndTime(lastUsedAt) : 'Never'),
                },
                {
                  title: 'Expires',
                  kind: 'unbroken',
                  cell: ({ expiresAt }) => (expiresAt ? clock.formatDate(expiresAt) : 'Never'),
                },
                {
                  title: 'Actions',
                  kind: 'actions',
                  cell: (token) =>
                    !token.revokedAt && (
                      <Button variant="quiet" small about={token.name} onClick={() => setRevoking(token)}>
                        Revoke
                      </Button>
                    ),
                },
              ]}
            />
          )}
        </QueryView>
      </Card>
      {isAdding && <TokenDialog onClose={() => setAdding(false)} />}
      {revoking && (
        <ConfirmDialog
          danger
          title={`Revoke ${revoking.name}?`}
          submit="Revoke"
          run={(api) => api.call('DELETE /tokens/:tokenId', { params: { tokenId: revoking.id } })}
          done="The token is revoked."
          onClose={() => setRevoking(null)}
        >
          <p>Any program that uses this token loses access at once. This cannot be undone.</p>
        </ConfirmDialog>
      )}
    </Page>
  );
}
