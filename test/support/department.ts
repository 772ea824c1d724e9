import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { simpleParser } from 'mailparser';
import { toInstant, toLocalTime } from '#time';
import { WEEKDAYS } from '#reference';
import { DispatchLoop } from '#services/dispatcher';
import { createBearerClient, createTokenClient } from '../../services/console/src/testing/console.client.js';
import { EveningScheduler } from '#services/optimizer';
import { waitUntil } from './wait-until.js';
import { startInstallation } from './installation.js';

export const ZONE = 'America/Chicago';
export const [MONDAY, TUESDAY, WEDNESDAY] = ['2027-01-11', '2027-01-12', '2027-01-13'];
const ABOUT_AN_HOUR = { distribution: 'lognormal', mean: 60, sd: 20 };

const createPerson = (id: string) => ({ id, name: id, languages: ['es'], email: `${id}@example.org` });
export const createFullTimer = (id: string, overrides = {}) => ({
  ...createPerson(id),
  employment: 'full-time',
  regularMinutes: 480,
  overtimePerHour: 45,
  ...overrides,
});
export const createPartTimer = (id: string, fixedCost: number, overrides = {}) => ({
  ...createPerson(id),
  employment: 'part-time',
  fixedCost,
  includedMinutes: 160,
  extraPerHour: 24,
  ...overrides,
});
export const createDailyHours = (...hours: [string, string][]) =>
  Object.fromEntries(WEEKDAYS.map((day) => [day, hours.map(([from, to]) => ({ from, to }))]));

export const toTestInstant = (time: string, date = MONDAY) => toInstant(date, time, ZONE);
export const toTestTime = (instant: Date | string) => toLocalTime(new Date(instant), ZONE);

