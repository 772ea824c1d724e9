import type { Field } from './field';
import { TextField } from './input.fields';

function slugify(name: string): string {
  return (name.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).join('-').slice(0, 64);
}

/** Name and id fields. A new record's id is derived from the name until it is edited, and is read-only once saved. */
export function IdentityFields<Named extends { id: string; name: string }>({
  form,
  isNew,
}: {
  form: Field<Named>;
  isNew: boolean;
}) {
  const { value } = form;
  const isIdDerived = isNew && value.id === slugify(value.name);
  const identity = form.convert({ id: value.id, name: value.name }, ({ id, name }) => ({
    ...value,
    name,
    id: isIdDerived && name !== value.name ? slugify(name) : id,
  }));
  return (
    <>
      <TextField field={identity.getChild('name')} label="Name" />
      <TextField
        field={identity.getChild('id')}
        label="ID"
        readOnly={!isNew}
        hint={isNew ? 'It cannot be changed later.' : undefined}
      />
    </>
  );
}
