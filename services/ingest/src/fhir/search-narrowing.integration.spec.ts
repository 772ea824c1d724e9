import * as fc from 'fast-check';
import { FhirClient, fhirSourceSchema, IncompleteSearchError } from '#fhir';
import { Settings } from '#platform';
import { FhirServer, send } from '#test/fhir-server';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '#time';
import { NarrowingSearch } from './search-narrowing.js';

const FROM = Date.parse('2027-01-12T00:00:00Z');
const WINDOW = { date: { from: FROM, to: FROM + DAY_MS } };
let server: FhirServer;

beforeEach(async () => (server = await FhirServer.start()));
afterEach(() => server.stop());

const buildAppointment = (index: number, start = FROM + index * HOUR_MS, status = 'booked') => ({
  resourceType: 'Appointment',
  id: `a${index}`,
  status,
  start: new Date(start).toISOString(),
  participant: [],
});
const buildTwelveAppointments = (make = (index: number) => buildAppointment(index)) =>
  Array.from({ length: 12 }, (_, index) => make(index));

async function runSearch({ type = 'Appointment', client = undefined, ...settings } = {}) {
  const source = fhirSourceSchema.parse({ baseUrl: server.baseUrl, ...settings });
  const context = { client: client ?? new FhirClient(source, new Settings({})), now: FROM, pageSize: source.pageSize };
  const ids = new Set();
  try {
    for await (const { resources } of new NarrowingSearch(context, type, []).fetchPages(WINDOW))
      for (const { id } of resources) ids.add(id);
    return { found: ids.size, error: null };
  } catch (error) {
    return { found: ids.size, error: error.message };
  }
}

it('makes one search of a server that pages properly', async () => {
  await server.put(...buildTwelveAppointments());
  expect(await runSearch({ pageSize: 5 })).toEqual({ found: 12, error: null });
  expect(server.requests).toHaveLength(3);
});

it.each([
  ['a total of 12, five matches and no next link', { paging: 'no-link' }, {}],
  ['a next link that gives 404', { paging: 'dead-link' }, {}],
  ['such a link and no total', { paging: 'dead-link', omitsTotal: true }, {}],
  ['one full page with neither', { paging: 'no-link', omitsTotal: true }, { pageSize: 5 }],
] as const)('finds every match after %s', async (_name, options, settings) => {
  await server.put(...buildTwelveAppointments());
  server.options = options;
  expect(await runSearch(settings)).toEqual({ found: 12, error: null });
});

it('narrows a search that the server calls too costly', async () => {
  await server.put(...buildTwelveAppointments());
  const issue = [{ severity: 'error', code: 'too-costly' }];
  server.options.intercept = ({ searchParams }, response) => {
    const [from, to] = searchParams.getAll('date').map((bound) => Date.parse(bound.slice(2)));
    return to - from > 6 * HOUR_MS && send(response, 422, { resourceType: 'OperationOutcome', issue });
  };
  expect(await runSearch()).toEqual({ found: 12, error: null });
});

it('soon gives up on a server that finds every search too costly', async () => {
  const issue = [{ severity: 'error', code: 'too-costly' }];
  server.options.intercept = (_url, response) => send(response, 403, { resourceType: 'OperationOutcome', issue });
  expect((await runSearch()).error).toContain('too broad');
  expect(server.requests.length).toBeLessThan(120);
});

it.each(['refuses', 'ignores'])('parts bookings of one minute by status if the server %s _lastUpdated', async (how) => {
  await server.put(
    ...buildTwelveAppointments((index) => buildAppointment(index, FROM, ['booked', 'cancelled', 'arrived'][index % 3])),
  );
  server.options = { paging: 'no-link', [how]: ['_lastUpdated'] };
  expect(await runSearch()).toEqual({ found: 12, error: null });
});

it('reads the rest and says so when some matches cannot be told apart', async () => {
  await server.put(...buildTwelveAppointments((index) => buildAppointment(index, index < 7 ? FROM : undefined)));
  server.options = { paging: 'no-link', refuses: ['_lastUpdated'] };
  expect(await runSearch()).toEqual({
    found: 10,
    error: 'The server counts 7 in the Appointment search but gave 5, and narrower searches did not give the rest',
  });
  expect(server.requests.length).toBeLessThan(50);
  expect((await runSearch({ useTotal: false })).error).toBeNull();
});

it('is never satisfied with less than all, and gets all of any that a search can tell apart', async () => {
  const minutes = fc.array(fc.tuple(fc.nat(9), fc.nat(1), fc.boolean()), { maxLength: 40, size: 'max' });
  const property = fc.asyncProperty(minutes, fc.boolean(), async (shapes, knowsChanges) => {
    const stored = shapes.map(([start, changed, isBooked], index) => ({
      resourceType: 'Appointment',
      id: index,
      date: FROM + start ** 2 * MINUTE_MS,
      _lastUpdated: FROM - changed * 1000,
      status: isBooked ? 'booked' : 'cancelled',
    }));
    const matchesParameter = (resource, [name, value]) => {
      if (name === 'status') return resource.status === value;
      if (name === '_count' || (name === '_lastUpdated' && !knowsChanges)) return true;
      return resource[name] >= Date.parse(value.slice(2)) === value.startsWith('ge');
    };
    async function* search(_type, parameters) {
      const matches = stored.filter((resource) =>
        parameters.every((parameter) => matchesParameter(resource, parameter)),
      );
      yield await Promise.resolve({ resources: matches.slice(0, 2), total: matches.length });
      if (matches.length > 2) throw new IncompleteSearchError('cut short');
    }
    const keys = stored.map(
      (resource) => `${resource.date} ${resource.status} ${knowsChanges && resource._lastUpdated}`,
    );
    const areDistinct = keys.every((key) => keys.filter((otherKey) => otherKey === key).length <= 2);
    const { found, error } = await runSearch({ client: { search } });
    expect([found === stored.length, error === null]).toEqual([areDistinct, areDistinct]);
  });
  await fc.assert(property, { seed: 15, numRuns: 50 });
});
