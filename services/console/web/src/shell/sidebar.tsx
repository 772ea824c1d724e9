import { Menu, X } from 'lucide-react';
import { useState } from 'react';
import { NavLink, useNavigate, useParams } from 'react-router';
import { useAccountActions } from '../access/account-actions';
import { useApiQuery } from '../api/api-hooks';
import { formatShortDate } from '../text/time-format';
import { requestLeave } from '../forms/leave-guard';
import { isSetUpComplete } from '../set-up/set-up-steps';
import { Brand } from '../ui/brand';
import { Button } from '../ui/button';
import { type PageEntry, SECTIONS, SET_UP_PAGE } from './page-catalogue';
import { getSitePath, useSite } from './site-context';

/** The main navigation. It collapses behind a menu button on narrow screens. */
export function Sidebar() {
  const { status, hasRole: may, getPagePath: pathTo } = useSite();
  const [isOpen, setOpen] = useState(false);
  const audience = may('it') ? undefined : 'coordinator';
  const openAlertCount =
    useApiQuery('GET /sites/:siteId/alerts', { query: { state: 'firing', audience, limit: 99 } }, { everyMs: 15_000 })
      .data?.items.length ?? 0;

  const renderLink = ({ path, title, icon: Icon, Content }: PageEntry) => (
    <li key={path}>
      <NavLink to={pathTo(path)} onPointerEnter={Content.preload} onClick={() => setOpen(false)}>
        <Icon aria-hidden />
        {title}
        {path === 'alerts' && openAlertCount > 0 && (
          <span className="count">
            {openAlertCount}
            <span className="visually-hidden"> open</span>
          </span>
        )}
      </NavLink>
    </li>
  );
  const sections = SECTIONS.map(({ title, pages }) => ({
    title,
    pages: pages.filter(({ role, isListed }) => (role === null || may(role)) && (isListed?.(status) ?? true)),
  })).filter(({ pages }) => pages.length > 0);

  return (
    <header className={isOpen ? 'sidebar open' : 'sidebar'}>
      <div className="sidebar-top">
        <Brand />
        <Button
          variant="quiet"
          icon={isOpen ? X : Menu}
          aria-expanded={isOpen}
          aria-controls="menu"
          onClick={() => setOpen(!isOpen)}
        >
          Menu
        </Button>
      </div>
      <div id="menu" className="sidebar-menu">
        <SiteChooser />
        <nav aria-label="Main">
          {!isSetUpComplete(status) && <ul>{renderLink(SET_UP_PAGE)}</ul>}
          {sections.map(({ title, pages }) => (
            <div key={title}>
              <p aria-hidden>{title}</p>
              <ul aria-label={title}>{pages.map(renderLink)}</ul>
            </div>
          ))}
        </nav>
        <AccountPanel />
      </div>
    </header>
  );
}

function SiteChooser() {
  const { session, site, status, clock } = useSite();
  const [navigate, page] = [useNavigate(), useParams()['*']];
  return (
    <div className="sidebar-site">
      {session.sites.length === 1 ? (
        <strong>{site.name}</strong>
      ) : (
        <select
          aria-label="Site"
          value={site.id}
          onChange={({ target }) => requestLeave() && void navigate(getSitePath(target.value, page))}
        >
          {session.sites.map(({ id, name }) => (
            <option key={id} value={id}>
              {name}
            </option>
          ))}
        </select>
      )}
      <span title={site.timeZone}>
        {formatShortDate(status.today)} · {clock.formatTime(status.now)}
      </span>
    </div>
  );
}

function AccountPanel() {
  const { session } = useSite();
  const { buttons, dialog } = useAccountActions(session);
  return (
    <>
      <div className="sidebar-account">
        <strong>{session.user.name}</strong>
        {buttons}
      </div>
      {dialog}
    </>
  );
}
