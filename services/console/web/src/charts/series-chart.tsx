import { EMPTY_VALUE } from '../text/number-format';
import { DataTable } from '../ui/data-table';
import { createLazyComponent } from '../ui/lazy-component';
import type { Amount, SeriesStyle } from './series-plot';
import './chart.css';

export interface Series<Row> extends SeriesStyle {
  value: (row: Row) => Amount;
}

interface Props<Row> {
  label: string;
  rows: Row[];
  across: { title: string; value: (row: Row) => string };
  series: Series<Row>[];
  format: (value: number) => string;
  height?: number;
  wholeNumbers?: boolean;
}

// The chart library is larger than the rest of the console, so a page does not wait for it.
const SeriesPlot = createLazyComponent(() => import('./series-plot'));

/** A chart with its legend, and the same data as an accessible table. */
export function SeriesChart<Row>({ label, rows, across, series, format, height = 260, wholeNumbers }: Props<Row>) {
  const formatAmount = (amount: Amount) => (amount === null ? EMPTY_VALUE : [amount].flat().map(format).join(' to '));
  const points = rows.map((row) => ({
    across: across.value(row),
    ...Object.fromEntries(series.map(({ value }, index) => [`series${index}`, value(row)])),
  }));
  const columns = series.map(({ name, value }) => ({
    title: name,
    kind: 'number' as const,
    cell: (row: Row) => formatAmount(value(row)),
  }));
  return (
    <figure className="chart" aria-label={label}>
      <ul className="legend" aria-hidden>
        {series.map(({ name, shape, colour }) => (
          <li key={name}>
            <i className={`swatch swatch-${shape}`} style={{ color: `var(--chart-${colour})` }} />
            {name}
          </li>
        ))}
      </ul>
      <div aria-hidden style={{ minHeight: height }}>
        <SeriesPlot {...{ points, series, format, formatAmount, height, wholeNumbers }} />
      </div>
      <details>
        <summary>Show as a table</summary>
        <DataTable
          label={label}
          rows={rows}
          columns={[{ title: across.title, cell: across.value }, ...columns]}
          narrow={series.length < 4}
        />
      </details>
    </figure>
  );
}
