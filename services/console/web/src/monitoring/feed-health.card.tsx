import { Link } from 'react-router';
import type { FeedHealth } from '#api';
import { pluralize } from '#format';
import { SeriesChart } from '../charts/series-chart';
import { useSite } from '../shell/site-context';
import { FEED_KINDS } from '../text/labels';
import { formatDecimal, EMPTY_VALUE, formatSeconds } from '../text/number-format';
import { formatTimeAgo } from '../text/time-format';
import { Card } from '../ui/card';
import { Facts } from '../ui/facts';
import { Notice } from '../ui/notice';
import { type Status, StatusBadge } from '../ui/status-badge';

const STATES: Record<FeedHealth['state'], Status> = {
  connected: ['good', 'Connected'],
  polling: ['good', 'Polling'],
  disconnected: ['warning', 'No connection'],
  failing: ['bad', 'Failing'],
  down: ['bad', 'Ingest is down'],
  disabled: ['neutral', 'Turned off'],
};

const formatMilliseconds = (value: number | null) => (value === null ? EMPTY_VALUE : `${formatDecimal(value, 0)} ms`);

export function FeedHealthCard({ feed, now }: { feed: FeedHealth; now: string }) {
  const { clock, getPagePath: pathTo } = useSite();
  const { lastHour, cursorAgeSeconds } = feed;
  const rejected = pathTo(`journal?status=rejected&feedId=${encodeURIComponent(feed.id)}`);
  const badges = (
    <>
      {feed.silent && <StatusBadge status={['bad', 'Unusually silent']} />}
      <StatusBadge status={STATES[feed.state]} />
    </>
  );
  return (
    <Card title={feed.name} about={`${FEED_KINDS[feed.kind]} feed · ${feed.id}`} actions={badges}>
      {feed.error && <Notice tone="bad">{feed.error}</Notice>}
      <Facts
        facts={{
          'Last message': feed.lastMessageAt ? formatTimeAgo(feed.lastMessageAt, now) : 'None yet',
          'Last hour': pluralize(lastHour.messages, 'message'),
          'Errors, last hour':
            lastHour.errors > 0 ? <Link to={rejected}>{pluralize(lastHour.errors, 'error')}</Link> : 'None',
          'Mean latency': formatMilliseconds(lastHour.meanLatencyMs),
          'Longest latency': formatMilliseconds(lastHour.longestLatencyMs),
          Connections: feed.kind === 'hl7' && feed.connections,
          'Cursor age':
            feed.kind === 'fhir' && (cursorAgeSeconds === null ? 'Not polled yet' : formatSeconds(cursorAgeSeconds)),
        }}
      />
      <SeriesChart
        label={`Messages an hour of ${feed.name}`}
        height={150}
        wholeNumbers
        rows={feed.hours}
        across={{ title: 'Hour', value: ({ from }) => clock.formatTime(from) }}
        format={(count) => formatDecimal(count)}
        series={[
          { name: 'Messages an hour', shape: 'bar', colour: 'main', value: ({ messages }) => messages },
          { name: 'Errors', shape: 'bar', colour: 'red', value: ({ errors }) => errors },
        ]}
      />
    </Card>
  );
}
