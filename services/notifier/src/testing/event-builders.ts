import { randomUUID } from 'node:crypto';
import { Alert, Delivery } from '#tables/notifier';
import { waitUntil } from '#test/wait-until';
import { TEST_START } from '#test/installation';

export const DATE = '2027-01-12';
const SHIFT = { from: '2027-01-12T14:00:00.000Z', to: '2027-01-12T22:00:00.000Z' };

export function buildOrderLine(overrides = {}) {
  return {
    lineId: randomUUID(),
    number: 1,
    interpreterId: 'es-1',
    name: 'Spanish 1',
    status: 'ordered',
    languages: ['es'],
    shifts: [SHIFT],
    terms: {
      fixedCost: 50,
      surcharge: 0,
      includedMinutes: 160,
      extraPerHour: 24,
      minimumMinutes: null,
      billingIncrementMinutes: null,
    },
    ...overrides,
  };
}

export function buildOrderEvent(overrides = {}) {
  const order = { orderId: randomUUID(), kind: 'order', reference: '20270112-ABC123', revision: 0, date: DATE };
  return { ...order, agencyId: 'agency', lines: [buildOrderLine()], notes: [], ...overrides };
}

export function buildAssignmentEvent(overrides = {}) {
  return {
    assignmentId: randomUUID(),
    version: 1,
    requestId: randomUUID(),
    date: DATE,
    interpreterId: 'es-1',
    mode: 'in-person',
    status: 'assigned',
    class: 'outpatient',
    language: 'es',
    location: 'Clinic 4',
    start: '2027-01-12T15:00:00.000Z',
    end: '2027-01-12T16:00:00.000Z',
    announce: true,
    ...overrides,
  };
}

export function buildScheduleEvent(overrides = {}) {
  return {
    interpreterId: 'es-1',
    date: DATE,
    version: 1,
    shifts: [SHIFT],
    assignments: [buildAssignmentEvent()],
    ...overrides,
  };
}

export function buildAlertEvent(overrides = {}) {
  return {
    key: 'feed-silent:adt',
    state: 'firing',
    audience: 'it',
    summary: 'ADT is silent',
    at: TEST_START,
    ...overrides,
  };
}

let siteCount = 0;

/** Creates a site for one test and resets the clock. Its email addresses start with its id. */
export async function createNotifierSite(installation, { agency = {}, people = [{}], settings = {} } = {}) {
  const id = `site${++siteCount}`;
  const buildAddress = (name) => `${id}.${name}@example.org`;
  const { manager } = installation.dataSource;
  installation.clock.set(TEST_START);
  await installation.sites.save({
    id,
    name: 'Synthetic General',
    timeZone: 'America/Chicago',
    settings: {
      coordinator: { emails: [buildAddress('coordinator')] },
      it: { emails: [buildAddress('it')] },
      ...settings,
    },
  });
  const saveAgency = (changes) =>
    installation.agencies.save(id, [{ id: 'agency', name: 'Agency 1', emails: [buildAddress('agency')], ...changes }]);
  await saveAgency(agency);
  await installation.roster.save(
    id,
    people.map((person, index) => ({
      id: `es-${index + 1}`,
      name: `Spanish ${index + 1}`,
      languages: ['es'],
      employment: 'full-time',
      regularMinutes: 400,
      overtimePerHour: 45,
      email: buildAddress(`es-${index + 1}`),
      ...person,
    })),
  );
  const deliveries = (where = {}) =>
    manager.find(Delivery, { where: { siteId: id, ...where }, order: { sequence: 'ASC' } });
  return {
    id,
    address: buildAddress,
    saveAgency,
    deliveries,
    listAlerts: () => manager.findBy(Alert, { siteId: id }),
    publish: (type, data) => installation.publish(type, data, id),
    send: (type, data) => installation.commands.send(type, id, { ...data, by: 'test' }, { timeoutMs: 60_000 }),
    /** Waits until the first delivery of `kind` matches `expected`. */
    waitForDelivery: (kind, expected) =>
      waitUntil(async () => {
        const [delivery] = await deliveries({ kind });
        expect(delivery).toMatchObject({ leasedUntil: null, ...expected });
        return delivery;
      }),
  };
}
