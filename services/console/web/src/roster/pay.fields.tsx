import type { Agency, Interpreter } from '#api';
import { SelectField } from '../forms/choice.fields';
import { Field, withBlankAsNull, withNaNAsNull } from '../forms/field';
import { FieldGroup } from '../forms/field-group';
import { NumberField } from '../forms/input.fields';
import { EMPLOYMENTS } from '../text/labels';
import { PartTimerRateFields } from './rate-schedules.fields';

export const STAFF_TERMS = {
  employment: 'full-time',
  perHour: null,
  regularMinutes: 480,
  overtimePerHour: NaN,
} as const;
const FLAT_FEE = { perHour: null, callOutFee: null, fixedCost: NaN, includedMinutes: 120, extraPerHour: NaN } as const;
const HOURLY = {
  perHour: NaN,
  minimumMinutes: 120,
  fixedCost: null,
  includedMinutes: null,
  extraPerHour: null,
} as const;
const PART_TIME_TERMS = {
  employment: 'part-time',
  agencyId: 'agency',
  ...FLAT_FEE,
  minimumMinutes: null,
  billingIncrementMinutes: null,
  maxWeeklyHours: null,
} as const;

const RATE_SCHEDULE_KEYS = ['premiums', 'travelPay', 'rateChanges'];

function withOtherEmployment(person: Interpreter, agencyId: string): Interpreter {
  const common = Object.entries(person).filter(
    ([key]) => !(key in STAFF_TERMS || key in PART_TIME_TERMS || RATE_SCHEDULE_KEYS.includes(key)),
  );
  const terms = person.employment === 'full-time' ? { ...PART_TIME_TERMS, agencyId } : STAFF_TERMS;
  return { ...Object.fromEntries(common), ...terms } as Interpreter;
}

function withPayBasis(person: Interpreter, basis: 'clock' | 'session'): Interpreter {
  if (person.employment === 'part-time') return { ...person, ...(basis === 'clock' ? HOURLY : FLAT_FEE) };
  return basis === 'clock'
    ? { ...person, perHour: NaN, regularMinutes: null }
    : { ...person, perHour: null, regularMinutes: STAFF_TERMS.regularMinutes };
}

/** Maps a blank to NaN, because null means that pay is not hourly. */
const toHourlyRateField = (field: Field<number | null>) => field.convert(field.value ?? NaN, (rate) => rate);

export function PayFields({ form, agencies }: { form: Field<Interpreter>; agencies: Agency[] }) {
  const person = form.value;
  const employment = new Field(
    person.employment,
    () => form.set(withOtherEmployment(person, agencies.at(0)?.id ?? '')),
    'employment',
  );
  const basis = new Field<'clock' | 'session'>(person.perHour === null ? 'session' : 'clock', (next) =>
    form.set(withPayBasis(person, next)),
  );
  const bySession = person.employment === 'full-time' ? 'For time in session' : 'A fee for the day';
  return (
    <FieldGroup legend="Pay">
      <SelectField field={employment} label="Employment" options={EMPLOYMENTS} />
      <SelectField field={basis} label="Paid" options={{ clock: 'By the hour', session: bySession }} />
      {person.perHour !== null && (
        <NumberField field={toHourlyRateField(form.getChild('perHour'))} label="Hourly rate" unit="$ an hour" />
      )}
      {person.employment === 'full-time' ? (
        <StaffPay form={form.narrow(person)} />
      ) : (
        <PartTimePay form={form.narrow(person)} agencies={agencies} />
      )}
    </FieldGroup>
  );
}

function StaffPay({ form }: { form: Field<Extract<Interpreter, { employment: 'full-time' }>> }) {
  return (
    <>
      {form.value.perHour === null && (
        <NumberField field={withNaNAsNull(form.getChild('regularMinutes'))} label="Regular time" unit="minutes a day" />
      )}
      <NumberField field={form.getChild('overtimePerHour')} label="Overtime rate" unit="$ an hour" />
    </>
  );
}

function PartTimePay({
  form,
  agencies,
}: {
  form: Field<Extract<Interpreter, { employment: 'part-time' }>>;
  agencies: Agency[];
}) {
  const getNumberField = (key: Exclude<keyof typeof PART_TIME_TERMS, 'employment' | 'agencyId' | 'maxWeeklyHours'>) =>
    withNaNAsNull(form.getChild(key));
  return (
    <>
      <SelectField
        field={withBlankAsNull(form.getChild('agencyId'))}
        label="Agency"
        options={[...agencies.map(({ id, name }) => [id, name] as const), ['', 'None: our own per-diem']]}
      />
      {form.value.perHour === null ? (
        <>
          <NumberField field={getNumberField('fixedCost')} label="Fee" unit="$ a day" />
          <NumberField field={getNumberField('includedMinutes')} label="Time included" unit="minutes" />
          <NumberField field={getNumberField('extraPerHour')} label="Extra-time rate" unit="$ an hour" />
        </>
      ) : (
        <NumberField field={getNumberField('callOutFee')} label="Call-out fee" unit="$" optional />
      )}
      <NumberField field={getNumberField('minimumMinutes')} label="Minimum billed" unit="minutes" optional />
      <NumberField
        field={getNumberField('billingIncrementMinutes')}
        label="Billing increment"
        unit="minutes"
        optional
      />
      <NumberField
        field={form
          .getChild('maxWeeklyHours')
          .convert(form.value.maxWeeklyHours ?? NaN, (hours) => (Number.isNaN(hours) ? null : hours))}
        label="Weekly cap"
        unit="hours"
        optional
      />
      <PartTimerRateFields form={form} />
    </>
  );
}
