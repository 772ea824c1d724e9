import { Link } from 'react-router';
import type { SystemHealth } from '#api';
import { useSite } from '../shell/site-context';
import { capitalize } from '../text/labels';
import { formatDecimal, EMPTY_VALUE, formatSeconds } from '../text/number-format';
import { formatTimeAgo } from '../text/time-format';
import { Card } from '../ui/card';
import { DataTable } from '../ui/data-table';
import { Figure, Figures } from '../ui/figures';
import { type Status, StatusBadge } from '../ui/status-badge';

type Service = SystemHealth['services'][number];

export function SystemFigures({
  system: { services, outboxBacklog, deadLetters, transport },
}: {
  system: SystemHealth;
}) {
  const { getPagePath: pathTo } = useSite();
  const down = services.filter(({ alive }) => !alive).map(({ name }) => name);
  return (
    <Figures>
      <Figure label="Services running" value={`${services.length - down.length} of ${services.length}`}>
        <StatusBadge status={down.length > 0 ? ['bad', `${down.length} down`] : ['good', 'All running']} />
      </Figure>
      <Figure label="Outbox backlog" value={formatDecimal(outboxBacklog)}>
        {transport === 'kafka' ? 'Events not yet in Kafka' : 'Embedded transport, no Kafka'}
      </Figure>
      <Figure label="Longest lag" value={formatSeconds(Math.max(0, ...services.map(({ lagSeconds }) => lagSeconds)))}>
        Age of the oldest unhandled event
      </Figure>
      <Figure label="Dead letters" value={formatDecimal(deadLetters)}>
        {deadLetters > 0 ? <Link to={pathTo('dead-letters')}>Review them</Link> : 'No event has failed'}
      </Figure>
    </Figures>
  );
}

export function ServicesCard({ system: { services }, isStale }: { system: SystemHealth; isStale: boolean }) {
  // Stale data must not show a stopped service as running.
  const getServiceStatus = (alive: boolean): Status => {
    if (isStale) return ['neutral', 'Unknown'];
    return alive ? ['good', 'Running'] : ['bad', 'Down'];
  };
  const findLatestHeartbeat = (copies: Service['copies']) =>
    copies
      .map(({ beatAt }) => beatAt)
      .sort()
      .at(-1);
  // Heartbeats use the database's clock, so the newest heartbeat serves as the current time.
  const now = findLatestHeartbeat(services.flatMap(({ copies }) => copies));
  const formatLastHeartbeat = ({ copies }: Service) => {
    const latest = findLatestHeartbeat(copies);
    return latest && now && !isStale ? formatTimeAgo(latest, now) : EMPTY_VALUE;
  };
  return (
    <Card flush title="Services">
      <DataTable
        label="Services"
        rows={services}
        columns={[
          { title: 'Service', cell: ({ name }) => capitalize(name) },
          { title: 'State', cell: ({ alive }) => <StatusBadge status={getServiceStatus(alive)} /> },
          { title: 'Last heartbeat', cell: formatLastHeartbeat },
          {
            title: 'Instances running',
            kind: 'number',
            cell: ({ copies }) => copies.filter(({ alive }) => alive).length,
          },
          { title: 'Events behind', kind: 'number', cell: ({ lagEvents }) => formatDecimal(lagEvents) },
          {
            title: 'Lag',
            kind: 'number',
            cell: ({ lagEvents, lagSeconds }) => (lagEvents > 0 ? formatSeconds(lagSeconds) : EMPTY_VALUE),
          },
        ]}
      />
    </Card>
  );
}
