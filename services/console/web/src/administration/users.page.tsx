import { Plus } from 'lucide-react';
import { useState } from 'react';
import type { User } from '#api';
import { useApiQuery } from '../api/api-hooks';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { useSite } from '../shell/site-context';
import { ROLES } from '../text/labels';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { DataTable, TwoLines } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { QueryView } from '../ui/query-view';
import { Page } from '../ui/page';
import { SecretDialog } from '../ui/secret.dialog';
import { type Status, StatusBadge } from '../ui/status-badge';
import { getScopeName } from './site-scope';
import { type Invitation, UserDialog } from './user.dialog';

function getUserStatus({ disabled, hasPassword, hasSecondFactor, singleSignOn }: User): Status {
  if (disabled) return ['neutral', 'Disabled'];
  if (singleSignOn) return ['good', 'Single sign-on'];
  return hasPassword ? ['good', hasSecondFactor ? 'Active, two-step' : 'Active'] : ['warning', 'No password yet'];
}

export default function UsersPage() {
  const { session, clock } = useSite();
  const users = useApiQuery('GET /users');
  const [editing, setEditing] = useState<User | 'new' | null>(null);
  const [resetting, setResetting] = useState<User | null>(null);
  const [secondFactorResetUser, setSecondFactorResetUser] = useState<User | null>(null);
  const [invitation, setInvitation] = useState<Invitation | null>(null);
  function close(newInvitation: Invitation | null = null) {
    setEditing(null);
    setResetting(null);
    setInvitation(newInvitation);
  }
  return (
    <Page
      title="Users"
      about="Choose who can sign in and what they may do."
      actions={
        <Button variant="primary" icon={Plus} onClick={() => setEditing('new')}>
          Add user
        </Button>
      }
    >
      <Card flush>
        <QueryView queryState={users}>
          {({ items }) => (
            <DataTable
              label="Users"
              rows={items}
              getKey={({ id }) => id}
              empty={<EmptyState title="No users at your sites" />}
              columns={[
                {
                  title: 'Name',
                  cell: (user) => (
                    <TwoLines under={user.username}>
                      <Button variant="link" onClick={() => setEditing(user)}>
                        {user.name}
                      </Button>
                    </TwoLines>
                  ),
                },
                {
                  title: 'Roles',
                  cell: ({ grants }) => (
                    <ul>
                      {grants.map(({ role, siteId, ward }, index) => (
                        <li key={index}>
                          {ROLES[role]}{' '}
                          <span className="aside">
                            {getScopeName(session, siteId)}
                            {ward && `, ${ward.unit}`}
                          </span>
                        </li>
                      ))}
                    </ul>
                  ),
                },
                { title: 'Status', cell: (user) => <StatusBadge status={getUserStatus(user)} /> },
                {
                  title: 'Last sign-in',
                  kind: 'unbroken',
                  cell: ({ lastSignInAt }) => (lastSignInAt ? clock.formatDayAndTime(lastSignInAt) : 'Never'),
                },
                {
                  title: 'Actions',
                  kind: 'actions',
                  cell: (user) =>
                    user.id !== session.user.id &&
                    !user.disabled &&
                    !user.singleSignOn && (
                      <>
                        {user.hasSecondFactor && (
                          <Button
                            variant="quiet"
                            small
                            about={`of ${user.name}`}
                            onClick={() => setSecondFactorResetUser(user)}
                          >
                            Reset two-step
                          </Button>
                        )}
                        <Button variant="quiet" small about={`of ${user.name}`} onClick={() => setResetting(user)}>
                          Reset password
                        </Button>
                      </>
                    ),
                },
              ]}
            />
          )}
        </QueryView>
      </Card>
      {editing && <UserDialog existing={editing === 'new' ? null : editing} onClose={close} />}
      {resetting && (
        <ConfirmDialog
          danger
          title={`Reset the password of ${resetting.name}?`}
          submit="Reset password"
          run={(api) => api.call('POST /users/:userId/password-reset', { params: { userId: resetting.id } })}
          onDone={(link) => close({ user: resetting, link })}
          onClose={() => close()}
        >
          <p>
            Their password stops working and they are signed out. You get a link with which they can choose a new one.
          </p>
        </ConfirmDialog>
      )}
      {secondFactorResetUser && (
        <ConfirmDialog
          danger
          title={`Reset the two-step sign-in of ${secondFactorResetUser.name}?`}
          submit="Reset two-step"
          run={(api) =>
            api.call('DELETE /users/:userId/second-factor', { params: { userId: secondFactorResetUser.id } })
          }
          done="Two-step sign-in is reset."
          onClose={() => setSecondFactorResetUser(null)}
        >
          <p>They are signed out, and their password alone signs them in until they set up an app again.</p>
        </ConfirmDialog>
      )}
      {invitation && (
        <SecretDialog
          title={`Sign-in link for ${invitation.user.name}`}
          label="Link"
          secret={invitation.link.url}
          onClose={() => close()}
        >
          Give this link only to them. It works once, until {clock.formatDayAndTime(invitation.link.expiresAt)}, and is
          not shown again.
        </SecretDialog>
      )}
    </Page>
  );
}
