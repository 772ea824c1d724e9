import { useState } from 'react';
import { useSite } from '../shell/site-context';
import { SelectField } from './choice.fields';
import { type Field, withBlankAsNull } from './field';
import type { FieldProps } from './field-frame';
import { TextField } from './input.fields';
import { RowsField } from './rows-field';

const OTHER = '*';

/** The common languages by name, and any other by its code. */
export function LanguageField({ field, ...frame }: FieldProps<string>) {
  const { commonLanguages, languages } = useSite();
  const [isTyped, setTyped] = useState(false);
  const isRare = !isTyped && field.value !== '' && !commonLanguages.some(([code]) => code === field.value);
  const choice = field.convert(isTyped ? OTHER : field.value, (code) => {
    setTyped(code === OTHER);
    return code === OTHER ? '' : code;
  });
  const rare = isRare ? [[field.value, languages.getName(field.value)] as const] : [];
  return (
    <>
      <SelectField field={choice} options={[...rare, ...commonLanguages, [OTHER, 'Another language…']]} {...frame} />
      {isTyped && (
        <TextField
          field={field}
          label="ISO 639 code"
          placeholder="ISO 639 code, such as kek"
          hiddenLabel={frame.hiddenLabel}
        />
      )}
    </>
  );
}

/** Selects a common language or null. `anyLabel` is the label of null. */
export function AnyLanguageField({ field, anyLabel, ...frame }: FieldProps<string | null> & { anyLabel: string }) {
  const { commonLanguages } = useSite();
  return <SelectField field={withBlankAsNull(field)} options={[['', anyLabel], ...commonLanguages]} {...frame} />;
}

export function LanguageRows({ field }: { field: Field<string[]> }) {
  return (
    <RowsField field={field} noun="language" blank="">
      {(language) => <LanguageField field={language} label="Language" hiddenLabel />}
    </RowsField>
  );
}
