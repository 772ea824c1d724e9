import type { ReactNode } from 'react';
import type { Agency } from '#api';
import { ToggledFields } from './choice.fields';
import type { Field } from './field';
import { FieldGroup } from './field-group';
import { HoursFields, NumberField, TextField } from './input.fields';
import { RowsField } from './rows-field';

type Supplements = Pick<Agency, 'premiums' | 'travelPay'>;
type Premium = { percent: number; amount: number };

const NO_PREMIUM = { percent: 0, amount: 0 };

/** A blank leaves the value that is in force. */
export function ChangedNumberField({
  field,
  ...rest
}: {
  field: Field<number | undefined>;
  label: string;
  unit: string;
}) {
  const blankable = field.convert(field.value ?? NaN, (value) => (Number.isNaN(value) ? undefined : value));
  return <NumberField field={blankable} optional {...rest} />;
}

export function PremiumFields({ field, unit }: { field: Field<Supplements['premiums']>; unit: string }) {
  const premiums = field.convert(field.value ?? {}, (next) => (Object.values(next).some(Boolean) ? next : undefined));
  const renderAmounts = (name: string, percent: Field<Premium['percent']>, amount: Field<Premium['amount']>) => (
    <>
      <NumberField field={percent} label={`${name} premium, as a percentage`} unit="% more" />
      <NumberField field={amount} label={`${name} premium, as an amount`} unit={`${unit} more`} />
    </>
  );
  return (
    <>
      <ToggledFields
        field={premiums.getChild('evening')}
        label="Costs more in the evening and at night"
        off={undefined}
        initial={{ from: '18:00', to: '07:00', ...NO_PREMIUM }}
      >
        {(evening) => (
          <>
            <HoursFields
              field={evening.convert<{ from: string; to: string }>(evening.value, (hours) => ({
                ...evening.value,
                ...hours,
              }))}
            />
            {renderAmounts('Evening', evening.getChild('percent'), evening.getChild('amount'))}
          </>
        )}
      </ToggledFields>
      <ToggledFields
        field={premiums.getChild('weekend')}
        label="Costs more on Saturday and Sunday"
        off={undefined}
        initial={NO_PREMIUM}
      >
        {(weekend) => renderAmounts('Weekend', weekend.getChild('percent'), weekend.getChild('amount'))}
      </ToggledFields>
      <ToggledFields
        field={premiums.getChild('holiday')}
        label="Costs more on the holidays listed in Settings"
        off={undefined}
        initial={NO_PREMIUM}
      >
        {(holiday) => renderAmounts('Holiday', holiday.getChild('percent'), holiday.getChild('amount'))}
      </ToggledFields>
    </>
  );
}

export function SupplementFields({ premiums, travelPay }: { [Key in keyof Supplements]-?: Field<Supplements[Key]> }) {
  return (
    <>
      <PremiumFields field={premiums} unit="$ an hour" />
      <ToggledFields
        field={travelPay}
        label="Is paid for travel"
        off={undefined}
        initial={{ minutes: 0, miles: 0, perMile: 0 }}
      >
        {(travel) => (
          <>
            <NumberField field={travel.getChild('minutes')} label="Travel time" unit="minutes a booking" />
            <NumberField field={travel.getChild('miles')} label="Distance" unit="miles a booking" />
            <NumberField field={travel.getChild('perMile')} label="Mileage rate" unit="$ a mile" />
          </>
        )}
      </ToggledFields>
    </>
  );
}

interface RateChangesProps<Change> {
  field: Field<Change[] | undefined>;
  legend?: string;
  blank: NoInfer<Change>;
  children: (change: Field<Change>) => ReactNode;
}

export function RateChangeFields<Change extends { startsOn: string }>({
  field,
  legend = 'Rate changes',
  blank,
  children,
}: RateChangesProps<Change>) {
  const changes = field.convert(field.value ?? [], (next) => (next.length > 0 ? next : undefined));
  return (
    <div className="whole-row">
      <FieldGroup
        legend={legend}
        hint="Anything that you leave blank or unchecked does not change. Orders already placed keep their rates."
        path={field.path}
      >
        <RowsField field={changes} noun="rate change" blank={blank}>
          {(change) => (
            <div className="field-grid field-row-block">
              <TextField
                field={change
                  .convert(change.value.startsOn, (startsOn) => ({ ...change.value, startsOn }))
                  .withPath(`${change.path}.startsOn`)}
                type="date"
                label="Starts on"
              />
              {children(change)}
            </div>
          )}
        </RowsField>
      </FieldGroup>
    </div>
  );
}
