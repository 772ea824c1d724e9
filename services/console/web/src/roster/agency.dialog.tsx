import type { Agency } from '#api';
import { useApiMutation } from '../api/api-hooks';
import { SelectField, ToggledFields } from '../forms/choice.fields';
import { type Field, withBlankAsNull, withNaNAsNull } from '../forms/field';
import { FieldGroup } from '../forms/field-group';
import { FormDialog } from '../forms/form.dialog';
import { IdentityFields } from '../forms/identity.fields';
import { ListField, NumberField, TextField } from '../forms/input.fields';
import { AnyLanguageField } from '../forms/language-field';
import { useRecordForm } from '../forms/record-form';
import { RowsField } from '../forms/rows-field';
import { AgencyRateFields } from './rate-schedules.fields';

const NEW_RATE = {
  language: null,
  perHour: NaN,
  minimumMinutes: 120,
  callOutFee: 0,
  billingIncrementMinutes: 15,
  leadDays: null,
};
const NEW_AGENCY: Agency = {
  id: '',
  name: '',
  channel: 'email',
  emails: [],
  webhookUrl: null,
  webhookSecretName: null,
  shortNotice: null,
  rank: 1,
  rateCard: [],
  leadDays: 1,
  cancellation: null,
};

export function AgencyDialog({ existing, onClose }: { existing: Agency | null; onClose: () => void }) {
  const { form, save } = useRecordForm(existing ?? NEW_AGENCY);
  const body = form.value;
  const change = useApiMutation(
    (api) =>
      existing
        ? save({
            send: (body) =>
              api.call('PUT /sites/:siteId/agencies/:agencyId', { params: { agencyId: existing.id }, body }),
            loadLatest: async () =>
              (await api.call('GET /sites/:siteId/agencies')).items.find(({ id }) => id === existing.id),
          })
        : api.call('POST /sites/:siteId/agencies', { body }),
    { done: 'The agency is saved.', onDone: onClose },
  );
  return (
    <FormDialog
      wide
      title={existing ? `Edit ${existing.name}` : 'Add an agency'}
      submit="Save"
      change={change}
      onClose={onClose}
    >
      <div className="field-grid">
        <IdentityFields form={form} isNew={!existing} />
      </div>
      <SelectField
        field={form.getChild('channel')}
        label="Send orders by"
        options={{ email: 'Email', webhook: 'Webhook' }}
      />
      <ListField field={form.getChild('emails')} label="Email addresses" />
      {body.channel === 'webhook' && (
        <>
          <TextField field={withBlankAsNull(form.getChild('webhookUrl'))} type="url" label="Webhook address" />
          <TextField
            field={withBlankAsNull(form.getChild('webhookSecretName'))}
            label="Variable with the signing secret"
            optional
            placeholder="DRAGOMAN_WEBHOOK_SECRET_ACME"
            hint="Enter the name of an environment variable on the server, not the secret itself."
          />
        </>
      )}
      <FieldGroup legend="Notice">
        <NumberField
          field={form.getChild('leadDays')}
          label="Send orders"
          unit="days ahead"
          hint="Enter 1 to order on the evening before."
        />
        <ToggledFields
          field={form.getChild('cancellation')}
          label="Charges for a late cancellation"
          off={null}
          initial={{ hours: 24, feeMinutes: 120 }}
        >
          {(terms) => (
            <>
              <NumberField field={terms.getChild('hours')} label="When cancelled within" unit="hours" />
              <NumberField
                field={withNaNAsNull(terms.getChild('feeMinutes'))}
                label="Time charged"
                unit="minutes"
                hint="Leave this blank if the whole shift is charged."
              />
            </>
          )}
        </ToggledFields>
        <ToggledFields
          field={form.getChild('shortNotice')}
          label="Charges more at short notice"
          off={null}
          initial={{ hours: 12, surcharge: NaN }}
        >
          {(notice) => (
            <>
              <NumberField field={notice.getChild('hours')} label="With less notice than" unit="hours" />
              <NumberField field={notice.getChild('surcharge')} label="Surcharge" unit="$ a shift" />
            </>
          )}
        </ToggledFields>
      </FieldGroup>
      <RateCardFields form={form} />
      <AgencyRateFields form={form} />
    </FormDialog>
  );
}

function RateCardFields({ form }: { form: Field<Agency> }) {
  return (
    <FieldGroup
      legend="Rate card"
      hint="Enter rates here if you order by language and the agency chooses the interpreter."
      path="rateCard"
    >
      <RowsField field={form.getChild('rateCard')} noun="rate" blank={NEW_RATE}>
        {(rate) => (
          <>
            <AnyLanguageField field={rate.getChild('language')} label="Language" anyLabel="Any spoken" />
            <NumberField field={rate.getChild('perHour')} label="$ an hour" />
            <NumberField field={rate.getChild('minimumMinutes')} label="Minimum (min)" />
            <NumberField field={withNaNAsNull(rate.getChild('billingIncrementMinutes'))} label="Increment (min)" />
            <NumberField field={rate.getChild('callOutFee')} label="Call-out fee ($)" />
            <NumberField field={withNaNAsNull(rate.getChild('leadDays'))} label="Days ahead" />
          </>
        )}
      </RowsField>
      {form.value.rateCard.length > 0 && (
        <NumberField
          field={form.getChild('rank')}
          label="Agency priority"
          hint="The agency with priority 1 is asked first. A shift that it declines goes to the next agency."
        />
      )}
    </FieldGroup>
  );
}
