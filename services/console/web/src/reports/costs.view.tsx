import type { DayCost } from '#api';
import { formatDollars, pluralize, sumBy } from '#format';
import { useApi, useApiQuery } from '../api/api-hooks';
import { SeriesChart } from '../charts/series-chart';
import { useSite } from '../shell/site-context';
import { formatDecimal, formatWholeDollars, EMPTY_VALUE } from '../text/number-format';
import { formatMonthAndDay, formatShortDate } from '../text/time-format';
import { DownloadLink } from '../ui/button';
import { Card } from '../ui/card';
import { type Column, DataTable, TwoLines } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { Figure, Figures } from '../ui/figures';
import { QueryView } from '../ui/query-view';
import { PenaltiesCard } from './penalties.card';
import type { ReportProps } from './report-props';

export function CostsView({ range }: ReportProps) {
  const queryState = useApiQuery('GET /sites/:siteId/reports/costs', { query: range });
  const csv = useApi().buildUrl('GET /sites/:siteId/reports/costs.csv', { query: range });
  return (
    <QueryView queryState={queryState}>
      {({ items }) => {
        const days = items.filter(({ planned, actual, cash }) => planned ?? actual ?? cash.total !== 0);
        return days.length === 0 ? (
          <Card>
            <EmptyState title="No costs in this period">
              A day appears here once it is planned, has begun, or is in an imported log.
            </EmptyState>
          </Card>
        ) : (
          <>
            <Costs days={days} csv={csv} />
            <PenaltiesCard range={range} />
          </>
        );
      }}
    </QueryView>
  );
}

function describePlanComparison(days: DayCost[], today: string): string {
  // A day that is still going on has not run up its whole cost.
  const finished = days.filter(({ date, planned }) => planned && date < today);
  if (finished.length === 0) return 'No planned day is over yet.';
  const planned = formatWholeDollars(sumBy(finished, (day) => day.planned?.total ?? 0));
  const cash = formatWholeDollars(sumBy(finished, (day) => day.cash.total));
  return `${pluralize(finished.length, 'finished day')} with a plan came to ${cash}, against ${planned} planned. No plan covers calls outside the opening hours.`;
}

function Costs({ days, csv }: { days: DayCost[]; csv: string }) {
  const { today } = useSite().status;
  const formatCash = (basis: keyof DayCost['cash']) => formatDollars(sumBy(days, ({ cash }) => cash[basis]));
  const createAmountColumn = (title: string, getAmount: (day: DayCost) => number | undefined): Column<DayCost> => ({
    title,
    kind: 'number',
    cell: (day) => {
      const amount = getAmount(day);
      return amount === undefined ? EMPTY_VALUE : formatDollars(amount);
    },
    total: formatDollars(sumBy(days, (day) => getAmount(day) ?? 0)),
  });
  const createCountColumn = (title: string, key: 'hires' | 'served' | 'unconfirmed' | 'unserved'): Column<DayCost> => ({
    title,
    kind: 'number',
    cell: (day) => day[key],
    total: formatDecimal(sumBy(days, (day) => day[key])),
  });
  const unpricedCount = sumBy(days, ({ unpriced }) => unpriced);
  return (
    <>
      <Figures>
        <Figure label="Cash total" value={formatCash('total')}>
          Excludes salaries{unpricedCount > 0 && ` and ${pluralize(unpricedCount, 'logged session')} with no charge`}
        </Figure>
        <Figure label="Billed" value={formatCash('billed')}>
          Charges in imported logs and bills
        </Figure>
        <Figure label="Owed" value={formatCash('owed')}>
          Orders and confirmed work, at agreed rates
        </Figure>
        <Figure label="Estimated" value={formatCash('estimated')}>
          Unconfirmed work and unbilled calls, at list prices
        </Figure>
      </Figures>
      <Card title="Cash against the plan" about={describePlanComparison(days, today)}>
        <SeriesChart
          label="Cash against the plan"
          rows={days}
          across={{ title: 'Day', value: ({ date }) => formatMonthAndDay(date) }}
          format={formatWholeDollars}
          series={[
            { name: 'Billed', shape: 'stacked', colour: 'main', value: ({ cash }) => cash.billed },
            { name: 'Owed', shape: 'stacked', colour: 'blue', value: ({ cash }) => cash.owed },
            { name: 'Estimated', shape: 'stacked', colour: 'grey', value: ({ cash }) => cash.estimated },
            { name: 'Planned', shape: 'dashed', colour: 'ink', value: ({ planned }) => planned?.total ?? null },
          ]}
        />
      </Card>
      <Card
        flush
        title="Cash by day"
        about="The CSV file also splits each day into fees, extra time, overtime, and phone and video."
        actions={<DownloadLink href={csv}>Download CSV</DownloadLink>}
      >
        <DataTable
          label="Cash by day"
          rows={days.toReversed()}
          columns={[
            {
              title: 'Day',
              kind: 'unbroken',
              cell: ({ date }) => <TwoLines under={date === today && 'So far'}>{formatShortDate(date)}</TwoLines>,
              total: 'Total',
            },
            createAmountColumn('Billed', ({ cash }) => cash.billed),
            createAmountColumn('Owed', ({ cash }) => cash.owed),
            createAmountColumn('Estimated', ({ cash }) => cash.estimated),
            createAmountColumn('Cash total', ({ cash }) => cash.total),
            createAmountColumn('Planned', ({ planned }) => planned?.total),
            createCountColumn('Booked shifts', 'hires'),
            createCountColumn('Served', 'served'),
            createCountColumn('Unconfirmed', 'unconfirmed'),
            createCountColumn('Not served', 'unserved'),
          ]}
        />
      </Card>
    </>
  );
}
