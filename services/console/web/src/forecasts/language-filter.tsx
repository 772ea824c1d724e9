import { SelectField } from '../forms/choice.fields';
import type { Field } from '../forms/field';
import { useSite } from '../shell/site-context';

export function LanguageFilter({ field, codes }: { field: Field<string>; codes: string[] }) {
  const { languages } = useSite();
  const options = [...new Set(codes)]
    .map((code) => [code, languages.getName(code)] as const)
    .sort(([, left], [, right]) => left.localeCompare(right));
  return <SelectField field={field} label="Language" hiddenLabel options={[['', 'All languages'], ...options]} />;
}
