import { keepPreviousData, useInfiniteQuery, useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { createContext, use, useCallback, useRef } from 'react';
import type { RouteResponse, RouteKey } from '#api';
import { useToast } from '../ui/toast-provider';
import { ApiClient, type RequestParts } from './api.client';

export const ApiContext = createContext(new ApiClient());
export const useApi = () => use(ApiContext);

const COMMAND_PENDING_MESSAGE =
  'Your change is saved but not applied yet, because part of Dragoman is slow or down. Do not repeat it. If it does not appear soon, call IT.';

interface ApiQueryOptions<Data> {
  everyMs?: number | ((data: Data | undefined) => number);
  enabled?: boolean;
  /** Changing it refetches the query, and keeps the previous data visible meanwhile. */
  version?: string;
}

export function useApiQuery<Key extends RouteKey>(
  key: Key,
  parts?: RequestParts<Key>,
  { everyMs, enabled, version }: ApiQueryOptions<RouteResponse<Key>> = {},
) {
  const api = useApi();
  return useQuery<RouteResponse<Key>>({
    queryKey: [api.buildUrl(key, parts), ...(version ? [version] : [])],
    placeholderData: version ? keepPreviousData : undefined,
    queryFn: () => api.call(key, parts),
    refetchInterval: typeof everyMs === 'function' ? ({ state }) => everyMs(state.data) : everyMs,
    enabled,
  });
}

interface Page<Item> {
  items: Item[];
  next: string | null;
}
type PagedKey = { [Key in RouteKey]: RouteResponse<Key> extends Page<unknown> ? Key : never }[RouteKey];
type ItemOf<Key extends RouteKey> = RouteResponse<Key> extends Page<infer Item> ? Item : never;

export function usePagedQuery<Key extends PagedKey>(key: Key, parts?: RequestParts<Key>, everyMs?: number) {
  const api = useApi();
  const { query } = (parts ?? {}) as { query?: object };
  return useInfiniteQuery({
    queryKey: [api.buildUrl(key, parts), 'pages'],
    initialPageParam: '',
    queryFn: ({ pageParam: cursor }) =>
      api.call(key, { ...parts, query: { ...query, cursor } } as unknown as RequestParts<Key>) as Promise<
        Page<ItemOf<Key>>
      >,
    getNextPageParam: ({ next }) => next,
    select: ({ pages }) => pages.flatMap(({ items }) => items),
    refetchInterval: everyMs,
  });
}

interface ApiMutationOptions<Result> {
  /** The text of the success toast. */
  done?: string | ((result: Result) => string);
  onDone?: (result: Result) => void;
  /** Shows errors as a toast, for a button that is outside any form. */
  toastsFailure?: boolean;
}

/**
 * Runs an API mutation. It stays pending until the active queries have been refetched, and meanwhile ignores a call
 * with the same input.
 */
export function useApiMutation<Result, Input = void>(
  run: (api: ApiClient, input: Input) => Promise<Result>,
  { done, onDone, toastsFailure }: ApiMutationOptions<Result> = {},
) {
  const [api, queryClient, toast] = [useApi(), useQueryClient(), useToast()];
  // `isPending` changes only on the next render, which a double click can precede.
  const pendingInputs = useRef(new Set<string>());
  const mutation = useMutation({
    onSettled: (_result, _error, input: Input) => void pendingInputs.current.delete(JSON.stringify([input])),
    mutationFn: (input: Input) => run(api, input),
    async onSuccess(result) {
      await queryClient.invalidateQueries();
      if ((result as { status?: string } | undefined)?.status === 'pending') toast('warning', COMMAND_PENDING_MESSAGE);
      else if (done) toast('good', typeof done === 'string' ? done : done(result));
      onDone?.(result);
    },
    onError(error) {
      if (toastsFailure) toast('bad', error.message);
      // A rejected request often means that the page's data is stale.
      void queryClient.invalidateQueries();
    },
  });
  const startMutation = mutation.mutate as (input: Input, options?: unknown) => void;
  const mutate = useCallback(
    (input: Input, options?: unknown) => {
      const key = JSON.stringify([input]);
      if (pendingInputs.current.has(key)) return;
      pendingInputs.current.add(key);
      startMutation(input, options);
    },
    [startMutation],
  ) as typeof mutation.mutate;
  return { ...mutation, mutate };
}
