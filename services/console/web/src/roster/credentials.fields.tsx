import type { Interpreter } from '#api';
import { addDays } from '#time';
import type { Field } from '../forms/field';
import { ListField, TextField } from '../forms/input.fields';
import { StatusBadge } from '../ui/status-badge';

/** The same period as the coordinator's alert. */
const WARNING_DAYS = 60;

const isSameName = (left: string, right: string) => left.toLowerCase() === right.toLowerCase();

function getExpiration({ credentialExpirations = {} }: Interpreter, credential: string): string | undefined {
  return Object.entries(credentialExpirations).find(([name]) => isSameName(name, credential))?.[1];
}

/** Drops the dates of credentials that `person` no longer has. */
export function pruneExpirations(person: Interpreter): Interpreter['credentialExpirations'] {
  const entries = person.credentials.flatMap((credential) => {
    const date = getExpiration(person, credential);
    return date ? [[credential, date] as const] : [];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

export function listExpiringCredentials(person: Interpreter, today: string): [credential: string, date: string][] {
  return Object.entries(pruneExpirations(person) ?? {}).filter(([, date]) => date <= addDays(today, WARNING_DAYS));
}

export function CredentialBadges({ person, today }: { person: Interpreter; today: string }) {
  return listExpiringCredentials(person, today).map(([credential, date]) => (
    <span key={credential} className="block">
      <StatusBadge
        status={
          date < today ? ['bad', `${credential} expired on ${date}`] : ['warning', `${credential} expires on ${date}`]
        }
      />
    </span>
  ));
}

export function CredentialFields({ form }: { form: Field<Interpreter> }) {
  const expirations = form.getChild('credentialExpirations');
  const getDateField = (credential: string) =>
    expirations
      .convert(getExpiration(form.value, credential) ?? '', (date) => ({
        ...Object.fromEntries(
          Object.entries(expirations.value ?? {}).filter(([name]) => !isSameName(name, credential)),
        ),
        [credential]: date,
      }))
      .withPath(`${expirations.path}.${credential}`);
  return (
    <>
      <div className="whole-row">
        <ListField field={form.getChild('credentials')} label="Credentials" optional />
      </div>
      {[...new Set(form.value.credentials)].map((credential) => (
        <TextField
          key={credential}
          field={getDateField(credential)}
          type="date"
          label={`${credential} is valid through`}
          optional
        />
      ))}
    </>
  );
}
