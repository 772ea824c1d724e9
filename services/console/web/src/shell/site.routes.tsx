import { useEffect, useMemo } from 'react';
import { Navigate, Route, Routes, useParams } from 'react-router';
import type { LoginSession } from '#api';
import { ApiClient } from '../api/api.client';
import { ApiContext, useApiQuery } from '../api/api-hooks';
import { createLanguageFormatter } from '../text/language-names';
import { createTimeFormatter } from '../text/time-format';
import { QueryView, Loading } from '../ui/query-view';
import { ConsoleLayout } from './console-layout';
import { findPage } from './page-catalogue';
import { SiteContext, getSitePath, type SiteContextValue, usePagePath } from './site-context';

export function SiteRoutes({ session }: { session: LoginSession }) {
  const [first] = session.sites;
  return (
    <Routes>
      <Route path="/sites/:siteId/*" element={<RoutedSite session={session} />} />
      <Route path="*" element={<Navigate to={getSitePath(first.id)} replace />} />
    </Routes>
  );
}

function RoutedSite({ session }: { session: LoginSession }) {
  const { siteId } = useParams();
  const api = useMemo(() => new ApiClient({ 'X-CSRF-Token': session.csrfToken }, siteId), [session.csrfToken, siteId]);
  const site = session.sites.find(({ id }) => id === siteId);
  if (!site) return <Navigate to="/" replace />;
  return (
    <ApiContext value={api}>
      <SiteProvider key={site.id} session={session} site={site} />
    </ApiContext>
  );
}

function SiteProvider({ session, site }: Pick<SiteContextValue, 'session' | 'site'>) {
  const status = useApiQuery('GET /sites/:siteId/status', {}, { everyMs: 10_000 });
  const languagesQuery = useApiQuery('GET /languages');
  const pagePath = usePagePath();
  // The page's chunk loads while the status does.
  useEffect(() => findPage(pagePath)?.Content.preload(), [pagePath]);
  const clock = useMemo(() => createTimeFormatter(site.timeZone), [site.timeZone]);
  const naming = useMemo(() => {
    const commonLanguages = (languagesQuery.data?.items ?? []).map(({ code, name }) => [code, name] as const);
    return { commonLanguages, languages: createLanguageFormatter(commonLanguages) };
  }, [languagesQuery.data]);
  if (!status.data || !languagesQuery.isFetched) return <QueryView queryState={status}>{() => <Loading />}</QueryView>;
  const view: SiteContextValue = {
    session,
    site,
    status: status.data,
    clock,
    ...naming,
    hasRole: (role) => site.roles.includes(role),
    getPagePath: (page) => getSitePath(site.id, page),
  };
  return (
    <SiteContext value={view}>
      <ConsoleLayout />
    </SiteContext>
  );
}
