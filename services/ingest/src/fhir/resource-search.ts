import type { Instant } from '#clinical';
import {
  hasStatus,
  IncompleteSearchError,
  asObject,
  asText,
  type JsonObject,
  type SearchPage,
  type SearchParameters,
} from '#fhir';
import type { FeedSource, PollContext, PolledType } from './poll.types.js';
import { isSearchRejected, NarrowingSearch, type SearchQuery } from './search-narrowing.js';

/** A filter that a server need not support, with the test that shows whether it was applied. */
export interface OptionalFilter {
  name: '_lastUpdated' | 'status';
  query: SearchQuery;
  matches(resource: JsonObject): boolean;
}

/** Servers round the times that they compare. */
const ROUNDING_MS = 60_000;

export function createLastUpdatedFilter(since: Instant): OptionalFilter {
  return {
    name: '_lastUpdated',
    query: { _lastUpdated: { from: since } },
    matches: ({ meta }) => Date.parse(asText(asObject(meta).lastUpdated)) >= since - ROUNDING_MS,
  };
}

export function createStatusFilter(status: string): OptionalFilter {
  return { name: 'status', query: { status }, matches: (resource) => resource.status === status };
}

export function escapeToken(value: string): string {
  return value.replace(/[\\|,$]/g, '\\$&');
}

/** Escapes `code` or `system|code`, and keeps the separator between the two. */
function formatOrderCode(orderCode: string): string {
  return escapeToken(orderCode).replace('\\|', '|');
}

/** The parameters that the feed's settings add: one list for each search to be made. */
export function getSearchScopes({ fhir, settings }: FeedSource, type: PolledType | 'Patient'): SearchParameters[] {
  if (type === 'Patient') return [[]];
  if (type === 'ServiceRequest') return [[['code', settings.orderCodes.map(formatOrderCode).join(',')]]];
  const common = [...new URLSearchParams((type === 'Appointment' ? fhir.appointments : fhir.encounters).query)];
  return fhir.locations.length > 0 ? fhir.locations.map((id) => [['location', id], ...common]) : [common];
}

/** Searches every configured location. An incomplete search is thrown after the other locations have been read. */
export async function* searchPages(
  poll: PollContext,
  type: PolledType | 'Patient',
  query: SearchQuery,
): AsyncGenerator<SearchPage> {
  let incompleteError: IncompleteSearchError | undefined;
  for (const scope of getSearchScopes(poll.feed, type)) {
    try {
      yield* searchIncludingPatients(poll, type, query, scope);
    } catch (error) {
      if (!(error instanceof IncompleteSearchError)) throw error;
      incompleteError ??= error;
    }
  }
  if (incompleteError) throw incompleteError;
}

async function* searchIncludingPatients(
  poll: PollContext,
  type: PolledType | 'Patient',
  query: SearchQuery,
  scope: SearchParameters,
): AsyncGenerator<SearchPage, void> {
  const { lacks } = poll.state.types[type];
  const search = new NarrowingSearch({ ...poll, pageSize: poll.feed.fhir.pageSize }, type, scope);
  if (type === 'Patient' || lacks.includes('_include')) return yield* search.fetchPages(query);
  try {
    yield* search.fetchPages(query, [['_include', `${type}:patient`]]);
  } catch (error) {
    if (!isSearchRejected(error)) throw error;
    yield* search.fetchPages(query);
    lacks.push('_include');
  }
}

/** Like `searchPages`, but if the server rejects or ignores `filter`, stops and adds its name to `lacks`. */
export async function* searchWithOptionalFilter(
  poll: PollContext,
  type: PolledType | 'Patient',
  filter: OptionalFilter,
): AsyncGenerator<SearchPage> {
  const { lacks } = poll.state.types[type];
  if (lacks.includes(filter.name)) return;
  try {
    for await (const page of searchPages(poll, type, filter.query)) {
      if (page.resources.some((resource) => resource.resourceType === type && !filter.matches(resource))) {
        lacks.push(filter.name);
        return;
      }
      yield page;
    }
  } catch (error) {
    // Changes that cannot all be listed are found by the search by date, which takes over until the next full read.
    const isTooMany = error instanceof IncompleteSearchError && filter.name === '_lastUpdated';
    // Some servers forbid a search that is this broad. A missing scope shows in the search by date.
    if (!isTooMany && !isSearchRejected(error) && !hasStatus(error, 403)) throw error;
    lacks.push(filter.name);
  }
}
