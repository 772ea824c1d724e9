import { createContext, use } from 'react';
import { useParams } from 'react-router';
import type { Role, LoginSession, SiteStatus } from '#api';
import type { LanguageFormatter } from '../text/language-names';
import type { TimeFormatter } from '../text/time-format';

export interface SiteContextValue {
  session: LoginSession;
  site: LoginSession['sites'][number];
  /** Its `now` and `today` are the server's. The browser's clock is never used. */
  status: SiteStatus;
  clock: TimeFormatter;
  languages: LanguageFormatter;
  commonLanguages: (readonly [code: string, name: string])[];
  hasRole: (role: Role) => boolean;
  getPagePath: (page: string) => string;
}

export const SiteContext = createContext<SiteContextValue | null>(null);

export function useSite(): SiteContextValue {
  const view = use(SiteContext);
  if (!view) throw new Error('useSite must be called inside a SiteContext provider');
  return view;
}

export const getSitePath = (siteId: string, page = '') => `/sites/${encodeURIComponent(siteId)}/${page}`;

/** Returns the part of the URL's path that follows the site. */
export function usePagePath(): string {
  return (useParams()['*'] ?? '').replace(/\/$/, '');
}
