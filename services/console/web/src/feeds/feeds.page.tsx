import { Cable, Plus } from 'lucide-react';
import { useState } from 'react';
import type { Feed } from '#api';
import { useApiQuery } from '../api/api-hooks';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { useSite } from '../shell/site-context';
import { FEED_KINDS } from '../text/labels';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { DataTable, TwoLines } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { QueryView } from '../ui/query-view';
import { Notice } from '../ui/notice';
import { Page } from '../ui/page';
import { StatusBadge } from '../ui/status-badge';
import { FeedDialog } from './feed.dialog';
import { ListenerAddress, MAIN_SITE_ID } from './listener-address';

function describeFeedSource({ kind, fhir, route: { senders, port } }: Feed): string {
  if (kind === 'fhir') return fhir?.baseUrl ?? '';
  const named = senders.map(
    ({ application = 'any application', facility = 'any facility' }) => `${application} at ${facility}`,
  );
  return [...named, ...(port ? [`Port ${port}`] : [])].join(', ') || 'Every sender that no other feed takes';
}

export default function FeedsPage() {
  const { site, status } = useSite();
  const isMainSite = site.id === MAIN_SITE_ID;
  const feeds = useApiQuery('GET /sites/:siteId/feeds');
  const [editing, setEditing] = useState<Feed | 'new' | null>(null);
  const [removing, setRemoving] = useState<Feed | null>(null);
  return (
    <Page
      title="Feeds"
      about="Feeds bring appointments and arrivals from the EHR into Dragoman."
      actions={
        <Button variant="primary" icon={Plus} onClick={() => setEditing('new')}>
          Add feed
        </Button>
      }
    >
      <Notice tone="info" title={isMainSite ? 'HL7 needs no set-up here' : 'This site needs a feed of its own'}>
        <ListenerAddress {...status.hl7} /> Add a feed to poll a FHIR server, or to change how a sender’s messages are
        read.
      </Notice>
      <Card flush>
        <QueryView queryState={feeds}>
          {({ items }) => (
            <DataTable
              label="Feeds"
              rows={items}
              getKey={({ id }) => id}
              empty={
                <EmptyState icon={Cable} title="No feed is configured">
                  {isMainSite
                    ? 'HL7 messages are read with the standard settings.'
                    : 'No messages reach this site until you add one.'}
                </EmptyState>
              }
              columns={[
                {
                  title: 'Name',
                  cell: (feed) => (
                    <TwoLines under={feed.id}>
                      <Button variant="link" onClick={() => setEditing(feed)}>
                        {feed.name}
                      </Button>
                    </TwoLines>
                  ),
                },
                { title: 'Kind', cell: ({ kind }) => FEED_KINDS[kind] },
                { title: 'Source', cell: describeFeedSource },
                {
                  title: 'State',
                  cell: ({ enabled }) => <StatusBadge status={enabled ? ['good', 'On'] : ['neutral', 'Off']} />,
                },
                {
                  title: 'Actions',
                  kind: 'actions',
                  cell: (feed) =>
                    feed.id !== 'default' && (
                      <Button variant="quiet" small about={feed.name} onClick={() => setRemoving(feed)}>
                        Remove
                      </Button>
                    ),
                },
              ]}
            />
          )}
        </QueryView>
      </Card>
      {editing && <FeedDialog existing={editing === 'new' ? null : editing} onClose={() => setEditing(null)} />}
      {removing && (
        <ConfirmDialog
          danger
          title={`Remove ${removing.name}?`}
          submit="Remove"
          run={(api) => api.call('DELETE /sites/:siteId/feeds/:feedId', { params: { feedId: removing.id } })}
          done="The feed is removed."
          onClose={() => setRemoving(null)}
        >
          <p>Its settings are lost. Its messages stay in the journal.</p>
        </ConfirmDialog>
      )}
    </Page>
  );
}
