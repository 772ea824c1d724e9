import type { SiteSettings } from '#api';
import { SelectField, ToggledFields } from '../forms/choice.fields';
import { type Field, withBlankAsNull } from '../forms/field';
import { FieldGroup, MoreFields } from '../forms/field-group';
import { NumberField, TextField } from '../forms/input.fields';
import { RowsField } from '../forms/rows-field';
import { Card } from '../ui/card';

const SIGN_IN = { password: 'A password', 'second-factor': 'A second factor', 'single-sign-on': 'Single sign-on' };

export function WardsCard({ settings }: { settings: Field<SiteSettings> }) {
  return (
    <Card title="Privacy and unit requests">
      <div className="field-grid">
        <SelectField
          field={settings.getChild('signIn')}
          label="Users of this site need"
          options={SIGN_IN}
          hint="Only an administrator can change it."
        />
        <TextField
          field={withBlankAsNull(settings.getChild('coordinatorPhone'))}
          type="tel"
          label="Coordinator’s phone number"
          optional
          hint="Units see it when no interpreter comes in time. Give a number that is answered at night."
        />
        <ToggledFields
          field={settings.getChild('patientNames')}
          label="Show the assigned interpreter the patient’s name"
          off={null}
          initial={{ minutesBefore: 30 }}
        >
          {(names) => (
            <NumberField
              field={names.getChild('minutesBefore')}
              label="Shown from"
              unit="minutes before"
              hint="The name is shown until check-out. Each view is recorded in the audit log."
            />
          )}
        </ToggledFields>
      </div>
      <MoreFields title="What a unit can ask for">
        <FieldGroup legend="Encounter types" path={settings.getChild('talkKinds').path}>
          <RowsField field={settings.getChild('talkKinds')} noun="encounter type" blank={{ name: '', minutes: 20 }}>
            {(kind) => (
              <>
                <TextField field={kind.getChild('name')} label="Encounter type" hiddenLabel />
                <NumberField field={kind.getChild('minutes')} label="Usual length" unit="minutes" hiddenLabel />
              </>
            )}
          </RowsField>
        </FieldGroup>
      </MoreFields>
    </Card>
  );
}
