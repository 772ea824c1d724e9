import { SelectField } from '../forms/choice.fields';
import { Field } from '../forms/field';
import { type Upload, useUploadQuery } from './upload';

const IGNORED = 'ignore';

/** Shows how each of the file's columns is understood, and takes corrections. */
export function ColumnChooser({ upload }: { upload: Upload }) {
  const { kind, parts, meanings } = upload;
  const { data } = useUploadQuery(
    upload,
    'columns',
    parts.query,
    (api) => api.call(`POST /sites/:siteId/${kind}/columns`, parts),
    true,
  );
  if (!data) return null;
  const options = [
    [IGNORED, 'Not read'] as const,
    ...data.meanings
      .map(({ meaning, label }) => [meaning, label] as const)
      .sort((left, right) => left[1].localeCompare(right[1])),
  ];
  return (
    <fieldset className="file-columns">
      <legend>How the columns are read</legend>
      <p className="aside">Correct any that is wrong. Your choices are remembered for the next file.</p>
      <div>
        {data.columns.map(({ header, meaning }, position) => {
          const chosen = Object.hasOwn(meanings.value, header) ? meanings.value[header] : meaning;
          const field = new Field(chosen ?? IGNORED, (next) => meanings.set({ ...meanings.value, [header]: next }));
          return <SelectField key={position} field={field} label={header} options={options} />;
        })}
      </div>
    </fieldset>
  );
}
