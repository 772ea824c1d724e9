import type { Forecast, LengthFit } from '#api';
import { formatPercent, pluralize } from '#format';
import { SeriesChart } from '../charts/series-chart';
import { useSite } from '../shell/site-context';
import { DISTRIBUTIONS, VISIT_CLASSES } from '../text/labels';
import { formatDecimal, formatMinutes } from '../text/number-format';
import { Card } from '../ui/card';
import { EmptyState } from '../ui/empty-state';

function describeDistribution(minutes: LengthFit['minutes']): string {
  if (minutes.distribution === 'uniform') return `From ${formatMinutes(minutes.min)} to ${formatMinutes(minutes.max)}`;
  return `${formatMinutes(minutes.mean)} on average, give or take ${formatMinutes(minutes.sd)}`;
}

export function LengthsView({ forecast }: { forecast: Forecast }) {
  const fits = forecast.lengths.filter(({ histogram }) => histogram.length > 0);
  if (fits.length === 0)
    return (
      <Card>
        <EmptyState title="Too few sessions so far">
          Until there are more, plans use the session lengths under Advanced in Settings.
        </EmptyState>
      </Card>
    );
  return (
    <div className="halves">
      {fits.map((fit) => (
        <FitCard key={[fit.class, fit.language, fit.bookedMinutes].join()} fit={fit} />
      ))}
    </div>
  );
}

function FitCard({ fit }: { fit: LengthFit }) {
  const { languages } = useSite();
  const title = [
    VISIT_CLASSES[fit.class],
    fit.language ? languages.getName(fit.language) : 'all languages',
    fit.bookedMinutes && `booked for ${formatMinutes(fit.bookedMinutes)}`,
  ]
    .filter(Boolean)
    .join(', ');
  const leftOut = fit.outliers > 0 ? `, ${fit.outliers} left out as implausible` : '';
  return (
    <Card
      title={title}
      about={`${describeDistribution(fit.minutes)} · ${pluralize(fit.sessions, 'session')}${leftOut}`}
    >
      <SeriesChart
        label={title}
        height={190}
        rows={fit.histogram}
        across={{ title: 'Length', value: ({ from, to }) => `${formatDecimal(from, 0)}–${formatDecimal(to, 0)} min` }}
        format={(share) => formatPercent(share, 1)}
        series={[
          { name: 'Share of sessions', shape: 'bar', colour: 'pale', value: ({ observed }) => observed },
          {
            name: `Fitted curve (${DISTRIBUTIONS[fit.minutes.distribution].toLowerCase()})`,
            shape: 'line',
            colour: 'main',
            value: ({ fitted }) => fitted,
          },
        ]}
      />
    </Card>
  );
}
