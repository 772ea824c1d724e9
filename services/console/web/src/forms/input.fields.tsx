import { type ComponentProps, useState } from 'react';
import { toEndTimeField, type Field } from './field';
import { FieldFrame, type FieldProps } from './field-frame';

type TextProps = FieldProps<string> &
  Pick<ComponentProps<'input'>, 'type' | 'autoComplete' | 'placeholder' | 'readOnly'>;

export function TextField({ type = 'text', autoComplete = 'off', placeholder, readOnly, ...frame }: TextProps) {
  const { value, set } = frame.field;
  return (
    <FieldFrame {...frame}>
      {(control) => (
        <input
          {...control}
          {...{ type, autoComplete, placeholder, readOnly, value }}
          onChange={({ target }) => set(target.value)}
        />
      )}
    </FieldFrame>
  );
}

export function HoursFields({
  field,
  hiddenLabel,
}: {
  field: Field<{ from: string; to: string }>;
  hiddenLabel?: boolean;
}) {
  return (
    <>
      <TextField field={field.getChild('from')} type="time" label="From" hiddenLabel={hiddenLabel} />
      <TextField field={toEndTimeField(field.getChild('to'))} type="time" label="Until" hiddenLabel={hiddenLabel} />
    </>
  );
}

/** A blank is NaN, which reaches the API as null and is refused where a number is needed. */
export function NumberField({ unit, ...frame }: FieldProps<number> & { unit?: string }) {
  const { value, set } = frame.field;
  return (
    <FieldFrame {...frame}>
      {(control) => (
        <div className="with-unit">
          <input
            {...control}
            aria-describedby={`${control.id}-unit ${control['aria-describedby']}`}
            type="number"
            step="any"
            inputMode="decimal"
            value={Number.isNaN(value) ? '' : value}
            onChange={({ target }) => set(target.valueAsNumber)}
          />
          <span id={`${control.id}-unit`}>{unit}</span>
        </div>
      )}
    </FieldFrame>
  );
}

/** Edits a string array as comma-separated text. */
export function ListField({
  field,
  hint = 'Separate several with commas.',
  ...rest
}: FieldProps<string[]> & { placeholder?: string }) {
  const [text, setText] = useState(field.value.join(', '));
  const typed = field.convert(text, (next) => {
    setText(next);
    return next
      .split(/[,;]/)
      .map((item) => item.trim())
      .filter(Boolean);
  });
  return <TextField field={typed} hint={hint} {...rest} />;
}
