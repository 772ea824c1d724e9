import type { SiteSettings } from '#api';
import { CheckField } from '../forms/choice.fields';
import { type Field, normalizePhone, toEndTimeField } from '../forms/field';
import { TextField } from '../forms/input.fields';
import { RowsField } from '../forms/rows-field';
import { getKeys, WEEKDAYS } from '../text/labels';

export function OnCallFields({ field }: { field: Field<SiteSettings['it']['onCall']> }) {
  const blank = { phone: '', weekdays: getKeys(WEEKDAYS), from: '00:00', to: '24:00' };
  return (
    <RowsField field={field} noun="on-call number" blank={blank}>
      {(period) => {
        const [phone, weekdays] = [period.getChild('phone'), period.getChild('weekdays')];
        return (
          <div className="field-grid field-row-block">
            <TextField
              field={phone.convert(phone.value, (text) => normalizePhone(text) ?? '')}
              type="tel"
              label="Text alerts to"
              placeholder="+16125550100"
            />
            <TextField field={period.getChild('from')} type="time" label="On call from" />
            <TextField field={toEndTimeField(period.getChild('to'))} type="time" label="On call until" />
            <div className="actions choices whole-row">
              {getKeys(WEEKDAYS).map((weekday) => (
                <CheckField
                  key={weekday}
                  label={WEEKDAYS[weekday]}
                  field={weekdays.convert(weekdays.value.includes(weekday), (isOnCall) =>
                    isOnCall ? [...weekdays.value, weekday] : weekdays.value.filter((other) => other !== weekday),
                  )}
                />
              ))}
            </div>
          </div>
        );
      }}
    </RowsField>
  );
}
