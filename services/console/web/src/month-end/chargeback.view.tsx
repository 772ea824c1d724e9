import type { MonthEnd } from '#api';
import { formatDollars, sumBy } from '#format';
import { formatMonth } from '#time';
import { useApi } from '../api/api-hooks';
import { EMPTY_VALUE } from '../text/number-format';
import { DownloadLink } from '../ui/button';
import { Card } from '../ui/card';
import { type Column, DataTable } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { Figure, Figures } from '../ui/figures';

type ChargebackRow = MonthEnd['chargeback']['rows'][number];

const formatCount = (count: number) => count.toLocaleString('en-US');

function createColumns(rows: ChargebackRow[]): Column<ChargebackRow>[] {
  const createSumColumn = (
    title: string,
    key: Exclude<keyof ChargebackRow, 'costCenter' | 'facility'>,
    format: (value: number) => string = formatDollars,
  ): Column<ChargebackRow> => ({
    title,
    kind: 'number',
    cell: (row) => format(row[key]),
    total: format(sumBy(rows, (row) => row[key])),
  });
  return [
    { title: 'Cost center', cell: ({ costCenter }) => costCenter ?? 'No cost center', total: 'Total' },
    { title: 'Facility', cell: ({ facility }) => facility ?? EMPTY_VALUE },
    createSumColumn('Sessions', 'sessions', formatCount),
    createSumColumn('Minutes', 'minutes', formatCount),
    createSumColumn('Direct', 'direct'),
    createSumColumn('Unused time and fees', 'shared'),
    createSumColumn('Total', 'total'),
  ];
}

export function ChargebackView({ monthEnd: { month, chargeback, adjustments } }: { monthEnd: MonthEnd }) {
  const csvUrl = useApi().buildUrl('GET /sites/:siteId/months/:month/chargeback.csv', { params: { month } });
  const { rows, byPayee } = chargeback;
  return (
    <>
      <Figures>
        <Figure label="Agencies" value={formatDollars(byPayee.agency)} />
        <Figure label="Phone and video" value={formatDollars(byPayee.vendor)} />
        <Figure label="Own per-diems" value={formatDollars(byPayee['per-diem'])} />
        <Figure label="Staff, beyond salaries" value={formatDollars(byPayee.staff)} />
      </Figures>
      <Card
        flush
        title="By cost center and facility"
        about="Unused booked time is split in proportion to each cost center’s in-person minutes. Vendors’ fees are split by its phone and video minutes."
        actions={<DownloadLink href={csvUrl}>Download CSV</DownloadLink>}
      >
        <DataTable
          label="Chargeback"
          rows={rows}
          columns={createColumns(rows)}
          empty={<EmptyState title="Nothing is billed or owed in this month" />}
        />
      </Card>
      {adjustments.chargeback.length > 0 && (
        <Card flush title="Adjustments" about="These amounts changed after their month was closed.">
          <DataTable
            label="Chargeback adjustments"
            rows={adjustments.chargeback}
            columns={[
              ...createColumns(adjustments.chargeback),
              { title: 'Corrects', cell: (row) => formatMonth(row.month) },
            ]}
          />
        </Card>
      )}
    </>
  );
}
