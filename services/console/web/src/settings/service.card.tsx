import type { SiteSettings } from '#api';
import { SelectField, ToggledFields } from '../forms/choice.fields';
import { toPercentField, type Field, withNaNAsNull } from '../forms/field';
import { FieldGroup } from '../forms/field-group';
import { NumberField, TextField } from '../forms/input.fields';
import { getKeys, VISIT_CLASSES } from '../text/labels';
import { Card } from '../ui/card';

const CLASSES = getKeys(VISIT_CLASSES);

export function ServiceCard({ settings }: { settings: Field<SiteSettings> }) {
  const inpatients = settings.getChild('inpatients');
  return (
    <Card title="Service to patients">
      <FieldGroup
        legend="Longest wait"
        hint="If a patient would wait longer, you get an alert and phone or video is offered."
      >
        {CLASSES.map((kind) => (
          <NumberField
            key={kind}
            field={settings.getChild('longestWaitMinutes').getChild(kind)}
            label={VISIT_CLASSES[kind]}
            unit="minutes"
          />
        ))}
      </FieldGroup>
      <FieldGroup
        legend="Targets"
        hint="Dragoman books enough shifts to meet these targets, and warns you when it cannot."
      >
        {CLASSES.map((kind) => (
          <ToggledFields
            key={kind}
            field={settings.getChild('serviceTargets').getChild(kind)}
            label={`${VISIT_CLASSES[kind]} target`}
            off={undefined}
            initial={{ share: 0.9, withinMinutes: 20 }}
          >
            {(target) => (
              <>
                <NumberField field={toPercentField(target.getChild('share'))} label="Share of patients" unit="%" />
                <NumberField field={target.getChild('withinMinutes')} label="Seen within" unit="minutes" />
              </>
            )}
          </ToggledFields>
        ))}
      </FieldGroup>
      <FieldGroup legend="Inpatients">
        <SelectField
          field={inpatients.getChild('cover')}
          label="Each inpatient gets"
          options={{ session: 'One session a day', 'whole-day': 'An interpreter all day' }}
        />
        {inpatients.value.cover === 'session' && (
          <>
            <TextField field={inpatients.getChild('sessionAt')} type="time" label="Session at" />
            <NumberField field={inpatients.getChild('sessionMinutes')} label="Session length" unit="minutes" />
          </>
        )}
      </FieldGroup>
      <FieldGroup legend="Dispatch">
        <NumberField
          field={withNaNAsNull(settings.getChild('answerMinutes'))}
          label="Answer time for an ED request"
          unit="minutes"
          hint="After this time, another interpreter is asked. Leave this blank to assume that they accept."
        />
        <NumberField
          field={withNaNAsNull(settings.getChild('maxOverrunMinutes'))}
          label="Sessions may run past a shift by"
          unit="minutes"
          hint="Nobody is sent to a session that is expected to end later. Leave this blank for no limit."
        />
        <NumberField
          field={withNaNAsNull(settings.getChild('signTeamAfterMinutes'))}
          label="Sign language team after"
          unit="minutes"
          hint="A longer session gets two interpreters. Leave this blank to always send one."
        />
      </FieldGroup>
    </Card>
  );
}
