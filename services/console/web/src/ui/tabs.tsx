import type { ReactNode } from 'react';
import { Link, useSearchParams } from 'react-router';

/** Tabs whose selection is kept in the `view` query parameter. */
export function Tabs({ views }: { views: { id: string; title: string; content: ReactNode }[] }) {
  const [search] = useSearchParams();
  const activeView = views.find(({ id }) => id === search.get('view')) ?? views[0];
  const getViewUrl = (view: string) => `?${new URLSearchParams({ ...Object.fromEntries(search), view }).toString()}`;
  return (
    <>
      <nav className="tabs" aria-label="Views">
        {views.map(({ id, title }) => (
          <Link key={id} to={getViewUrl(id)} aria-current={id === activeView.id ? 'page' : undefined}>
            {title}
          </Link>
        ))}
      </nav>
      {activeView.content}
    </>
  );
}
