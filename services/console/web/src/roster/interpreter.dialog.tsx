import type { Agency, Interpreter, SiteSettings } from '#api';
import { useApiMutation } from '../api/api-hooks';
import { CheckField, SelectField, ToggledFields } from '../forms/choice.fields';
import { normalizePhone, type Field, withBlankAsNull } from '../forms/field';
import { FieldGroup } from '../forms/field-group';
import { FormDialog } from '../forms/form.dialog';
import { IdentityFields } from '../forms/identity.fields';
import { TextField } from '../forms/input.fields';
import { LanguageRows } from '../forms/language-field';
import { useRecordForm } from '../forms/record-form';
import { CHANNELS, GENDERS } from '../text/labels';
import { AvailabilityFields } from './availability.fields';
import { CredentialFields, pruneExpirations } from './credentials.fields';
import { HomeFields } from './home.fields';
import { PayFields, STAFF_TERMS } from './pay.fields';

const NEW_INTERPRETER: Interpreter = {
  id: '',
  name: '',
  active: true,
  languages: [''],
  gender: null,
  credentials: [],
  weeklyHours: null,
  lunch: null,
  onCall: null,
  timeOff: [],
  channel: 'email',
  email: null,
  phone: null,
  webhookUrl: null,
  quietHours: null,
  ...STAFF_TERMS,
};

export function InterpreterDialog({
  existing,
  agencies,
  places,
  onClose,
}: {
  existing: Interpreter | null;
  agencies: Agency[];
  places: SiteSettings['places'];
  onClose: () => void;
}) {
  const { form, save } = useRecordForm(existing ?? NEW_INTERPRETER);
  const body = {
    ...form.value,
    languages: [...new Set(form.value.languages.filter(Boolean))],
    phone: normalizePhone(form.value.phone),
    credentialExpirations: pruneExpirations(form.value),
  };
  const change = useApiMutation(
    (api) =>
      existing
        ? save({
            value: body,
            send: (body) =>
              api.call('PUT /sites/:siteId/interpreters/:interpreterId', {
                params: { interpreterId: existing.id },
                body,
              }),
            loadLatest: async () =>
              (await api.call('GET /sites/:siteId/interpreters')).items.find(({ id }) => id === existing.id),
          })
        : api.call('POST /sites/:siteId/interpreters', { body }),
    { done: ({ name }) => `${name} is saved.`, onDone: onClose },
  );
  return (
    <FormDialog
      wide
      title={existing ? `Edit ${existing.name}` : 'Add an interpreter'}
      submit="Save"
      change={change}
      onClose={onClose}
    >
      <div className="field-grid">
        <IdentityFields form={form} isNew={!existing} />
        <SelectField
          field={withBlankAsNull(form.getChild('gender'))}
          label="Gender"
          options={{ '': 'Not given', ...GENDERS }}
        />
        <CredentialFields form={form} />
      </div>
      {existing && (
        <CheckField
          field={form.getChild('active')}
          label="Active"
          hint="Uncheck this when someone leaves. Their past records are kept."
        />
      )}
      <FieldGroup legend="Languages" path="languages">
        <LanguageRows field={form.getChild('languages')} />
      </FieldGroup>
      <PayFields form={form} agencies={agencies} />
      <AvailabilityFields form={form} />
      <HomeFields form={form} places={places} />
      <ContactFields form={form} />
    </FormDialog>
  );
}

function ContactFields({ form }: { form: Field<Interpreter> }) {
  const { channel, webhookUrl } = form.value;
  return (
    <FieldGroup legend="Messages">
      <SelectField field={form.getChild('channel')} label="Send assignments by" options={CHANNELS} />
      <TextField field={withBlankAsNull(form.getChild('email'))} type="email" label="Email" />
      <TextField
        field={withBlankAsNull(form.getChild('phone'))}
        type="tel"
        label="Mobile phone"
        placeholder="+1 612 555 0100"
      />
      {(channel === 'webhook' || webhookUrl) && (
        <TextField field={withBlankAsNull(form.getChild('webhookUrl'))} type="url" label="Webhook address" />
      )}
      <ToggledFields
        field={form.getChild('quietHours')}
        label="Hold routine messages during quiet hours"
        off={null}
        initial={{ from: '21:00', to: '07:00' }}
      >
        {(quiet) => (
          <>
            <TextField field={quiet.getChild('from')} type="time" label="Quiet from" />
            <TextField field={quiet.getChild('to')} type="time" label="Quiet until" />
          </>
        )}
      </ToggledFields>
    </FieldGroup>
  );
}
