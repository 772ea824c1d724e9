import type { Site } from '#api';
import { CheckField, SelectField } from '../forms/choice.fields';
import { toEndTimeField, type Field } from '../forms/field';
import { FieldGroup } from '../forms/field-group';
import { TextField } from '../forms/input.fields';
import { RowsField } from '../forms/rows-field';
import { getKeys, WEEKDAYS, ZONE_OPTIONS } from '../text/labels';
import { Card } from '../ui/card';

const ALL_DAY = { start: '00:00', end: '24:00' };
const DAYTIME = { start: '08:00', end: '16:00' };

export function HoursCard({ form }: { form: Field<Site> }) {
  const settings = form.getChild('settings');
  const [horizon, closed] = [settings.getChild('horizon'), settings.getChild('closedWeekdays')];
  const isAlwaysOpen = horizon.convert(
    horizon.value.start === ALL_DAY.start && horizon.value.end === ALL_DAY.end,
    (isOn) => ({
      ...horizon.value,
      ...(isOn ? ALL_DAY : DAYTIME),
    }),
  );
  return (
    <Card title="Site and hours">
      <div className="field-grid">
        <TextField field={form.getChild('name')} label="Site name" />
        <SelectField field={form.getChild('timeZone')} label="Time zone" options={ZONE_OPTIONS} />
      </div>
      <FieldGroup legend="Opening hours" hint="Enter the hours when interpreters work on site." path={horizon.path}>
        <div className="whole-row">
          <CheckField field={isAlwaysOpen} label="Open 24 hours" />
        </div>
        {!isAlwaysOpen.value && (
          <>
            <TextField field={horizon.getChild('start')} type="time" label="Opens" />
            <TextField field={toEndTimeField(horizon.getChild('end'))} type="time" label="Closes" />
          </>
        )}
      </FieldGroup>
      <FieldGroup legend="Open days" path={closed.path}>
        <div className="actions choices whole-row">
          {getKeys(WEEKDAYS).map((weekday) => (
            <CheckField
              key={weekday}
              label={WEEKDAYS[weekday]}
              field={closed.convert(!closed.value.includes(weekday), (isOpen) =>
                isOpen ? closed.value.filter((closedWeekday) => closedWeekday !== weekday) : [...closed.value, weekday],
              )}
            />
          ))}
        </div>
        <RowsField field={settings.getChild('closedDates')} noun="closed date" blank="">
          {(date) => <TextField field={date} type="date" label="Closed on" />}
        </RowsField>
      </FieldGroup>
      <FieldGroup legend="Holidays" hint="Agencies, per-diems and vendors are paid their holiday rates on these dates.">
        <RowsField
          field={settings.getChild('holidays').convert(settings.value.holidays ?? [], (dates) => dates)}
          noun="holiday"
          blank=""
        >
          {(date) => <TextField field={date} type="date" label="Holiday" />}
        </RowsField>
      </FieldGroup>
    </Card>
  );
}
