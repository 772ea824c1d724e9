import type { DaySpending } from '#api';
import { formatPercent, sumBy } from '#format';
import { useApiQuery } from '../api/api-hooks';
import { formatDecimal, formatWholeDollars, EMPTY_VALUE } from '../text/number-format';
import { formatShortDate } from '../text/time-format';
import { Card } from '../ui/card';
import { type Column, DataTable, TwoLines } from '../ui/data-table';
import type { ReportProps } from './report-props';

type Measure = keyof NonNullable<DaySpending['planned']>;

export function PenaltiesCard({ range }: ReportProps) {
  const { data } = useApiQuery('GET /sites/:siteId/reports/spending', { query: range });
  const days =
    data?.items.filter(({ planned, actual }) => actual && (planned ?? actual.waiting + actual.remotePenalty > 0)) ?? [];
  if (days.length === 0) return null;
  const createComparisonColumn = (
    title: string,
    key: Measure,
    format: (value: number) => string,
  ): Column<DaySpending> => ({
    title,
    kind: 'number',
    cell: ({ planned, actual }) => (
      <TwoLines under={planned && `${format(planned[key])} planned`}>
        {actual ? format(actual[key]) : EMPTY_VALUE}
      </TwoLines>
    ),
    total: format === formatWholeDollars && formatWholeDollars(sumBy(days, ({ actual }) => actual?.[key] ?? 0)),
  });
  return (
    <Card
      flush
      title="Planning penalties"
      about="To compare plans, Dragoman puts a dollar value on waiting and on phone and video sessions. These amounts are not paid and are not in the totals above."
    >
      <DataTable
        label="Planning penalties"
        rows={days.toReversed()}
        columns={[
          { title: 'Day', kind: 'unbroken', cell: ({ date }) => formatShortDate(date), total: 'Total' },
          createComparisonColumn('Waiting penalty', 'waiting', formatWholeDollars),
          createComparisonColumn('Phone and video penalty', 'remotePenalty', formatWholeDollars),
          createComparisonColumn(
            'Average confirmed wait',
            'meanWaitMinutes',
            (minutes) => `${formatDecimal(minutes)} min`,
          ),
          createComparisonColumn('Sent to phone or video', 'remoteShare', formatPercent),
        ]}
      />
    </Card>
  );
}
