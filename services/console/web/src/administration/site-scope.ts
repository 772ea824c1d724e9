import type { LoginSession } from '#api';

export const isGlobalAdministrator = ({ user }: LoginSession) =>
  user.grants.some(({ role, siteId }) => role === 'administrator' && siteId === null);

/** Returns the sites at which the user can grant roles. An empty id means every site. */
export function getScopeOptions(session: LoginSession): (readonly [string, string])[] {
  const administeredSites = session.sites
    .filter(({ roles }) => roles.includes('administrator'))
    .map(({ id, name }) => [id, name] as const);
  return isGlobalAdministrator(session) ? [['', 'Every site'], ...administeredSites] : administeredSites;
}

export function getScopeName({ sites }: LoginSession, siteId: string | null): string {
  return siteId === null ? 'Every site' : (sites.find(({ id }) => id === siteId)?.name ?? siteId);
}