/** One installation for a file's tests, each of which opens a department at a site of its own. */
export async function startDepartments(services, env = {}) {
  const installation = await startInstallation({ services, env });
  const query = (sql: string, values: unknown[] = []) => installation.dataSource.query(sql, values);
  let opened = 0;
  // They are hidden, not deleted, since a job may be halfway through one.
  const retired = new Set<string>();
  const allSites = installation.sites.list.bind(installation.sites);
  installation.sites.list = async (manager) => (await allSites(manager)).filter(({ id }) => !retired.has(id));

  /**
   * Ignores retired sites. Each test sets the clock back, so a retired site's due message can wait behind an earlier one
   * that is no longer due.
   */
  function waitForNoRows(table: string, condition: string, ...values: unknown[]) {
    const sql = `SELECT * FROM ${table} WHERE ${condition} AND site_id <> ALL($${values.length + 1})`;
    return waitUntil(async () => expect(await query(sql, [...values, [...retired]])).toEqual([]));
  }

  /** Waits until every service has done all that is due. */
  async function settle() {
    const getLastEventSequence = async () => (await query('SELECT max(sequence) AS last FROM event_outbox'))[0].last;
    let before;
    do {
      before = await getLastEventSequence();
      await installation.waitUntilIdle();
      if (services.includes('optimizer')) {
        await installation.host.get('optimizer', EveningScheduler).processAllSites();
        await waitForNoRows('plan', `status = 'queued'`);
      }
      if (services.includes('dispatcher')) await installation.host.get('dispatcher', DispatchLoop).processPending();
    } while (before !== (await getLastEventSequence()));
    await waitForNoRows('briefing', 'look_at <= $1', installation.clock.now());
    await waitForNoRows('delivery', `status = 'pending' AND next_attempt_at <= $1`, installation.clock.now());
  }

  /** Every earlier site would otherwise be watched, planned and dispatched all through later tests. */
  async function retireSites() {
    for (const { id } of await installation.sites.list()) retired.add(id);
    await query(`UPDATE agency_order SET awaited_since = NULL; UPDATE dispatch_review SET due_at = '2999-01-01'`);
  }

  /** Opens a department at a new site, and retires the earlier ones. */
  async function open({
    roster,
    agencies = [],
    settings = {},
    start = toTestInstant('09:00'),
    siteId = `site-${++opened}`,
  }) {
    await retireSites();
    retired.delete(siteId);
    installation.clock.set(start);
    const site = {
      id: siteId,
      name: 'General',
      timeZone: ZONE,
      settings: {
        solveSeconds: 5,
        priors: { outpatientMinutes: ABOUT_AN_HOUR, emergencyMinutes: ABOUT_AN_HOUR },
        coordinator: { emails: ['coordinator@example.org'] },
        ...settings,
      },
    };
    await installation.sites.save(site);
    await installation.agencies.save(siteId, [{ id: 'agency', name: 'Agency', emails: ['agency@example.org'] }]);
    await installation.agencies.save(siteId, agencies);
    await installation.roster.save(siteId, roster);
    const api = await createTokenClient(installation, 'coordinator', siteId);
    const requests = new Map();
    const getNowIso = () => installation.clock.now().toISOString();

    const department = {
      installation,
      site,
      api,
      settle,
      /** `$1` is the site's id. */
      queryRows: (sql: string, ...values: unknown[]) => query(sql, [siteId, ...values]),

      async advanceTo(time: string, date = MONDAY) {
        installation.clock.set(toTestInstant(time, date));
        await settle();
      },

      /** Calls the API, by default as the coordinator, and waits until the services are idle. */
      async call(key, parts = {}, client = api) {
        const response = await client.send(key, parts);
        await settle();
        return response;
      },

      /** Makes or changes a request, as ingest would. */
      async publishRequest(requestId: string, fields: object) {
        const fresh = { requestId, version: 0, patientId: null, interpreter: 'needed', language: 'es' };
        const before = requests.get(requestId) ?? fresh;
        requests.set(requestId, { ...before, version: before.version + 1, ...fields });
        await installation.publish('request.changed', requests.get(requestId), siteId);
        await settle();
        return requestId;
      },
      book: (time: string, date = MONDAY, overrides = {}) =>
        department.publishRequest(randomUUID(), {
          kind: 'appointment',
          class: 'outpatient',
          status: 'booked',
          minutes: 60,
          location: 'Clinic 4',
          bookedAt: getNowIso(),
          start: toTestInstant(time, date).toISOString(),
          ...overrides,
        }),
      registerArrival: (overrides = {}) =>
        department.publishRequest(randomUUID(), {
          kind: 'visit',
          class: 'emergency',
          status: 'active',
          start: getNowIso(),
          emergencyArrivalAt: getNowIso(),
          ...overrides,
        }),
      admit: (overrides = {}) =>
        department.registerArrival({ class: 'inpatient', emergencyArrivalAt: null, ...overrides }),

      getBoard: (date = MONDAY) => api.fetchBody('GET /sites/:siteId/days/:date', { params: { date } }),
      getInvoices: async (from: string, to = from) =>
        (await api.fetchBody('GET /sites/:siteId/reports/invoices', { query: { from, to } })).items,

      /** What was sent to NAME@example.org, oldest first. */
      async getMailTo(name: string) {
        const sent = await department.queryRows(
          `SELECT file, sent_to FROM delivery WHERE site_id = $1 AND status = 'sent' ORDER BY sequence`,
        );
        const matching = sent.filter((row) => row.sent_to.includes(`${name}@example.org`));
        return Promise.all(matching.map((row) => simpleParser(readFileSync(row.file))));
      },
      getSubjectsTo: async (name: string) => (await department.getMailTo(name)).map((mail) => mail.subject),
      /** Returns a client authenticated by the link in the last mail to `name`. */
      async createLinkClient(name: string) {
        const [, token] = /\/(?:me|order)\/([\w.-]+)/.exec((await department.getMailTo(name)).at(-1).text);
        return createBearerClient(installation, token, siteId);
      },
    };
    await settle();
    return department;
  }

  return { installation, open, settle, stop: () => installation.stop() };
}

export type Departments = Awaited<ReturnType<typeof startDepartments>>;
export type Department = Awaited<ReturnType<Departments['open']>>;
