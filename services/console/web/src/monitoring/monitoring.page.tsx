import { Cable } from 'lucide-react';
import { Link } from 'react-router';
import { useApiQuery } from '../api/api-hooks';
import { useSite } from '../shell/site-context';
import { Card } from '../ui/card';
import { EmptyState } from '../ui/empty-state';
import { QueryView } from '../ui/query-view';
import { Page } from '../ui/page';
import { FeedHealthCard } from './feed-health.card';
import { SystemProblems } from './system-problems.view';
import { ServicesCard, SystemFigures } from './system.view';

const POLLING = { everyMs: 5000 };

export default function MonitoringPage() {
  const { status, getPagePath: pathTo } = useSite();
  const system = useApiQuery('GET /system', {}, POLLING);
  const feeds = useApiQuery('GET /sites/:siteId/feed-health', {}, POLLING);
  const noFeed = (
    <Card>
      <EmptyState
        icon={Cable}
        title="No feed is connected"
        action={
          <Link className="button plain" to={pathTo('feeds')}>
            Set up a feed
          </Link>
        }
      >
        A feed appears here when it is configured, or with its first message.
      </EmptyState>
    </Card>
  );
  return (
    <Page title="Monitoring" about="This page shows the health of feeds and services, and updates every few seconds.">
      {system.data && <SystemProblems system={system.data} />}
      <QueryView queryState={system}>{(health) => !system.isError && <SystemFigures system={health} />}</QueryView>
      <QueryView queryState={feeds}>
        {({ items }) =>
          items.length === 0
            ? noFeed
            : items.map((feed) => <FeedHealthCard key={feed.id} feed={feed} now={system.data?.now ?? status.now} />)
        }
      </QueryView>
      {system.data && <ServicesCard system={system.data} isStale={system.isError} />}
    </Page>
  );
}
