import { QueryClient } from '@tanstack/react-query';
import { hasErrorCode } from './api.client';

export const queryClient = new QueryClient({
  defaultOptions: {
    // Browsers can report a hospital network without internet access as offline.
    queries: {
      networkMode: 'always',
      retry: (failures, error) => failures < 1 && hasErrorCode(error, 'unavailable', 'internal'),
    },
    mutations: { networkMode: 'always' },
  },
});
