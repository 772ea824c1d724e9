import type { Instant } from '#clinical';
import {
  hasStatus,
  IncompleteSearchError,
  asText,
  type FhirClient,
  type SearchPage,
  type SearchParameters,
} from '#fhir';
import { DAY_MS, MINUTE_MS } from '#time';

/** `to` is left out of a range that has no end. */
type TimeRange = { from: Instant; to?: Instant };
type TimeParameter = 'date' | 'authored' | '_lastUpdated';

/** The part of a search that can be narrowed. */
export type SearchQuery = Partial<Record<TimeParameter, TimeRange>> & { status?: string };

/** The ids that a search returned, and whether they are complete. */
interface SearchResult {
  ids: Set<string>;
  total: number | null;
  /** Why matches are missing. */
  incompleteError?: IncompleteSearchError;
  /** One full page, with neither a total nor a next link: there may be more. */
  mayBeTruncated?: boolean;
}

type SplitParameter = TimeParameter | 'status';
type PageGenerator = AsyncGenerator<SearchPage, SearchResult>;

/**
 * The parameters to split by, in order. A long encounter matches every `date` that it spans, so `_lastUpdated` comes
 * first.
 */
const AXES: Record<string, SplitParameter[]> = {
  Appointment: ['date', '_lastUpdated', 'status'],
  Encounter: ['_lastUpdated', 'date', 'status'],
  ServiceRequest: ['authored', '_lastUpdated', 'status'],
  Patient: ['_lastUpdated'],
};
const STATUSES: Record<string, string> = {
  Appointment: 'proposed pending booked arrived fulfilled cancelled noshow entered-in-error checked-in waitlist',
  Encounter: 'planned arrived triaged in-progress onleave finished cancelled entered-in-error unknown',
  ServiceRequest: 'draft active on-hold revoked completed entered-in-error unknown',
};
const MIN_STEP_MS = { date: MINUTE_MS, authored: MINUTE_MS, _lastUpdated: 1000 };
const LARGE_PAGE_SIZE = 1000;
const MAX_SEARCHES = 2000;

export function isSearchRejected(error: unknown): boolean {
  return hasStatus(error, 400, 422, 501) && !(error instanceof IncompleteSearchError);
}

export function toSearchParameters({ status, ...ranges }: SearchQuery): SearchParameters {
  // To the second, since some servers take no fractions.
  const formatInstant = (instant: Instant) => new Date(instant).toISOString().replace(/\.\d+Z$/, 'Z');
  const bounds = Object.entries(ranges).flatMap(([name, { from, to }]): SearchParameters => [
    ...(from > 0 ? [[name, `ge${formatInstant(from)}`] as const] : []),
    ...(to === undefined ? [] : [[name, `lt${formatInstant(to)}`] as const]),
  ]);
  return status ? [...bounds, ['status', status]] : bounds;
}

/** A search that is split recursively while the server's paging loses matches. */
export class NarrowingSearch {
  private searchCount = 0;
  private pageSize: number;

  constructor(
    private readonly context: { client: FhirClient; signal?: AbortSignal; now: Instant; pageSize: number },
    private readonly type: string,
    private readonly scope: SearchParameters,
  ) {
    this.pageSize = context.pageSize;
  }

  /** Yields every readable page, then throws if matches are missing. `extras` apply to the first search only. */
  async *fetchPages(query: SearchQuery, extras: SearchParameters = []): AsyncGenerator<SearchPage, void> {
    let result = yield* this.runSearch(query, extras);
    if (isComplete(result)) return;
    // Fewer pages need fewer links. Without `_include`, the total cannot be counting patients either.
    this.pageSize = Math.max(this.pageSize, LARGE_PAGE_SIZE);
    const inOnePage = yield* this.searchUnlessRejected(query);
    if (!inOnePage) this.pageSize = this.context.pageSize;
    // A server that gives no more when asked for more may have a limit of its own.
    if (inOnePage && !(result.mayBeTruncated && inOnePage.ids.size === result.ids.size)) result = inOnePage;
    if (result.mayBeTruncated) this.pageSize = this.context.pageSize;
    const { incompleteError } = yield* this.narrowSearch(query, result, AXES[this.type]);
    if (incompleteError)
      throw new IncompleteSearchError(
        `${incompleteError.message}, and narrower searches did not give the rest`,
        incompleteError,
      );
  }

