import { randomUUID } from 'node:crypto';
import { AgencyOrder, Evening, OrderLine, Plan } from '#tables/optimizer';
import { waitUntil } from '#test/wait-until';
import { type Installation, TEST_START } from '#test/installation';
import { EveningScheduler } from '../evening.scheduler.js';

export const DATE = '2027-01-12';
export const CUT_OFF = '2027-01-11T17:00-06:00';

const createPartTimer = (id, fixedCost) => ({
  id,
  name: `Synthetic ${id}`,
  employment: 'part-time',
  languages: [id.split('-')[0]],
  fixedCost,
  includedMinutes: 160,
  extraPerHour: 24,
});

/** With one booking in each language, the best hires are plainly the cheapest of each: es-1 and so-1. */
export const ROSTER = [
  createPartTimer('es-1', 40),
  createPartTimer('es-2', 50),
  createPartTimer('es-3', 60),
  createPartTimer('so-1', 45),
];

export function createBooking(changes = {}) {
  return {
    requestId: randomUUID(),
    version: 1,
    patientId: randomUUID(),
    kind: 'appointment',
    class: 'outpatient',
    status: 'booked',
    language: 'es',
    interpreter: 'needed',
    start: '2027-01-12T15:00:00Z',
    minutes: 60,
    ...changes,
  };
}

let count = 0;

/** A synthetic site for one test. Earlier tests' sites are removed, so that moving the clock runs only this one. */
export async function createSmallHospital(
  installation: Installation,
  { settings = {}, roster = ROSTER, createdAt = TEST_START } = {},
) {
  const siteId = `site${++count}`;
  const { manager } = installation.dataSource;
  await manager.query(
    `DELETE FROM interpreter; DELETE FROM agency; DELETE FROM site; UPDATE agency_order SET awaited_since = NULL;
     UPDATE plan SET status = 'superseded' WHERE status = 'queued'`,
  );
  installation.clock.set(createdAt);
  await installation.sites.save({ id: siteId, name: 'Synthetic General', timeZone: 'America/Chicago', settings });
  await installation.roster.save(siteId, roster);
  const publish = (type, data) => installation.publish(type, data, siteId);
  for (const language of ['es', 'so']) await publish('request.changed', createBooking({ language }));
  const getPublishedEvents = async (type) =>
    (await installation.getPublishedEvents(type)).filter(({ siteid }) => siteid === siteId).map(({ data }) => data);

  const hospital = {
    siteId,
    publish,
    getPublishedEvents,
    send: (type, data) => installation.commands.send(type, siteId, { by: 'test', ...data }, { timeoutMs: 60_000 }),
    evening: (date = DATE) => manager.findOneBy(Evening, { siteId, date }),
    plans: (date = DATE) => manager.find(Plan, { where: { siteId, date }, order: { revision: 'ASC' } }),
    orders: () => manager.find(AgencyOrder, { where: { siteId }, order: { date: 'ASC', agencyId: 'ASC' } }),
    lines: () => manager.find(OrderLine, { where: { siteId }, order: { agencyId: 'ASC', number: 'ASC' } }),

    /** The issued orders, as `kind agency: +added -cancelled`. */
    getIssuedOrders: async () =>
      (await getPublishedEvents('order.issued')).map(({ kind, agencyId, lines }) =>
        [
          `${kind} ${agencyId}:`,
          ...lines.map((line) => (line.status === 'cancelled' ? '-' : '+') + line.interpreterId),
        ].join(' '),
      ),
    alerts: async () => (await getPublishedEvents('alert.changed')).map(({ key, state }) => `${state} ${key}`),

    /** Waits until no plan is queued, and gives the newest. */
    async waitForPlans(date = DATE) {
      await waitUntil(async () => expect(await manager.countBy(Plan, { siteId, status: 'queued' })).toBe(0));
      return (await hospital.plans(date)).at(-1);
    },

    /** Moves the clock, and waits for all that then falls due. */
    async advanceTo(instant, date = DATE) {
      installation.clock.set(instant);
      await installation.host.get('optimizer', EveningScheduler).processAllSites();
      return hospital.waitForPlans(date);
    },

    /** Answers by interpreter id: `accept`, `decline`, or a substitute. */
    async answer(byInterpreter) {
      const lines = await hospital.lines();
      const findLine = (id) => lines.findLast(({ interpreterId }) => interpreterId === id);
      const answers = Object.entries(byInterpreter).map(([id, answer]) => ({
        lineId: findLine(id).id,
        ...(typeof answer === 'string' ? { answer } : { answer: 'substitute', substitute: answer }),
      }));
      return hospital.send('hire.answered', { orderId: findLine(Object.keys(byInterpreter)[0]).orderId, answers });
    },
  };
  return hospital;
}

export function createForecast(date = DATE, changes = {}) {
  const minutes = { distribution: 'uniform', min: 40, max: 60 };
  const forecast = { emergencyArrivalsPerHour: {}, outpatientMinutes: minutes, emergencyMinutes: minutes, ...changes };
  return { date, version: 1, forecast, fromPriors: false, warnings: [] };
}
