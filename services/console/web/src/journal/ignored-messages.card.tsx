import { Link } from 'react-router';
import { useApiQuery } from '../api/api-hooks';
import { useSite } from '../shell/site-context';
import { formatDecimal } from '../text/number-format';
import { Card } from '../ui/card';
import { DataTable } from '../ui/data-table';

export function IgnoredMessagesCard() {
  const { clock, getPagePath: pathTo } = useSite();
  const items = useApiQuery('GET /sites/:siteId/ignored-messages').data?.items ?? [];
  if (items.length === 0) return null;
  const search = (feedId: string, type: string) =>
    pathTo(`journal?${new URLSearchParams({ feedId, type, status: 'ignored', warned: 'true' }).toString()}`);
  return (
    <Card
      flush
      title="Ignored messages to check"
      about="These messages from the last seven days were ignored, but could have changed a request for an interpreter."
    >
      <DataTable
        label="Ignored messages"
        rows={items}
        getKey={({ feedId, type, warning }) => `${feedId} ${type} ${warning}`}
        columns={[
          { title: 'Type', cell: ({ feedId, type }) => <Link to={search(feedId, type)}>{type}</Link> },
          { title: 'Feed', cell: ({ feedId }) => feedId },
          { title: 'Why it matters', cell: ({ warning }) => warning },
          { title: 'Messages', kind: 'number', cell: ({ messages }) => formatDecimal(messages) },
          { title: 'Latest', kind: 'unbroken', cell: ({ lastAt }) => clock.formatDayAndTime(lastAt) },
        ]}
      />
    </Card>
  );
}
