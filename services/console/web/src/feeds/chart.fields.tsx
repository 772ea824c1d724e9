import type { Feed } from '#api';
import { CheckField, SelectField, ToggledFields } from '../forms/choice.fields';
import type { Field } from '../forms/field';
import { FieldGroup } from '../forms/field-group';
import { ListField, NumberField, TextField } from '../forms/input.fields';

type Receiver = NonNullable<NonNullable<Feed['writeBack']>['receiver']>;

const NO_RECEIVER: Receiver = {
  host: '',
  port: NaN,
  tls: true,
  application: '',
  facility: '',
  sendingApplication: 'DRAGOMAN',
  sendingFacility: '',
  version: '2.5.1',
  processingId: 'P',
  timeoutSeconds: 30,
  whenUnanswered: 'resend',
};
const HL7_VERSIONS = { '2.3': '2.3', '2.3.1': '2.3.1', '2.4': '2.4', '2.5': '2.5', '2.5.1': '2.5.1', '2.6': '2.6' };
const CATEGORIES = {
  'social-history': 'Social history',
  survey: 'Survey',
  procedure: 'Procedure',
  therapy: 'Therapy',
  exam: 'Exam',
  activity: 'Activity',
};
const FROM_SENDER = 'Leave this blank to use the system that sent the visit.';

export function ChartFields({ field, isHl7 }: { field: Field<Feed['writeBack']>; isHl7: boolean }) {
  const receiver = isHl7 ? NO_RECEIVER : null;
  return (
    <FieldGroup legend="Write-back" path={field.path}>
      <ToggledFields
        field={field}
        label={`Write each visit’s outcome to the chart, as ${isHl7 ? 'an HL7 result' : 'an Observation on this server'}`}
        off={null}
        initial={{
          receiver,
          code: 'INTERPRETER',
          codeSystem: '',
          category: 'social-history',
          presumed: 'nothing',
          alsoFor: [],
        }}
      >
        {(settings) => (
          <>
            {settings.value.receiver && (
              <ReceiverFields receiver={settings.getChild('receiver').narrow(settings.value.receiver)} />
            )}
            <TextField field={settings.getChild('code')} label="The chart’s code for the result" />
            <TextField field={settings.getChild('codeSystem')} label="Coding system" optional />
            {!isHl7 && <SelectField field={settings.getChild('category')} label="Category" options={CATEGORIES} />}
            <SelectField
              field={settings.getChild('presumed')}
              label="A session that nobody confirmed"
              options={{ nothing: 'Write nothing', preliminary: 'Write it as not confirmed' }}
            />
            <ListField
              field={settings.getChild('alsoFor')}
              label="Also write back for these feeds"
              optional
              hint="Enter the IDs of other feeds from the same EHR, such as default."
            />
          </>
        )}
      </ToggledFields>
    </FieldGroup>
  );
}

function ReceiverFields({ receiver }: { receiver: Field<Receiver> }) {
  return (
    <>
      <TextField field={receiver.getChild('host')} label="Receiver’s host" placeholder="engine.example.org" />
      <NumberField field={receiver.getChild('port')} label="Receiver’s port" />
      <NumberField field={receiver.getChild('timeoutSeconds')} label="Wait for an answer" unit="seconds" />
      <div className="whole-row">
        <CheckField
          field={receiver.getChild('tls')}
          label="Use TLS"
          hint="Without it, patient data travels unencrypted."
        />
      </div>
      <TextField field={receiver.getChild('application')} label="Receiving application" optional hint={FROM_SENDER} />
      <TextField field={receiver.getChild('facility')} label="Receiving facility" optional hint={FROM_SENDER} />
      <TextField field={receiver.getChild('sendingApplication')} label="Sending application" />
      <TextField
        field={receiver.getChild('sendingFacility')}
        label="Sending facility"
        optional
        hint="Leave this blank to use the site’s ID."
      />
      <SelectField field={receiver.getChild('version')} label="HL7 version" options={HL7_VERSIONS} />
      <SelectField
        field={receiver.getChild('processingId')}
        label="Mark messages as"
        options={{ P: 'Production', T: 'Training', D: 'Debugging' }}
      />
      <SelectField
        field={receiver.getChild('whenUnanswered')}
        label="When no answer comes"
        options={{ resend: 'Send the same message again', hold: 'Wait for a person' }}
      />
    </>
  );
}
