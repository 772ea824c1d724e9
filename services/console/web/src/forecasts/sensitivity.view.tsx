import { SlidersHorizontal } from 'lucide-react';
import { Link } from 'react-router';
import type { Sensitivity } from '#api';
import { formatPercent } from '#format';
import { useApiMutation, useApiQuery } from '../api/api-hooks';
import { type Series, SeriesChart } from '../charts/series-chart';
import { useSite } from '../shell/site-context';
import { COST_PARTS, getKeys } from '../text/labels';
import { formatDecimal, formatWholeDollars, EMPTY_VALUE } from '../text/number-format';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { DataTable, TwoLines } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { QueryView } from '../ui/query-view';
import { Notice } from '../ui/notice';

type Sweep = Sensitivity['sweeps'][number];
type Point = Sweep['points'][number];

const COLOURS = { fixed: 'main', extraTime: 'blue', overtime: 'violet', remote: 'grey', waiting: 'warm' } as const;
const COST_SERIES = getKeys(COST_PARTS).map((part): Series<Point> => ({
  name: COST_PARTS[part],
  shape: 'stacked',
  colour: COLOURS[part],
  value: ({ parts }) => parts[part],
}));

export function SensitivityView({ date }: { date: string }) {
  const { getPagePath: pathTo } = useSite();
  const queryState = useApiQuery('GET /sites/:siteId/evenings/:date', { params: { date } });
  const action = (
    <Link className="button plain" to={pathTo(`tomorrow?date=${date}`)}>
      Go to the plan
    </Link>
  );
  const noPlan = (
    <Card>
      <EmptyState icon={SlidersHorizontal} title="This day has no plan yet" action={action}>
        These charts show how a plan would change if rates or demand rose.
      </EmptyState>
    </Card>
  );
  return <QueryView queryState={queryState}>{({ plan }) => (plan ? <Sweeps planId={plan.id} /> : noPlan)}</QueryView>;
}

function Sweeps({ planId }: { planId: string }) {
  const params = { planId };
  const queryState = useApiQuery(
    'GET /sites/:siteId/plans/:planId/sensitivity',
    { params },
    { everyMs: (data) => (data?.status === 'queued' ? 1500 : 30_000) },
  );
  const start = useApiMutation((api) => api.call('POST /sites/:siteId/plans/:planId/sensitivity', { params }), {
    toastsFailure: true,
  });
  return (
    <QueryView queryState={queryState}>
      {({ status, failure, sweeps }) => {
        if (status === 'done') {
          return (
            <>
              <p className="aside">
                These figures are quick estimates, so “As now” can differ from the plan. Use them to see the trend.
              </p>
              {sweeps.map((sweep) => (
                <SweepCard key={sweep.title} {...sweep} />
              ))}
            </>
          );
        }
        const isWorking = status === 'queued' || start.isPending;
        return (
          <Card>
            {failure && (
              <Notice tone="bad" title="The last attempt failed">
                {failure}
              </Notice>
            )}
            <EmptyState
              icon={SlidersHorizontal}
              title="What if rates or demand rose?"
              action={
                <Button variant="primary" busy={isWorking} onClick={() => start.mutate()}>
                  {isWorking ? 'Calculating…' : 'Calculate'}
                </Button>
              }
            >
              Dragoman plans the day again with higher rates, a higher penalty for waiting and more emergencies. It can
              take a few minutes, and changes no order.
            </EmptyState>
          </Card>
        );
      }}
    </QueryView>
  );
}

function SweepCard({ title, points }: Sweep) {
  const { languages } = useSite();
  const describeHires = ({ hiresByLanguage }: Point) =>
    Object.entries(hiresByLanguage)
      .filter(([, count]) => count > 0)
      .map(([codes, count]) => `${count} ${codes.split('+').map(languages.getName).join('/')}`)
      .join(', ');
  return (
    <Card title={title} about="See how the expected cost and the shifts to book change as this rises.">
      <div className="halves">
        <SeriesChart
          height={300}
          label={`Cost by ${title}`}
          rows={points}
          across={{ title, value: ({ label }) => label }}
          format={formatWholeDollars}
          series={COST_SERIES}
        />
        <DataTable
          narrow
          label={`Booked shifts by ${title}`}
          rows={points}
          columns={[
            { title: 'Change', kind: 'unbroken', cell: ({ label }) => label },
            {
              title: 'Booked shifts',
              cell: (point) => <TwoLines under={describeHires(point)}>{point.hires}</TwoLines>,
            },
            { title: 'Wait', kind: 'number', cell: ({ meanWaitMinutes }) => `${formatDecimal(meanWaitMinutes)} min` },
            {
              title: 'ED served',
              kind: 'number',
              cell: ({ emergenciesServed }) =>
                emergenciesServed === null ? EMPTY_VALUE : formatPercent(emergenciesServed),
            },
          ]}
        />
      </div>
    </Card>
  );
}
