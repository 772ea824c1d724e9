import type { Grant, RouteResponse, User } from '#api';
import type { ApiClient } from '../api/api.client';
import { useApiMutation } from '../api/api-hooks';
import { CheckField, SelectField } from '../forms/choice.fields';
import { type Field, withBlankAsNull } from '../forms/field';
import { FieldGroup } from '../forms/field-group';
import { FormDialog } from '../forms/form.dialog';
import { TextField } from '../forms/input.fields';
import { useRecordForm } from '../forms/record-form';
import { RowsField } from '../forms/rows-field';
import { useSite } from '../shell/site-context';
import { ROLES } from '../text/labels';
import { getScopeOptions } from './site-scope';

export type Invitation = RouteResponse<'POST /users'>;

export function UserDialog({
  existing,
  onClose,
}: {
  existing: User | null;
  onClose: (invitation?: Invitation | null) => void;
}) {
  const { session, site } = useSite();
  const defaultGrant: Grant = { role: 'coordinator', siteId: site.id };
  const { form, save } = useRecordForm<Pick<User, 'name' | 'username' | 'grants' | 'disabled'> & { version?: string }>(
    existing ?? { name: '', username: '', grants: [defaultGrant], disabled: false },
  );
  const { name, username, disabled } = form.value;
  const grants = form.value.grants.map(({ ward, ...grant }) =>
    grant.role === 'requester' ? { ...grant, ward } : grant,
  );
  const isProviderManaged = !!existing?.singleSignOn;

  async function saveUser(api: ApiClient): Promise<Invitation | null> {
    if (!existing) return api.call('POST /users', { body: { name, username, grants } });
    const body = isProviderManaged ? { disabled } : { name, grants, disabled };
    await save({
      send: ({ version }) =>
        api.call('PATCH /users/:userId', { params: { userId: existing.id }, body: { ...body, version } }),
      loadLatest: async () => (await api.call('GET /users')).items.find(({ id }) => id === existing.id),
    });
    return null;
  }
  const change = useApiMutation(saveUser, { done: existing ? 'The user is saved.' : undefined, onDone: onClose });

  return (
    <FormDialog
      title={existing ? `Edit ${existing.name}` : 'Add a user'}
      submit="Save"
      change={change}
      onClose={() => onClose()}
    >
      <TextField field={form.getChild('name')} label="Name" readOnly={isProviderManaged} />
      <TextField
        field={form.getChild('username')}
        label="User name"
        readOnly={!!existing}
        hint="They sign in with this name. You can use their email address."
      />
      {isProviderManaged ? (
        <p>Their groups at the identity provider decide their roles.</p>
      ) : (
        <FieldGroup
          legend="Roles"
          hint="Coordinators book and dispatch interpreters, and IT manages feeds. Administrators do both and manage access. Requesters ask for interpreters, and Compliance looks up a patient’s record."
          path="grants"
        >
          <RowsField field={form.getChild('grants')} noun="role" blank={defaultGrant}>
            {(grant) => (
              <>
                <SelectField field={grant.getChild('role')} label="Role" hiddenLabel options={ROLES} />
                <SelectField
                  field={withBlankAsNull(grant.getChild('siteId'))}
                  label="Site"
                  hiddenLabel
                  options={getScopeOptions(session)}
                />
                {grant.value.role === 'requester' && <UnitField ward={grant.getChild('ward')} />}
              </>
            )}
          </RowsField>
        </FieldGroup>
      )}
      {existing && (
        <CheckField
          field={form.getChild('disabled')}
          label="Disabled"
          hint="They are signed out and cannot sign in. The API tokens and links that they made stop working, unit links too."
        />
      )}
    </FormDialog>
  );
}

function UnitField({ ward }: { ward: Field<Grant['ward']> }) {
  const unit = ward.convert(ward.value?.unit ?? '', (unit) =>
    unit === '' ? undefined : { facility: null, building: null, ...ward.value, unit },
  );
  return <TextField field={unit} label="Unit" hiddenLabel placeholder="Every unit" />;
}
