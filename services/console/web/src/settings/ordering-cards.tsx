import type { SiteSettings } from '#api';
import { SelectField } from '../forms/choice.fields';
import { type Field, withBlankAsNull } from '../forms/field';
import { FieldGroup } from '../forms/field-group';
import { ListField, NumberField, TextField } from '../forms/input.fields';
import { ROLES } from '../text/labels';
import { Card } from '../ui/card';
import { OnCallFields } from './on-call.fields';

export function OrderingCard({ settings }: { settings: Field<SiteSettings> }) {
  return (
    <Card title="Evening order">
      <div className="field-grid">
        <TextField
          field={settings.getChild('cutOff')}
          type="time"
          label="Cut-off"
          hint="At this time, Dragoman plans and orders the next open day."
        />
        <SelectField
          field={settings.getChild('approval')}
          label="At the cut-off"
          options={{ automatic: 'Order at once', manual: 'Wait for approval' }}
        />
        {settings.value.approval === 'manual' && (
          <NumberField
            field={settings.getChild('approvalMinutes')}
            label="Wait at most"
            unit="minutes"
            hint="If nobody has approved the plan by then, it is ordered as it is."
          />
        )}
        <NumberField
          field={settings.getChild('reminderMinutes')}
          label="Remind an agency to answer after"
          unit="minutes"
          hint="If it has not answered after twice this time, you get an alert."
        />
      </div>
    </Card>
  );
}

export function RecipientsCard({ settings }: { settings: Field<SiteSettings> }) {
  return (
    <Card
      title="Who gets alerts"
      about="Coordinators get alerts about staffing. IT gets alerts about feeds and services."
    >
      {(['coordinator', 'it'] as const).map((audience) => (
        <FieldGroup key={audience} legend={ROLES[audience]}>
          <div className="halves whole-row">
            <ListField field={settings.getChild(audience).getChild('emails')} label="Email addresses" />
            <TextField
              field={withBlankAsNull(settings.getChild(audience).getChild('webhookUrl'))}
              type="url"
              label="Webhook address"
              optional
            />
          </div>
          <OnCallFields field={settings.getChild(audience).getChild('onCall')} />
        </FieldGroup>
      ))}
    </Card>
  );
}
