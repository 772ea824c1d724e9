import {
  SYNTHETIC_AGENCY,
  SYNTHETIC_SETTINGS,
  generateSyntheticFeed,
  generatePaperRoster,
  findZoneWithLocalHour,
} from '#synthetic';
import { addDays, toInstant, toLocalDate } from '#time';
import type { Runtime } from '../../services/cli/src/host/runtime.js';

export const SITES = ['main', 'south'];

export const timeZone = findZoneWithLocalHour(10);
export const today = toLocalDate(new Date(), timeZone);
export const tomorrow = addDays(today, 1);

export const laterDate = addDays(today, 4);

/** Only this agency has signers. It is paid by the hour, names them itself, and wants a week's notice. */
const createAslAgency = (site: string) => ({
  id: 'signs',
  name: 'Synthetic Signs',
  emails: [`agency-signs-${site}@example.org`],
  leadDays: 7,
  rateCard: [{ language: 'ase', perHour: 20, minimumMinutes: 120 }],
});

function buildAslBooking(site: string, date: string, at: Date) {
  const controlId = `SIGN-${date}`;
  const formatTimestamp = (day: string, time: string) => day.replaceAll('-', '') + time;
  const segments = [
    `MSH|^~\\&|EHR|${site}|||${formatTimestamp(today, '0900')}||SIU^S12|${controlId}|P|2.5.1`,
    `SCH||${controlId}|||||||90|min|^^^${formatTimestamp(date, '1000')}`,
    `PID|1||${controlId}||||||||||||ase`,
  ];
  return { site, at, controlId, text: `${segments.join('\r')}\r` };
}

export function generateScenarioFeed(seed: number, days: number) {
  const now = new Date();
  return SITES.flatMap((site) =>
    generateSyntheticFeed({ seed, timeZone, facility: site }, addDays(today, -days), tomorrow).map((message) => ({
      ...message,
      site,
    })),
  )
    .concat(SITES.flatMap((site) => [tomorrow, laterDate].map((date) => buildAslBooking(site, date, now))))
    .filter(({ at }) => at <= now)
    .sort((left, right) => left.at.getTime() - right.at.getTime());
}

/** A booking for tomorrow that only the FHIR server knows. */
export function buildFhirBooking(number: number) {
  const start = toInstant(tomorrow, '09:00', timeZone).getTime() + number * 600_000;
  const language = { coding: [{ system: 'urn:ietf:bcp:47', code: 'es' }] };
  return [
    { resourceType: 'Patient', id: `p${number}`, communication: [{ language }] },
    {
      resourceType: 'Appointment',
      id: `a${number}`,
      status: 'booked',
      start: new Date(start).toISOString(),
      end: new Date(start + 1_800_000).toISOString(),
      participant: [{ actor: { reference: `Patient/p${number}` }, status: 'accepted' }],
    },
  ];
}

export async function setCutOff(runtime: Runtime, cutOff: string) {
  for (const id of SITES) {
    await runtime.sites.save({ id, name: `Synthetic ${id}`, timeZone, settings: { ...SYNTHETIC_SETTINGS, cutOff } });
  }
}

export async function setUpSites(runtime: Runtime, seed: number, fhirUrl: string) {
  await setCutOff(runtime, '23:00');
  // A site that was set up minutes ago holds back its first order.
  await runtime.dataSource.query(`UPDATE site SET created_at = $1`, [toInstant(today, '00:00', timeZone)]);
  for (const id of SITES) {
    await runtime.agencies.save(id, [
      { ...SYNTHETIC_AGENCY, emails: [`agency-${id}@example.org`] },
      createAslAgency(id),
    ]);
    await runtime.roster.save(id, generatePaperRoster(seed));
    await runtime.feeds.save(id, [
      { id: 'adt', name: 'ADT and SIU', kind: 'hl7', route: { senders: [{ facility: id }] } },
    ]);
  }
  const fhir = { baseUrl: fhirUrl, pollSeconds: 5, lookUpPatients: false };
  await runtime.feeds.save('main', [{ id: 'fhir', name: 'FHIR', kind: 'fhir', fhir }]);
}

/** What the feeds alone decide in each service, without the ids and times that differ from run to run. */
export async function readFeedDrivenState({ dataSource }: Runtime) {
  const queryRows = async (sql: string) =>
    (await dataSource.query(sql)).map((row) => JSON.stringify(Object.values(row))).sort();
  return {
    journal: await queryRows('SELECT site_id, control_id, status FROM ingest_journal'),
    visits: await queryRows('SELECT site_id, starts_at FROM ingest_encounter'),
    optimizer: await queryRows(
      'SELECT site_id, kind, class, status, language, starts_at, minutes FROM planning_request',
    ),
    dispatcher: await queryRows(
      `SELECT site_id, state->>'class' AS class, state->>'status' AS status, state->>'language' AS language, state->>'start' AS start
       FROM dispatch_request`,
    ),
    forecasting: await queryRows(
      `SELECT site_id, date, measure, class, language, hour, count FROM forecast_count WHERE count <> 0 AND minutes = 0`,
    ),
  };
}
