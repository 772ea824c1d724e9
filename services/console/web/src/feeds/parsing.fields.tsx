import type { Feed } from '#api';
import { CheckField, SelectField } from '../forms/choice.fields';
import { type Field, withBlankAsNull, withNaNAsNull } from '../forms/field';
import { FieldGroup, MoreFields } from '../forms/field-group';
import { ListField, NumberField, TextField } from '../forms/input.fields';
import { LanguageField } from '../forms/language-field';
import { PairsField } from '../forms/rows-field';
import { getKeys, VISIT_CLASSES, ZONE_OPTIONS } from '../text/labels';

const STATUSES = {
  booked: 'Booked',
  active: 'Checked in',
  finished: 'Finished',
  cancelled: 'Cancelled',
  noshow: 'No-show',
  deleted: 'Entered in error',
};

interface Props {
  settings: Field<Feed['settings']>;
  isHl7: boolean;
}

export function ParsingFields(props: Props) {
  return (
    <>
      <MoreFields title="Language and need for an interpreter">
        <LanguageNeedFields {...props} />
      </MoreFields>
      <MoreFields title="Visits and patients">
        <VisitFields {...props} />
      </MoreFields>
      <MoreFields title="Connection and encoding">
        <ConnectionFields {...props} />
      </MoreFields>
    </>
  );
}

function LanguageNeedFields({ settings, isHl7 }: Props) {
  const [flag, codes] = [settings.getChild('interpreterFlag'), settings.getChild('languageCodes')];
  return (
    <>
      <div className="field-grid">
        {isHl7 && (
          <ListField
            field={settings.getChild('languageFields')}
            label="Language fields"
            hint="The first field that has a value is used."
          />
        )}
        {isHl7 && (
          <ListField field={settings.getChild('languageObservations')} label="Language observations (OBX-3)" hint="" />
        )}
        <ListField
          field={settings.getChild('orderCodes')}
          label="Codes of orders for an interpreter"
          hint={isHl7 ? 'In OBR-4 of ORM and OMG messages.' : 'In ServiceRequest.code.'}
        />
        <NumberField
          field={settings.getChild('guardianLanguageUnderAge')}
          label="Use the guardian’s language under"
          unit="years"
          hint="0 turns this off."
        />
      </div>
      <FieldGroup
        legend="Interpreter flag"
        hint="Where a message says that an interpreter is needed. Separate several values with commas."
      >
        {isHl7 ? (
          <>
            <ListField field={flag.getChild('fields')} label="Fields" placeholder="ZPD-3" hint="" />
            <ListField field={flag.getChild('observations')} label="Observation codes (OBX-3)" hint="" />
          </>
        ) : (
          <ListField field={flag.getChild('extensions')} label="Extension URLs" hint="" />
        )}
        <ListField field={flag.getChild('yes')} label="Local values for yes" hint="" />
        <ListField field={flag.getChild('no')} label="Local values for no" hint="" />
      </FieldGroup>
      <FieldGroup legend="Local language codes" path={codes.path} reach="within">
        <PairsField field={codes} noun="language code" blank="">
          {(pair) => (
            <>
              <TextField field={pair.getChild('key')} label="Code" />
              <LanguageField field={pair.getChild('value')} label="Language" />
            </>
          )}
        </PairsField>
      </FieldGroup>
    </>
  );
}

function VisitFields({ settings }: Props) {
  const [classes, systems] = [settings.getChild('classCodes'), settings.getChild('identifierSystems')];
  const statuses = settings.getChild('statusCodes');
  return (
    <>
      <NumberField
        field={withNaNAsNull(settings.getChild('defaultMinutes'))}
        label="Length of an appointment that states none"
        unit="minutes"
        optional
      />
      <FieldGroup legend="End a visit that has no discharge after">
        {getKeys(VISIT_CLASSES).map((kind) => (
          <NumberField
            key={kind}
            field={settings.getChild('expiryHours').getChild(kind)}
            label={VISIT_CLASSES[kind]}
            unit="hours"
          />
        ))}
      </FieldGroup>
      <FieldGroup legend="Local patient-class codes" path={classes.path} reach="within">
        <PairsField field={classes} noun="class code" blank="outpatient">
          {(pair) => (
            <>
              <TextField field={pair.getChild('key')} label="Code" />
              <SelectField
                field={pair.getChild('value')}
                label="Means"
                options={{ ...VISIT_CLASSES, ignore: 'Ignore the visit' }}
              />
            </>
          )}
        </PairsField>
      </FieldGroup>
      <FieldGroup legend="Local appointment statuses" path={statuses.path} reach="within">
        <PairsField field={statuses} noun="status" blank="booked">
          {(pair) => (
            <>
              <TextField field={pair.getChild('key')} label="Status" />
              <SelectField field={pair.getChild('value')} label="Means" options={STATUSES} />
            </>
          )}
        </PairsField>
      </FieldGroup>
      <FieldGroup legend="Assigning authorities with two names" path={systems.path} reach="within">
        <PairsField field={systems} noun="authority" blank="">
          {(pair) => (
            <>
              <TextField field={pair.getChild('key')} label="Name in this feed" />
              <TextField field={pair.getChild('value')} label="Is the same as" />
            </>
          )}
        </PairsField>
      </FieldGroup>
    </>
  );
}

function ConnectionFields({ settings, isHl7 }: Props) {
  return (
    <div className="field-grid">
      <SelectField
        field={withBlankAsNull(settings.getChild('timeZone'))}
        label="Zone of times with no offset"
        options={[['', 'The site’s'], ...ZONE_OPTIONS]}
      />
      <NumberField field={settings.getChild('longestQuietMinutes')} label="Alert when silent for" unit="minutes" />
      {isHl7 && (
        <>
          <CheckField
            field={settings.getChild('offsetConfirmed')}
            label="The offset in MSH-7 is right, though it is not the site’s"
          />
          <TextField
            field={withBlankAsNull(settings.getChild('characterSet')) as Field<string>}
            label="Character set"
            optional
            placeholder="windows-1252"
            hint="This applies to messages that declare no character set."
          />
          <SelectField
            field={settings.getChild('acknowledgement')}
            label="Acknowledgements"
            options={{
              'as-requested': 'As each message asks',
              original: 'Original mode',
              'commit-and-application': 'Commit and application',
            }}
          />
          <SelectField
            field={settings.getChild('testMessages')}
            label="Test messages (T or D in MSH-11)"
            options={{
              ignore: 'Ignore them',
              apply: 'Apply them, and book real interpreters',
            }}
          />
          <SelectField
            field={settings.getChild('whenUnavailable')}
            label="If a message cannot be stored"
            options={{ disconnect: 'Close the connection', reject: 'Reply AR or CE' }}
          />
        </>
      )}
    </div>
  );
}
