import type { Feed } from '#api';
import { CheckField, SelectField } from '../forms/choice.fields';
import { Field, withBlankAsUndefined } from '../forms/field';
import { FieldGroup, MoreFields } from '../forms/field-group';
import { ListField, NumberField, TextField } from '../forms/input.fields';
import { RowsField } from '../forms/rows-field';

type Source = NonNullable<Feed['fhir']>;
type Server = Pick<Source, 'baseUrl' | 'auth' | 'allowHttp'>;
type Auth = Source['auth'];

export const NO_SERVER: Server = { baseUrl: '', auth: { type: 'none' }, allowHttp: false };

const BLANK_AUTH: Record<Auth['type'], Auth> = {
  none: { type: 'none' },
  token: { type: 'token', tokenVariable: '' },
  smart: {
    type: 'smart',
    clientId: '',
    keyId: '',
    privateKeyVariable: '',
  },
};
const VARIABLE_HINT = 'Enter the name of an environment variable on the server, not the secret itself.';

export function FhirFields({ server }: { server: Field<Server> }) {
  const auth = server.getChild('auth');
  const { value } = auth;
  return (
    <FieldGroup legend="FHIR server" path={server.path}>
      <div className="whole-row">
        <TextField
          field={server.getChild('baseUrl')}
          type="url"
          label="Base URL"
          placeholder="https://fhir.example.org/r4"
        />
      </div>
      <SelectField
        field={new Field(value.type, (type) => auth.set(BLANK_AUTH[type]))}
        label="Authentication"
        options={{ none: 'None', token: 'Bearer token', smart: 'SMART backend services' }}
      />
      {value.type === 'token' && (
        <TextField
          field={auth.narrow(value).getChild('tokenVariable')}
          label="Variable with the token"
          placeholder="FHIR_TOKEN"
          hint={VARIABLE_HINT}
        />
      )}
      {value.type === 'smart' && <SmartFields auth={auth.narrow(value)} />}
      <div className="whole-row">
        <CheckField
          field={server.getChild('allowHttp')}
          label="Allow plain http"
          hint="Patient data and credentials then travel unencrypted."
        />
      </div>
    </FieldGroup>
  );
}

function SmartFields({ auth }: { auth: Field<Extract<Auth, { type: 'smart' }>> }) {
  const [version, otherKeys] = [auth.getChild('scopeVersion'), auth.getChild('otherKeys')];
  return (
    <>
      <TextField field={auth.getChild('clientId')} label="Client ID" />
      <TextField field={auth.getChild('keyId')} label="Key ID" />
      <TextField
        field={auth.getChild('privateKeyVariable')}
        label="Variable with the private key"
        placeholder="FHIR_PRIVATE_KEY"
        hint={VARIABLE_HINT}
      />
      <TextField field={withBlankAsUndefined(auth.getChild('tokenUrl'))} type="url" label="Token URL" optional />
      <TextField
        field={withBlankAsUndefined(auth.getChild('jwksUrl'))}
        type="url"
        label="JWKS URL"
        optional
        hint="As registered with the server. The console serves the set at /jwks/SITE/FEED.json."
      />
      <SelectField
        field={version.convert(version.value ?? 'v1', (chosen) => chosen)}
        label="Form of the scopes"
        options={{ v1: 'SMART v1 (Patient.read)', v2: 'SMART v2 (Patient.rs)' }}
      />
      <div className="whole-row">
        <TextField
          field={withBlankAsUndefined(auth.getChild('scope'))}
          label="Scope"
          optional
          hint="Leave this blank to ask for only the scopes that the feed needs."
        />
      </div>
      <RowsField
        field={otherKeys.convert(otherKeys.value ?? [], (keys) => keys)}
        noun="key to publish"
        blank={{ keyId: '', keyVariable: '' }}
      >
        {(key) => (
          <>
            <TextField field={key.getChild('keyId')} label="Other key’s ID" />
            <TextField field={key.getChild('keyVariable')} label="Variable with that key" placeholder="FHIR_NEXT_KEY" />
          </>
        )}
      </RowsField>
    </>
  );
}

export function FhirPollingFields({ source }: { source: Field<Source> }) {
  return (
    <MoreFields title="Polling">
      <div className="field-grid">
        <NumberField field={source.getChild('pollSeconds')} label="Poll every" unit="seconds" />
        <NumberField field={source.getChild('overlapSeconds')} label="Overlap between polls" unit="seconds" />
        <NumberField field={source.getChild('fullReadMinutes')} label="Read everything every" unit="minutes" />
        <NumberField field={source.getChild('horizonDays')} label="Look ahead" unit="days" />
        <NumberField field={source.getChild('pageSize')} label="Page size" unit="resources" />
        <NumberField field={source.getChild('timeoutSeconds')} label="Request timeout" unit="seconds" />
      </div>
      {(['appointments', 'encounters'] as const).map((resource) => (
        <div key={resource} className="stack tight">
          <CheckField field={source.getChild(resource).getChild('enabled')} label={`Read ${resource}`} />
          {source.value[resource].enabled && (
            <TextField
              field={source.getChild(resource).getChild('query')}
              label={`Extra search parameters for ${resource}`}
              optional
            />
          )}
        </div>
      ))}
      <ListField
        field={source.getChild('locations')}
        label="Location IDs"
        optional
        hint="Enter these if the server refuses a hospital-wide search. Separate them with commas."
      />
      <CheckField
        field={source.getChild('useLastUpdated')}
        label="Search by _lastUpdated"
        hint="Turn it off for a server that accepts it but misses changes."
      />
      <CheckField
        field={source.getChild('useTotal')}
        label="Check each search against its total"
        hint="Turn it off for a server that counts matches that it never returns."
      />
      <CheckField
        field={source.getChild('lookUpPatients')}
        label="Look up the language of patients for whom HL7 gave none"
      />
      <TextField
        field={withBlankAsUndefined(source.getChild('recordNumberSystem'))}
        label="Identifier system of record numbers"
        optional
        hint="A URI, or the name of an Epic ID type, such as MRN."
      />
    </MoreFields>
  );
}
