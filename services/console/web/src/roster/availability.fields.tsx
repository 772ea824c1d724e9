import type { Interpreter } from '#api';
import { ToggledFields } from '../forms/choice.fields';
import { type Field, withBlankAsNull, withNaNAsNull } from '../forms/field';
import { FieldGroup } from '../forms/field-group';
import { HoursFields, NumberField, TextField } from '../forms/input.fields';
import { RowsField } from '../forms/rows-field';
import { useSite } from '../shell/site-context';
import { getKeys, WEEKDAYS } from '../text/labels';
import './roster.css';

type Week = NonNullable<Interpreter['weeklyHours']>;

const OFFICE_HOURS = { from: '08:00', to: '16:00' };
const NIGHT_HOURS = { from: '19:00', to: '07:00' };
const ON_CALL = { weeklyHours: null, callOutFee: 0, perHour: null, minimumMinutes: 120, noticeMinutes: 30 };
const WORKING_WEEK = Object.fromEntries(
  getKeys(WEEKDAYS)
    .slice(0, 5)
    .map((weekday) => [weekday, [OFFICE_HOURS]]),
);

export function AvailabilityFields({ form }: { form: Field<Interpreter> }) {
  const { today } = useSite().status;
  return (
    <>
      <FieldGroup
        legend="Weekly hours"
        hint="Without set hours, they can work whenever the site is open. Hours such as 23:00 to 07:30 run into the next day."
      >
        <ToggledFields field={form.getChild('weeklyHours')} label="Works set hours" off={null} initial={WORKING_WEEK}>
          {(week) => <WeekFields week={week} blank={OFFICE_HOURS} />}
        </ToggledFields>
        <ToggledFields
          field={form.getChild('lunch')}
          label="Takes a lunch break"
          off={null}
          initial={{ at: null, minutes: 30 }}
        >
          {(lunch) => (
            <>
              <TextField
                field={withBlankAsNull(lunch.getChild('at'))}
                type="time"
                label="Lunch at"
                hint="Leave this blank for the middle of the shift."
              />
              <NumberField field={lunch.getChild('minutes')} label="Lunch lasts" unit="minutes" />
            </>
          )}
        </ToggledFields>
      </FieldGroup>
      <FieldGroup legend="On call">
        <ToggledFields
          field={form.getChild('onCall')}
          label="Can be called out when nobody else can come"
          off={null}
          initial={ON_CALL}
        >
          {(onCall) => (
            <>
              <NumberField field={onCall.getChild('callOutFee')} label="Fee for a call-out" unit="$" />
              <NumberField
                field={withNaNAsNull(onCall.getChild('perHour'))}
                label="Rate when called out"
                unit="$ an hour"
                optional
              />
              <NumberField field={onCall.getChild('minimumMinutes')} label="Paid for at least" unit="minutes" />
              <NumberField field={onCall.getChild('noticeMinutes')} label="On site within" unit="minutes" />
              <ToggledFields field={onCall.getChild('weeklyHours')} label="Only at set hours" off={null} initial={{}}>
                {(week) => <WeekFields week={week} blank={NIGHT_HOURS} />}
              </ToggledFields>
            </>
          )}
        </ToggledFields>
      </FieldGroup>
      <FieldGroup legend="Time off" path="timeOff">
        <RowsField field={form.getChild('timeOff')} noun="time off" blank={{ from: today, to: today }}>
          {(days) => (
            <>
              <TextField field={days.getChild('from')} type="date" label="First day" />
              <TextField field={days.getChild('to')} type="date" label="Last day" />
            </>
          )}
        </RowsField>
      </FieldGroup>
    </>
  );
}

function WeekFields({ week, blank }: { week: Field<Week>; blank: typeof OFFICE_HOURS }) {
  return getKeys(WEEKDAYS).map((weekday) => (
    <div key={weekday} className="weekday whole-row" role="group" aria-label={WEEKDAYS[weekday]}>
      <span>{WEEKDAYS[weekday]}</span>
      <RowsField
        field={week.getChild(weekday).convert(week.value[weekday] ?? [], (hours) => hours)}
        noun="hours"
        blank={blank}
      >
        {(hours) => <HoursFields field={hours} hiddenLabel />}
      </RowsField>
    </div>
  ));
}
