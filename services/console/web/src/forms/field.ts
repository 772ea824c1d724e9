import { useState } from 'react';

/** A form value with its setter. `path` matches the paths in the API's validation errors. */
export class Field<Value> {
  constructor(
    readonly value: Value,
    readonly set: (value: Value) => void,
    readonly path = '',
  ) {}

  getChild<Key extends keyof Value & (string | number)>(key: Key): Field<Value[Key]> {
    const { value, set, path } = this;
    const replace = (inner: Value[Key]) =>
      set(Array.isArray(value) ? (value.with(key as number, inner) as Value) : { ...value, [key]: inner });
    return new Field(value[key], replace, path === '' ? String(key) : `${path}.${key}`);
  }

  /** Converts to and from the representation that a control needs. */
  convert<Shown>(displayValue: Shown, toValue: (displayValue: Shown) => Value): Field<Shown> {
    return new Field(displayValue, (next) => this.set(toValue(next)), this.path);
  }

  /** Returns a field that shows the errors which the API reports at `path`. */
  withPath(path: string): Field<Value> {
    return new Field(this.value, this.set, path);
  }

  /** Narrows the field's type to that of `value`. */
  narrow<Kind extends Value>(value: Kind): Field<Kind> {
    return new Field<Kind>(value, this.set, this.path);
  }
}

export function useForm<Value>(initial: Value | (() => Value)): Field<Value> {
  const [value, set] = useState(initial);
  return new Field<Value>(value, set);
}

export const withBlankAsNull = <Text extends string>(field: Field<Text | null>) =>
  field.convert<Text | ''>(field.value ?? '', (text) => (text === '' ? null : text));
export const withBlankAsUndefined = (field: Field<string | undefined>) =>
  field.convert(field.value ?? '', (text) => text || undefined);
export const withNaNAsNull = (field: Field<number | null>) =>
  field.convert(field.value ?? NaN, (number) => (Number.isNaN(number) ? null : number));
export const toPercentField = (field: Field<number>) =>
  field.convert(Number((field.value * 100).toFixed(6)), (percent) => percent / 100);
/** A time input has no 24:00. */
export const toEndTimeField = (field: Field<string>) =>
  field.convert(field.value === '24:00' ? '00:00' : field.value, (time) => (time === '00:00' ? '24:00' : time));
/** People write phone numbers with spaces, dashes and brackets. */
export const normalizePhone = (phone: string | null) => phone?.replace(/[\s().-]/g, '') || null;
