import type { ReactNode } from 'react';
import type { Field } from './field';
import { FieldFrame, type FieldProps } from './field-frame';

type Options<Value extends string> = Partial<Record<Value, string>> | (readonly [Value, string])[];

export function SelectField<Value extends string>({
  options,
  ...frame
}: FieldProps<Value> & { options: NoInfer<Options<Value>> }) {
  const { value, set } = frame.field;
  const entries = Array.isArray(options) ? options : (Object.entries(options) as [Value, string][]);
  const shown = entries.some(([optionValue]) => optionValue === value)
    ? entries
    : [[value, value || 'Choose…'] as const, ...entries];
  return (
    <FieldFrame {...frame}>
      {(control) => (
        <select {...control} value={value} onChange={({ target }) => set(target.value as Value)}>
          {shown.map(([optionValue, label]) => (
            <option key={optionValue} value={optionValue}>
              {label}
            </option>
          ))}
        </select>
      )}
    </FieldFrame>
  );
}

export function CheckField({ field, label, hint }: Pick<FieldProps<boolean>, 'field' | 'label' | 'hint'>) {
  return (
    <label className="choice">
      <input type="checkbox" checked={field.value} onChange={({ target }) => field.set(target.checked)} />
      <span>
        {label}
        {hint && <span className="aside block">{hint}</span>}
      </span>
    </label>
  );
}

export function RadioField<Value extends string>({
  field,
  legend,
  options,
}: {
  field: Field<Value>;
  legend: string;
  options: { value: NoInfer<Value>; label: string; hint?: string }[];
}) {
  return (
    <fieldset className="radios">
      <legend>{legend}</legend>
      {options.map(({ value, label, hint }) => (
        <label key={value} className="choice">
          <input type="radio" name={legend} checked={field.value === value} onChange={() => field.set(value)} />
          <span>
            {label}
            {hint && <span className="aside block">{hint}</span>}
          </span>
        </label>
      ))}
    </fieldset>
  );
}

interface ToggledFieldsProps<Value> {
  field: Field<Value>;
  label: string;
  off: NoInfer<Value>;
  initial: NoInfer<NonNullable<Value>>;
  children: (field: Field<NonNullable<Value>>) => ReactNode;
}

/** A checkbox that toggles an optional group of fields. */
export function ToggledFields<Value extends object | null | undefined>({
  field,
  label,
  off,
  initial,
  children,
}: ToggledFieldsProps<Value>) {
  const { value } = field;
  return (
    <>
      <div className="whole-row">
        <CheckField label={label} field={field.convert(!!value, (isOn) => (isOn ? initial : off))} />
      </div>
      {value && children(field.narrow(value))}
    </>
  );
}
