import './styles/index.css';
import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { BrowserRouter, Route, Routes } from 'react-router';
import { LinkProvider } from './api/link-provider';
import { queryClient } from './api/query.client';
import { installDoubleClickGuard } from './ui/double-click-guard';
import { ErrorBoundary } from './ui/error-boundary';
import { createLazyComponent } from './ui/lazy-component';
import { ToastProvider } from './ui/toast-provider';

// Each link page is a separate chunk, so that phones do not download the console.
const LINK_PAGES = {
  me: createLazyComponent(() => import('./interpreter/schedule.page')),
  order: createLazyComponent(() => import('./orders/order.page')),
  unit: createLazyComponent(() => import('./ward/ward.page')),
  wall: createLazyComponent(() => import('./ward/wall.page')),
};
const SessionGate = createLazyComponent(() => import('./access/session-gate'));

const app = (
  <QueryClientProvider client={queryClient}>
    <ToastProvider>
      <BrowserRouter>
        <ErrorBoundary>
          <Routes>
            {Object.entries(LINK_PAGES).map(([path, LinkedPage]) => (
              <Route
                key={path}
                path={`/${path}/:token`}
                element={
                  <LinkProvider>
                    <LinkedPage />
                  </LinkProvider>
                }
              />
            ))}
            <Route path="*" element={<SessionGate />} />
          </Routes>
        </ErrorBoundary>
      </BrowserRouter>
    </ToastProvider>
  </QueryClientProvider>
);

/** `#time` needs `Temporal`, which Safari and older browsers lack. Other browsers never download the polyfill. */
async function loadTemporalPolyfill(): Promise<void> {
  if (!('Temporal' in globalThis)) await import('temporal-polyfill/global');
}

installDoubleClickGuard();
// Most pages work without it, so a failed download does not leave the window blank.
void loadTemporalPolyfill().finally(() => createRoot(document.getElementById('root')!).render(app));
