import { formatMinuteOfDay } from '#time';
import { useApiQuery } from '../api/api-hooks';
import { SeriesChart } from '../charts/series-chart';
import { SelectField } from '../forms/choice.fields';
import { useForm } from '../forms/field';
import { useSite } from '../shell/site-context';
import { formatDecimal } from '../text/number-format';
import { Card } from '../ui/card';

const HOURS = Array.from({ length: 24 }, (_, hour) => hour);

export function DemandCard({ date, planId }: { date: string; planId: string }) {
  const { languages } = useSite();
  const language = useForm('');
  const queryState = useApiQuery('GET /sites/:siteId/evenings/:date/hours', { params: { date } }, { version: planId });
  const loads = queryState.data?.items ?? [];
  const load = loads.find((languageLoad) => (languageLoad.language ?? '') === language.value);
  if (!load) return null;
  const { booked, unforeseen, staff, hired } = load;
  const used = HOURS.filter((hour) => booked[hour] + unforeseen[hour] + staff[hour] + hired[hour] > 0);
  const options = loads
    .flatMap((languageLoad) =>
      languageLoad.language === null
        ? []
        : [[languageLoad.language, languages.getName(languageLoad.language)] as const],
    )
    .sort(([, left], [, right]) => left.localeCompare(right));
  return (
    <Card
      title="Interpreters and demand, by hour"
      actions={
        <SelectField field={language} label="Show language" options={[['', 'All languages'], ...options]} hiddenLabel />
      }
    >
      <SeriesChart
        label="Interpreters and demand, by hour"
        height={190}
        rows={HOURS.slice(used.at(0), (used.at(-1) ?? 23) + 1)}
        across={{ title: 'Hour', value: (hour) => formatMinuteOfDay(60 * hour) }}
        format={(people) => formatDecimal(people)}
        wholeNumbers
        series={[
          { name: 'Staff', shape: 'stacked', colour: 'grey', value: (hour) => staff[hour] },
          { name: 'Per-diem and agency', shape: 'stacked', colour: 'main', value: (hour) => hired[hour] },
          { name: 'Needed for appointments', shape: 'dashed', colour: 'warm', value: (hour) => booked[hour] },
          { name: 'Needed in total', shape: 'line', colour: 'ink', value: (hour) => booked[hour] + unforeseen[hour] },
        ]}
      />
    </Card>
  );
}
