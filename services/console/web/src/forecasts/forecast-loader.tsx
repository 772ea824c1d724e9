import { ChartLine, RefreshCw } from 'lucide-react';
import type { ComponentType } from 'react';
import type { Forecast } from '#api';
import { useApiMutation, useApiQuery } from '../api/api-hooks';
import { useSite } from '../shell/site-context';
import { capitalize } from '../text/labels';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { EmptyState } from '../ui/empty-state';
import { QueryView } from '../ui/query-view';
import { Notice } from '../ui/notice';

export function ForecastLoader({ date, View }: { date: string; View: ComponentType<{ forecast: Forecast }> }) {
  const { clock, status } = useSite();
  const queryState = useApiQuery(
    'GET /sites/:siteId/forecasts/:date',
    { params: { date } },
    { everyMs: (data) => (data?.forecast ? 15_000 : 3000) },
  );
  const refresh = useApiMutation(
    (api) => api.call('POST /sites/:siteId/forecasts/:date/refresh', { params: { date } }),
    {
      done: 'The forecast is being brought up to date.',
      toastsFailure: true,
    },
  );
  const renderRefreshButton = (label: string) =>
    date >= status.today && (
      <Button icon={RefreshCw} busy={refresh.isPending} onClick={() => refresh.mutate()}>
        {label}
      </Button>
    );
  return (
    <QueryView queryState={queryState}>
      {({ forecast }) =>
        forecast ? (
          <>
            {forecast.warnings.map((warning) => (
              <Notice key={warning} tone="warning">
                {capitalize(warning)}
              </Notice>
            ))}
            <View forecast={forecast} />
            <div className="spread">
              <p className="aside">Last updated {clock.formatDayAndTime(forecast.publishedAt)}</p>
              {renderRefreshButton('Update now')}
            </div>
          </>
        ) : (
          <Card>
            <EmptyState icon={ChartLine} title="No forecast for this day" action={renderRefreshButton('Forecast now')}>
              Dragoman forecasts the coming days automatically.
            </EmptyState>
          </Card>
        )
      }
    </QueryView>
  );
}
