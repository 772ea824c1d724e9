import { useState } from 'react';
import type { Invoice, InvoiceLine } from '#api';
import { formatDollars, pluralize, sumBy } from '#format';
import { useApi, useApiQuery } from '../api/api-hooks';
import { useSite } from '../shell/site-context';
import { formatMinutes, EMPTY_VALUE } from '../text/number-format';
import { describePriceParts } from '../text/pay-text';
import { formatShortDate } from '../text/time-format';
import { Button, DownloadLink } from '../ui/button';
import { Card } from '../ui/card';
import { type Column, DataTable, TwoLines } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { QueryView } from '../ui/query-view';
import { AdjustmentsCard } from './adjustments.card';
import type { ReportProps } from './report-props';

/** Longer invoices start collapsed, so that the next agency's total stays in view. */
const MAX_EXPANDED_LINES = 12;

type Amount = 'fixedCost' | 'surcharge' | 'extraCost' | 'callOutCost' | 'cancellationFee' | 'total';

export function InvoicesView({ range }: ReportProps) {
  return (
    <>
      <InvoiceList range={range} />
      <AdjustmentsCard range={range} />
    </>
  );
}

function InvoiceList({ range }: ReportProps) {
  const queryState = useApiQuery('GET /sites/:siteId/reports/invoices', { query: range });
  const csv = useApi().buildUrl('GET /sites/:siteId/reports/invoices.csv', { query: range });
  const perDiemCsv = useApi().buildUrl('GET /sites/:siteId/reports/per-diems.csv', { query: range });
  return (
    <QueryView queryState={queryState}>
      {({ items, perDiems, perDiemAdjustments }) =>
        items.length + perDiems.length + perDiemAdjustments.length === 0 ? (
          <Card>
            <EmptyState title="Nothing to invoice in this period" />
          </Card>
        ) : (
          <>
            <div className="spread">
              <p>These are the amounts that each agency should invoice through today, at the rates in its orders.</p>
              <DownloadLink href={csv}>Download CSV</DownloadLink>
            </div>
            {items.map((invoice) => (
              <InvoiceCard key={invoice.agencyId} {...invoice} />
            ))}
            {perDiems.length + perDiemAdjustments.length > 0 && (
              <>
                <div className="spread">
                  <p>The hospital pays its own per-diems directly, so they are not on any agency’s invoice.</p>
                  <DownloadLink href={perDiemCsv}>Download per-diems</DownloadLink>
                </div>
                <InvoiceCard
                  agencyName="Own per-diems"
                  total={sumBy(perDiems, ({ total }) => total) + sumBy(perDiemAdjustments, ({ amount }) => amount)}
                  adjustments={perDiemAdjustments}
                  lines={perDiems}
                />
              </>
            )}
          </>
        )
      }
    </QueryView>
  );
}

function InvoiceCard({ agencyName, total, lines, adjustments }: Omit<Invoice, 'agencyId'>) {
  const isLong = lines.length > MAX_EXPANDED_LINES;
  const [isExpanded, setExpanded] = useState(false);
  const about = `${pluralize(lines.length, 'line')} on ${pluralize(new Set(lines.map(({ date }) => date)).size, 'day')}`;
  const adjusted =
    adjustments.length > 0 ? `, and ${formatDollars(sumBy(adjustments, ({ amount }) => amount))} in adjustments` : '';
  const actions = (
    <>
      {isLong && (
        <Button
          variant="quiet"
          small
          about={`of ${agencyName}`}
          aria-expanded={isExpanded}
          onClick={() => setExpanded(!isExpanded)}
        >
          {isExpanded ? 'Hide' : 'Show'} the lines
        </Button>
      )}
      <strong className="figure-value">{formatDollars(total)}</strong>
    </>
  );
  return (
    <Card flush title={agencyName} about={about + adjusted} actions={actions}>
      {lines.length > 0 && (isExpanded || !isLong) && <InvoiceLines agencyName={agencyName} lines={lines} />}
    </Card>
  );
}

function InvoiceLines({ agencyName, lines }: Pick<Invoice, 'agencyName' | 'lines'>) {
  const { clock } = useSite();
  const createAmountColumn = (title: string, key: Amount): Column<InvoiceLine> => ({
    title,
    kind: 'number',
    cell: (line) => formatDollars(line[key]),
    total: formatDollars(sumBy(lines, (line) => line[key])),
  });
  const createOptionalColumn = (title: string, key: Amount) =>
    lines.some((line) => line[key] > 0) ? [createAmountColumn(title, key)] : [];
  const block: Column<InvoiceLine> = {
    title: 'Booked hours',
    kind: 'unbroken',
    cell: ({ shifts, perHour }) =>
      perHour === null ? (
        EMPTY_VALUE
      ) : (
        <TwoLines under={`${formatDollars(perHour, 'auto')} an hour`}>{clock.formatIntervals(shifts)}</TwoLines>
      ),
  };
  return (
    <DataTable
      label={`Invoice lines of ${agencyName}`}
      rows={lines}
      columns={[
        {
          title: 'Day',
          kind: 'unbroken',
          cell: ({ date, orderReference }) => (
            <TwoLines under={orderReference ?? 'No order'}>{formatShortDate(date)}</TwoLines>
          ),
          total: 'Total',
        },
        { title: 'Interpreter', cell: ({ interpreterName }) => interpreterName },
        ...(lines.some(({ perHour }) => perHour !== null) ? [block] : []),
        { title: 'Worked', kind: 'number', cell: ({ workedMinutes }) => formatMinutes(workedMinutes) },
        { title: 'Billed as extra', kind: 'number', cell: ({ extraMinutes }) => formatMinutes(extraMinutes) },
        createAmountColumn('Fee', 'fixedCost'),
        ...(lines.some(describePriceParts)
          ? [{ title: 'The fee includes', cell: (line: InvoiceLine) => describePriceParts(line) || EMPTY_VALUE }]
          : []),
        ...createOptionalColumn('Short notice', 'surcharge'),
        createAmountColumn('Extra time', 'extraCost'),
        ...createOptionalColumn('Call-outs', 'callOutCost'),
        ...createOptionalColumn('Cancellation', 'cancellationFee'),
        createAmountColumn('Total', 'total'),
      ]}
    />
  );
}
