import type { Forecast } from '#api';
import { formatPercent, pluralize } from '#format';
import { formatMinuteOfDay } from '#time';
import { SeriesChart } from '../charts/series-chart';
import { useForm } from '../forms/field';
import { useSite } from '../shell/site-context';
import { formatDecimal } from '../text/number-format';
import { formatMonthAndDay } from '../text/time-format';
import { Card } from '../ui/card';
import { DataTable } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { Figure, Figures } from '../ui/figures';
import { LanguageFilter } from './language-filter';
import './forecasts.css';

const formatHour = (hour: number) => formatMinuteOfDay(60 * hour);

export function ArrivalsView({ forecast }: { forecast: Forecast }) {
  const { languages } = useSite();
  const language = useForm('');
  const { total, history } = forecast;
  const rows = Object.entries(forecast.languages)
    .map(([code, arrivals]) => ({ code, ...arrivals }))
    .sort((left, right) => right.expectedArrivals - left.expectedArrivals);
  const { hours } = rows.find(({ code }) => code === language.value) ?? total;
  const peak = Math.max(0.001, ...rows.flatMap((row) => row.hours.map(({ expectedArrivals }) => expectedArrivals)));
  return (
    <>
      <Figures>
        <Figure label="Emergency arrivals" value={formatDecimal(total.expectedArrivals)}>
          {total.interval90.join(' to ')} on 9 days in 10
        </Figure>
        <Figure label="Same-day bookings" value={formatDecimal(forecast.expectedSameDayBookings)}>
          In addition to those already booked
        </Figure>
        <Figure label="No-shows" value={formatPercent(forecast.noShowRate)}>
          Of outpatient appointments
        </Figure>
        <Figure label="Based on" value={pluralize(Math.round(history.observedDays), 'day')}>
          {forecast.fromPriors || !history.lastDate
            ? 'Of history, plus the starting assumptions in Settings'
            : `Of history, up to ${formatMonthAndDay(history.lastDate)}`}
        </Figure>
      </Figures>
      <Card
        title="Arrivals by hour"
        about="Emergency patients who need an interpreter"
        actions={<LanguageFilter field={language} codes={rows.map(({ code }) => code)} />}
      >
        <SeriesChart
          label="Arrivals by hour"
          rows={hours.map((count, hour) => ({ hour, ...count }))}
          across={{ title: 'Hour', value: ({ hour }) => formatHour(hour) }}
          format={(count) => formatDecimal(count, 2)}
          series={[
            {
              name: 'Likely range (9 days in 10)',
              shape: 'band',
              colour: 'pale',
              value: ({ interval90 }) => interval90,
            },
            { name: 'Expected', shape: 'bar', colour: 'main', value: ({ expectedArrivals }) => expectedArrivals },
          ]}
        />
      </Card>
      <Card flush title="Arrivals by language">
        <DataTable
          label="Arrivals by language"
          rows={rows}
          empty={
            <EmptyState title="No arrivals are expected">
              Connect a feed, import a log, or enter starting assumptions under Advanced in Settings.
            </EmptyState>
          }
          columns={[
            { title: 'Language', cell: ({ code }) => languages.getName(code) },
            { title: 'Expected', kind: 'number', cell: ({ expectedArrivals }) => expectedArrivals.toFixed(1) },
            { title: 'Likely range (9 days in 10)', kind: 'number', cell: ({ interval90 }) => interval90.join(' to ') },
            {
              title: 'Through the day',
              cell: (row) => (
                <HourStrip counts={row.hours.map(({ expectedArrivals }) => expectedArrivals)} peak={peak} />
              ),
            },
          ]}
        />
      </Card>
    </>
  );
}

function HourStrip({ counts, peak }: { counts: number[]; peak: number }) {
  return (
    <div className="hour-strip" role="img" aria-label={`Busiest at ${formatHour(counts.indexOf(Math.max(...counts)))}`}>
      {counts.map((count, hour) => (
        <i
          key={hour}
          title={`${formatHour(hour)}: ${formatDecimal(count, 2)}`}
          style={{ height: `${(100 * count) / peak}%` }}
        />
      ))}
    </div>
  );
}
