import { type ReactNode, useMemo } from 'react';
import { useParams } from 'react-router';
import { ApiClient } from './api.client';
import { ApiContext } from './api-hooks';
import { queryClient } from './query.client';
import { QueryClient, QueryClientProvider } from '@tanstack/react-query';

/** Authenticates API calls with the token in the URL. Each token has its own query cache. */
export function LinkProvider({ children }: { children: ReactNode }) {
  const { token = '' } = useParams();
  const { api, queries } = useMemo(
    () => ({
      api: new ApiClient({ Authorization: `Bearer ${encodeURI(token)}` }),
      queries: new QueryClient({ defaultOptions: queryClient.getDefaultOptions() }),
    }),
    [token],
  );
  return (
    <QueryClientProvider client={queries}>
      <ApiContext value={api}>{children}</ApiContext>
    </QueryClientProvider>
  );
}
