import { useMemo } from 'react';
import { Navigate, Route, Routes } from 'react-router';
import type { LoginSession } from '#api';
import { ApiClient } from '../api/api.client';
import { ApiContext } from '../api/api-hooks';
import { SiteRoutes } from '../shell/site.routes';
import { createLazyComponent } from '../ui/lazy-component';
import { useAccountActions } from './account-actions';
import { AccountNotices } from './account-notices';
import { NoSitePage } from './no-site.page';

const WardPage = createLazyComponent(() => import('../ward/ward.page'));

/** Routes users with only the requester role to the unit page, and all others to the console. */
export function SignedIn({ session }: { session: LoginSession }) {
  const api = useMemo(() => new ApiClient({ 'X-CSRF-Token': session.csrfToken }), [session.csrfToken]);
  const sites = session.sites.filter(({ roles }) => roles.some((role) => role !== 'requester'));
  return (
    <ApiContext value={api}>
      {session.sites.length === 0 ? (
        <NoSitePage session={session} />
      ) : (
        <Routes>
          <Route path="/ask" element={<RequesterPage session={session} />} />
          <Route
            path="*"
            element={sites.length > 0 ? <SiteRoutes session={{ ...session, sites }} /> : <Navigate to="/ask" replace />}
          />
        </Routes>
      )}
    </ApiContext>
  );
}

function RequesterPage({ session }: { session: LoginSession }) {
  const { buttons, dialog } = useAccountActions(session);
  return (
    <WardPage>
      <AccountNotices session={session} />
      {buttons}
      {dialog}
    </WardPage>
  );
}
