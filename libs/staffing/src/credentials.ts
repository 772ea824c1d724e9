import { hasCredential } from '#planning/terms';
import type { CampusSettings, Interpreter, Site } from '#reference';
import { addDays, toLocalDate } from '#time';
import { matchesName } from './places.js';
import type { TimeInterval } from './time-intervals.js';

export const CREDENTIAL_WARNING_DAYS = 60;

type CredentialHolder = Pick<Interpreter, 'credentials' | 'credentialExpirations'>;
type RuleSettings = Pick<CampusSettings, 'credentialRules'>;

export function getCredentialExpiration(person: CredentialHolder, credential: string): string | undefined {
  return Object.entries(person.credentialExpirations ?? {}).find(([name]) => matchesName(name, credential))?.[1];
}

/** Returns the credentials of `person` that are valid on `date`. A credential is valid through its expiration date. */
export function getValidCredentials(person: CredentialHolder, date: string): string[] {
  return person.credentials.filter((credential) => date <= (getCredentialExpiration(person, credential) ?? date));
}

/** Returns the credentials that are valid for all of `hours`, which start on `date` and may end on the next. */
export function getShiftCredentials(
  site: Site,
  date: string,
  person: CredentialHolder,
  hours: readonly TimeInterval[],
) {
  const end = person.credentialExpirations && hours.at(-1)?.to;
  return getValidCredentials(person, end ? toLocalDate(new Date(Date.parse(end) - 1), site.timeZone) : date);
}

/** Returns the credentials that have expired, or expire within `CREDENTIAL_WARNING_DAYS` of `today`. */
export function listExpiringCredentials(person: CredentialHolder, today: string) {
  return person.credentials.flatMap((credential) => {
    const expiresOn = getCredentialExpiration(person, credential);
    return expiresOn && expiresOn <= addDays(today, CREDENTIAL_WARNING_DAYS)
      ? [{ credential, expiresOn, isExpired: expiresOn < today }]
      : [];
  });
}

/** Completes "Ana ..." for a `required` credential that is not valid on `date`. */
export function describeMissingCredential(person: CredentialHolder | undefined, required: string): string {
  const credential = person?.credentials.find((name) => hasCredential([name], required));
  const expiresOn = person && credential && getCredentialExpiration(person, credential);
  return expiresOn ? `has ${credential} only until ${expiresOn}` : `does not have the credential ${required}`;
}

/** A rule for `es` also applies to `es-MX`. */
function listLanguageRules({ credentialRules }: RuleSettings, language: string | null) {
  return credentialRules.filter(
    (rule) => matchesName(rule.language, language) || language?.startsWith(`${rule.language}-`),
  );
}

/** Returns the credentials that the site's rules require for a visit. */
export function getRuleCredentials(
  settings: RuleSettings,
  { language, visitType }: { language: string | null; visitType?: string | null },
): string[] {
  return listLanguageRules(settings, language)
    .filter((rule) => matchesName(rule.visitType, visitType))
    .map(({ credential }) => credential);
}

/** Returns the credentials that the rules require for every visit in `language`, and that are not in `credentials`. */
export function findMissingRuleCredentials(
  settings: RuleSettings,
  language: string,
  credentials: readonly string[] = [],
): string[] {
  return getRuleCredentials(settings, { language }).filter((required) => !hasCredential(credentials, required));
}

/** A line from a rate card can be ordered with any credential that a rule requires in its language. */
export function getRateCardCredentials(settings: RuleSettings, language: string): string[] {
  return [...new Set(listLanguageRules(settings, language).map(({ credential }) => credential))];
}
