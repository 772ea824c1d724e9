import { Compass, Lock } from 'lucide-react';
import { Link, Navigate } from 'react-router';
import { AccountNotices } from '../access/account-notices';
import { Card } from '../ui/card';
import { ErrorBoundary } from '../ui/error-boundary';
import { EmptyState } from '../ui/empty-state';
import { Page } from '../ui/page';
import { findPage } from './page-catalogue';
import { Sidebar } from './sidebar';
import { type SiteContextValue, usePagePath, useSite } from './site-context';
import './shell.css';

export function ConsoleLayout() {
  const { session } = useSite();
  const path = usePagePath();
  return (
    <div className="console">
      <a className="skip-link button primary" href="#content">
        Skip to content
      </a>
      <Sidebar />
      <main id="content" tabIndex={-1}>
        <AccountNotices session={session} />
        <ErrorBoundary key={path}>
          <RoutedPage path={path} />
        </ErrorBoundary>
      </main>
    </div>
  );
}

function getHomePage({ hasRole: may, status: { setUp } }: SiteContextValue): string {
  if (!may('coordinator')) return may('it') ? 'monitoring' : 'access-record';
  return setUp.roster ? 'today' : 'set-up';
}

function RoutedPage({ path }: { path: string }) {
  const view = useSite();
  const home = view.getPagePath(getHomePage(view));
  if (path === '') return <Navigate to={home} replace />;
  const entry = findPage(path);
  if (entry && (entry.role === null || view.hasRole(entry.role))) return <entry.Content />;
  const action = (
    <Link className="button plain" to={home}>
      Go to the home page
    </Link>
  );
  return (
    <Page title={entry?.title ?? 'Page not found'}>
      <Card>
        {entry ? (
          <EmptyState icon={Lock} title="Your role does not include this page" action={action}>
            An administrator can change your roles.
          </EmptyState>
        ) : (
          <EmptyState icon={Compass} title="There is no page at this address" action={action} />
        )}
      </Card>
    </Page>
  );
}
