import { ChartLine } from 'lucide-react';
import type { DayScore } from '#api';
import { formatPercent, pluralize, sumBy } from '#format';
import { addDays } from '#time';
import { useApiQuery } from '../api/api-hooks';
import { SeriesChart } from '../charts/series-chart';
import { useForm } from '../forms/field';
import { formatDecimal } from '../text/number-format';
import { formatMonthAndDay } from '../text/time-format';
import { Card } from '../ui/card';
import { EmptyState } from '../ui/empty-state';
import { Figure, Figures } from '../ui/figures';
import { QueryView } from '../ui/query-view';
import { LanguageFilter } from './language-filter';

const DAYS_SHOWN = 56;

export function AccuracyView({ before }: { before: string }) {
  const queryState = useApiQuery('GET /sites/:siteId/forecast-scores', {
    query: { from: addDays(before, -DAYS_SHOWN), to: before },
  });
  const emptyState = (
    <Card>
      <EmptyState icon={ChartLine} title="Nothing to compare yet">
        Each day is compared with its forecast once it is over.
      </EmptyState>
    </Card>
  );
  return (
    <QueryView queryState={queryState}>
      {({ items }) => (items.length === 0 ? emptyState : <Scores scores={items} />)}
    </QueryView>
  );
}

function Scores({ scores }: { scores: DayScore[] }) {
  const language = useForm('');
  const codes = scores.flatMap(({ languages }) => Object.keys(languages));
  const days = scores.flatMap(({ date, total, languages }) => {
    const score = codes.includes(language.value) ? languages[language.value] : total;
    return score ? [{ date, ...score }] : [];
  });
  const daysWithinInterval = days.filter(
    ({ actualArrivals, interval90: [low, high] }) => low <= actualArrivals && actualArrivals <= high,
  ).length;
  const formatDailyMean = (getValue: (day: (typeof days)[number]) => number) =>
    formatDecimal(sumBy(days, getValue) / days.length);
  const backfilledDayCount = scores.filter(({ forecastVersion }) => forecastVersion === null).length;
  return (
    <>
      <Figures>
        <Figure label="Within the range" value={formatPercent(daysWithinInterval / days.length)}>
          {daysWithinInterval} of {pluralize(days.length, 'day')}; the aim is 90%
        </Figure>
        <Figure
          label="Typical error"
          value={formatDailyMean(({ actualArrivals, expectedArrivals }) => Math.abs(actualArrivals - expectedArrivals))}
        >
          Patients a day, too many or too few
        </Figure>
        <Figure label="Forecast" value={formatDailyMean(({ expectedArrivals }) => expectedArrivals)}>
          Patients a day
        </Figure>
        <Figure label="Actual" value={formatDailyMean(({ actualArrivals }) => actualArrivals)}>
          Patients a day
        </Figure>
      </Figures>
      <Card
        title="Forecast against actual"
        about="Emergency patients who needed an interpreter"
        actions={<LanguageFilter field={language} codes={codes} />}
      >
        <SeriesChart
          label="Forecast against actual"
          height={320}
          rows={days}
          across={{ title: 'Day', value: ({ date }) => formatMonthAndDay(date) }}
          format={(count) => formatDecimal(count)}
          series={[
            {
              name: 'Likely range (9 days in 10)',
              shape: 'band',
              colour: 'pale',
              value: ({ interval90 }) => interval90,
            },
            { name: 'Forecast', shape: 'dashed', colour: 'main', value: ({ expectedArrivals }) => expectedArrivals },
            { name: 'Actual', shape: 'line', colour: 'ink', value: ({ actualArrivals }) => actualArrivals },
          ]}
        />
        {backfilledDayCount > 0 && (
          <p className="aside">
            For {pluralize(backfilledDayCount, 'day')} the forecast was made afterwards, from earlier days only.
          </p>
        )}
      </Card>
    </>
  );
}
