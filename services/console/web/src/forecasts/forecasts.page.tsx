import { Upload } from 'lucide-react';
import { useState } from 'react';
import { useSite } from '../shell/site-context';
import { formatLongDate } from '../text/time-format';
import { Button } from '../ui/button';
import { DateStepper, useDateParam } from '../ui/date-stepper';
import { Page } from '../ui/page';
import { Tabs } from '../ui/tabs';
import { AccuracyView } from './accuracy.view';
import { ArrivalsView } from './arrivals.view';
import { ForecastLoader } from './forecast-loader';
import { HistoryDialog } from './history.dialog';
import { LengthsView } from './lengths.view';
import { SensitivityView } from './sensitivity.view';

export default function ForecastsPage() {
  const choice = useDateParam(useSite().status.nextPlanDate);
  const { date } = choice;
  const [isImporting, setImporting] = useState(false);
  return (
    <Page
      title="Forecasts"
      about={`The plan for ${formatLongDate(date)} is based on this forecast.`}
      actions={
        <>
          <Button icon={Upload} onClick={() => setImporting(true)}>
            Import a log
          </Button>
          <DateStepper {...choice} />
        </>
      }
    >
      {isImporting && <HistoryDialog onClose={() => setImporting(false)} />}
      <Tabs
        views={[
          { id: 'arrivals', title: 'Arrivals', content: <ForecastLoader date={date} View={ArrivalsView} /> },
          { id: 'accuracy', title: 'Accuracy', content: <AccuracyView before={date} /> },
          { id: 'lengths', title: 'Session lengths', content: <ForecastLoader date={date} View={LengthsView} /> },
          { id: 'what-if', title: 'What if', content: <SensitivityView date={date} /> },
        ]}
      />
    </Page>
  );
}
