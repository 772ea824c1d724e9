import { canServe, getLanguageName } from '#languages';
import type { Settings } from '#platform';
import { type Agency, type Interpreter, type Site } from '#reference';
import { checkEhrLinks } from '#services/ingest';
import { usesDefaultAgencyEmail } from '#services/notifier';
import { findVendors } from '#staffing';
import { PlanningRequest } from '#tables/optimizer';
import type { Runtime } from '../host/runtime.js';
import { runCheck, createFailedFinding, type Finding, createOkFinding, createWarningFinding } from './finding.js';

const MAX_LISTED_NAMES = 5;

export async function checkSite(runtime: Runtime, site: Site): Promise<Finding[]> {
  const roster = (await runtime.roster.list(site.id)).filter(({ active }) => active);
  const agencies = (await runtime.agencies.list(site.id)).filter(
    ({ id, rateCard }) =>
      rateCard.length > 0 ||
      roster.some((interpreter) => interpreter.employment === 'part-time' && interpreter.agencyId === id),
  );
  return [
    ...(await checkRoster(runtime, site, roster)),
    ...agencies.map((agency) => checkAgency(runtime.settings, site, agency)),
    ...checkRecipients(site),
    ...(await runCheck(`FHIR (${site.id})`, "Check the feeds' settings", () => checkEhrLinks(runtime, site.id))),
  ];
}

async function checkRoster({ dataSource, settings }: Runtime, site: Site, roster: Interpreter[]): Promise<Finding[]> {
  const check = `Roster (${site.id})`;
  if (roster.length === 0)
    return [createFailedFinding(check, 'it has no active interpreter. Load one with: dragoman roster import FILE')];
  const partTimers = roster.filter(({ employment }) => employment === 'part-time').length;
  const findings = [createOkFinding(check, `${roster.length - partTimers} full-time, ${partTimers} part-time`)];
  const addWarning = (names: string[], problem: string, advice: string) => {
    const more = names.length > MAX_LISTED_NAMES ? ` and ${names.length - MAX_LISTED_NAMES} more` : '';
    if (names.length > 0)
      findings.push(
        createWarningFinding(check, `${problem} ${names.slice(0, MAX_LISTED_NAMES).join(', ')}${more}. ${advice}`),
      );
  };
  const findIds = (predicate: (interpreter: Interpreter) => boolean) => roster.filter(predicate).map(({ id }) => id);
  addWarning(
    findIds(({ channel, email }) => channel === 'email' && email === null),
    'no assignment can reach',
    'Give each an email address',
  );
  if (!settings.env.TWILIO_ACCOUNT_SID)
    addWarning(
      findIds(({ channel }) => channel === 'sms'),
      'no SMS can go to',
      'Set the TWILIO_ variables',
    );

  const needed = await dataSource
    .createQueryBuilder(PlanningRequest, 'request')
    .select('DISTINCT language')
    .where({ siteId: site.id, interpreter: 'needed' })
    .andWhere('language IS NOT NULL')
    .getRawMany<{ language: string }>();
  const spoken = roster.flatMap(({ languages }) => languages);
  const unspoken = needed.filter(
    ({ language }) =>
      language !== 'en' &&
      !spoken.some((spokenLanguage) => canServe(spokenLanguage, language)) &&
      findVendors(site.settings, language).length === 0,
  );
  addWarning(
    unspoken.map(({ language }) => getLanguageName(language)),
    'no interpreter or vendor covers these requested languages:',
    'Add interpreters, or set phone or video',
  );
  return findings;
}

function checkAgency(settings: Settings, site: Site, agency: Agency): Finding {
  const check = `Agency (${site.id}, ${agency.id})`;
  if (agency.channel === 'webhook') {
    const variable = agency.webhookSecretName ?? 'DRAGOMAN_WEBHOOK_SECRET';
    return settings.getSecret(variable)
      ? createOkFinding(check, 'orders go by webhook')
      : createFailedFinding(check, `orders cannot be signed. Set ${variable}`);
  }
  const fallbackAddress = usesDefaultAgencyEmail(site.id, agency.id) ? settings.env.DRAGOMAN_AGENCY_EMAIL : undefined;
  const addresses = agency.emails.join(', ') || fallbackAddress;
  return addresses
    ? createOkFinding(check, `orders go to ${addresses}`)
    : createFailedFinding(check, 'it has no address. Give one in the roster, as agency_email, or in the console');
}

function checkRecipients({ id, settings }: Site): Finding[] {
  return (['coordinator', 'it'] as const)
    .filter((audience) => settings[audience].emails.length === 0 && settings[audience].webhookUrl === null)
    .map((audience) =>
      createWarningFinding(
        `Alerts (${id})`,
        `settings.${audience} names nobody. Add an address, or its alerts show only in the console`,
      ),
    );
}