  private async *narrowSearch(query: SearchQuery, parentResult: SearchResult, axes: SplitParameter[]): PageGenerator {
    if (isComplete(parentResult) || axes.length === 0 || this.searchCount >= MAX_SEARCHES) return parentResult;
    const [axis, ...others] = axes;
    const parts = this.split(query, axis);
    const results: SearchResult[] = [];
    for (const part of parts) {
      const result = yield* this.searchUnlessRejected(part);
      if (!result) return yield* this.narrowSearch(query, parentResult, others);
      results.push(result);
    }
    // The server ignores the parameter, or these matches cannot be told apart by it.
    if (results.every((result) => isSameResult(result, parentResult)))
      return yield* this.narrowSearch(query, parentResult, others);

    const ids = new Set<string>();
    let incompleteError: IncompleteSearchError | undefined;
    for (const [index, part] of parts.entries()) {
      const result = yield* this.narrowSearch(part, results[index], axes);
      for (const id of result.ids) ids.add(id);
      incompleteError ??= result.incompleteError;
      // The server refuses even the narrowest search, so the other parts would fare no better.
      if (result.incompleteError && result.total === null && result.ids.size === 0) return result;
    }
    const found = { ids, total: parentResult.total };
    if (incompleteError) return { ...found, incompleteError };
    // Matches that lack the element fall into no part.
    const isCovered = ids.size >= (parentResult.total ?? 0) && [...parentResult.ids].every((id) => ids.has(id));
    return isCovered ? found : yield* this.narrowSearch(query, parentResult, others);
  }

  private split(query: SearchQuery, axis: SplitParameter): SearchQuery[] {
    if (axis === 'status')
      return query.status ? [] : STATUSES[this.type].split(' ').map((status) => ({ ...query, status }));
    const range = query[axis] ?? (axis === '_lastUpdated' ? { from: 0 } : undefined);
    if (!range) return [];
    const { from, to = this.context.now + DAY_MS } = range;
    const step = MIN_STEP_MS[axis];
    const middle = Math.round((from + to) / 2 / step) * step;
    if (middle <= from || middle >= to) return [];
    return [
      { ...query, [axis]: { from, to: middle } },
      { ...query, [axis]: { from: middle, to: range.to } },
    ];
  }

  private async *searchUnlessRejected(query: SearchQuery): AsyncGenerator<SearchPage, SearchResult | null> {
    try {
      return yield* this.runSearch(query);
    } catch (error) {
      if (!isSearchRejected(error)) throw error;
      return null;
    }
  }

  private async *runSearch(query: SearchQuery, extras: SearchParameters = []): PageGenerator {
    const { client, signal } = this.context;
    const parameters = [
      ...toSearchParameters(query),
      ...this.scope,
      ['_count', String(this.pageSize)] as const,
      ...extras,
    ];
    const result: SearchResult = { ids: new Set(), total: null };
    let pageCount = 0;
    this.searchCount++;
    try {
      for await (const page of client.search(this.type, parameters, signal)) {
        for (const { resourceType, id } of page.resources) if (resourceType === this.type) result.ids.add(asText(id));
        result.total = page.total;
        pageCount++;
        yield page;
      }
    } catch (error) {
      if (!(error instanceof IncompleteSearchError)) throw error;
      return { ...result, incompleteError: error };
    }
    return { ...result, mayBeTruncated: pageCount === 1 && result.total === null && result.ids.size === this.pageSize };
  }
}

function isComplete({ incompleteError, mayBeTruncated }: SearchResult): boolean {
  return !incompleteError && !mayBeTruncated;
}

/** A search that was refused as too broad gave nothing to compare. */
function isSameResult(part: SearchResult, parentResult: SearchResult): boolean {
  const { size } = part.ids;
  const hasSameIds =
    size > 0 && size === parentResult.ids.size && [...part.ids].every((id) => parentResult.ids.has(id));
  return !isComplete(part) && part.total === parentResult.total && hasSameIds;
}
