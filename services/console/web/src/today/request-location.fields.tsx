import type { Ward } from '#api';
import { useApiQuery } from '../api/api-hooks';
import { SelectField } from '../forms/choice.fields';
import { Field, withBlankAsNull } from '../forms/field';
import { TextField } from '../forms/input.fields';
import { useSite } from '../shell/site-context';
import { formatWardName } from '../ward/ward-text';

interface Props {
  ward: Field<Ward | null>;
  room: Field<string | null>;
  location: Field<string | null>;
}

/** A unit picker with a room, or a typed location for a unit that is not listed. The unit decides travel and rules. */
export function RequestLocationFields({ ward, room, location }: Props) {
  const { site } = useSite();
  const choices = useApiQuery('GET /wards').data?.items ?? [];
  const wardsByName = new Map(
    choices.filter(({ siteId }) => siteId === site.id).map((choice) => [formatWardName(choice.ward), choice.ward]),
  );
  const nameField = new Field(ward.value ? formatWardName(ward.value) : '', (name: string) =>
    ward.set(wardsByName.get(name) ?? null),
  );
  return (
    <>
      {wardsByName.size > 0 && (
        <SelectField
          field={nameField}
          label="Unit"
          options={[['', 'Not listed'], ...[...wardsByName.keys()].map((name) => [name, name] as const)]}
          hint="The unit determines the travel time and which rules apply."
        />
      )}
      {ward.value ? (
        <TextField field={withBlankAsNull(room)} label="Room or bed" optional hint="Do not enter the patient’s name." />
      ) : (
        <TextField
          field={withBlankAsNull(location)}
          label="Location"
          optional
          hint="This is sent to interpreters, so do not enter the patient’s name."
        />
      )}
    </>
  );
}
