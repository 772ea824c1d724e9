import type { NewToken } from '#api';
import { useApiMutation, useApiQuery } from '../api/api-hooks';
import { SelectField } from '../forms/choice.fields';
import { withBlankAsNull, withNaNAsNull, useForm } from '../forms/field';
import { FormDialog } from '../forms/form.dialog';
import { NumberField, TextField } from '../forms/input.fields';
import { useSite } from '../shell/site-context';
import { ROLES } from '../text/labels';
import { SecretDialog } from '../ui/secret.dialog';
import { getScopeOptions } from './site-scope';

const OFFERED_ROLES = { ...ROLES, agency: 'Agency' };
export const TOKEN_ROLES = { ...OFFERED_ROLES, wall: 'Wall display' };

export function TokenDialog({ onClose }: { onClose: () => void }) {
  const { session, site } = useSite();
  const agencies = useApiQuery('GET /sites/:siteId/agencies').data?.items ?? [];
  const form = useForm<NewToken>({
    name: '',
    role: 'coordinator',
    siteId: site.id,
    agencyId: null,
    expiresInDays: 365,
  });
  const isAgency = form.value.role === 'agency';
  const change = useApiMutation((api) =>
    api.call('POST /tokens', { body: { ...form.value, ...(isAgency ? { siteId: site.id } : { agencyId: null }) } }),
  );
  if (change.data) {
    return (
      <SecretDialog
        title={`Token ${change.data.token.name}`}
        label="Token"
        secret={change.data.secret}
        onClose={onClose}
      >
        Copy the token now, because it is not shown again. Send it in the header <code>Authorization: Bearer</code>.
      </SecretDialog>
    );
  }
  return (
    <FormDialog title="Create an API token" submit="Create token" change={change} onClose={onClose}>
      <TextField field={form.getChild('name')} label="Name" hint="Name the program that will use this token." />
      <div className="field-grid">
        <SelectField field={form.getChild('role')} label="Role" options={OFFERED_ROLES} />
        {isAgency ? (
          <SelectField
            field={withBlankAsNull(form.getChild('agencyId'))}
            label="Agency"
            hint={`The token opens only this agency’s orders at ${site.name}.`}
            options={agencies.map(({ id, name }) => [id, name] as const)}
          />
        ) : (
          <SelectField
            field={withBlankAsNull(form.getChild('siteId'))}
            label="Site"
            options={getScopeOptions(session)}
          />
        )}
      </div>
      <NumberField field={withNaNAsNull(form.getChild('expiresInDays'))} label="Expires after" unit="days" optional />
    </FormDialog>
  );
}
