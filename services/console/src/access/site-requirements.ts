import { isDeepStrictEqual } from 'node:util';
import type { Grant } from '#api';
import type { Settings } from '#platform';
import type { Site } from '#reference';
import type { SignInProof } from '#tables/console';
import { createFieldError } from '../http/api-error.js';
import { type Caller, requireRole, type LoginSessionContext } from './caller.js';

const SIGN_IN_STRENGTH: Record<SignInProof, number> = {
  password: 0,
  'second-factor': 1,
  'single-sign-on': 2,
  // The recovery path when the identity provider is down or a phone is lost.
  'command-line': 2,
};

export const isSignInSufficient = (proof: SignInProof, { settings }: Site) =>
  SIGN_IN_STRENGTH[proof] >= SIGN_IN_STRENGTH[settings.signIn];

/** Restricts the user's grants, including those for every site, to the sites whose `signIn` level the session meets. */
export function getEffectiveGrants({ row, user }: LoginSessionContext, sites: Site[]): Grant[] {
  const accessibleSites = sites.filter((site) => isSignInSufficient(row.proof, site));
  if (accessibleSites.length === sites.length) return user.grants;
  return user.grants.flatMap((grant) =>
    accessibleSites
      .filter(({ id }) => grant.siteId === null || grant.siteId === id)
      .map(({ id }) => ({ ...grant, siteId: id })),
  );
}

/** Only an administrator may change the settings `signIn` and `patientNames`. */
export function requireAccessSettingsPermission(
  caller: Caller,
  before: Site | null,
  after: Site,
  { env }: Settings,
): void {
  const getAccessSettings = (site: Site | null) => site && [site.settings.signIn, site.settings.patientNames];
  if (isDeepStrictEqual(getAccessSettings(before), getAccessSettings(after))) return;
  requireRole(caller, 'administrator', after.id);
  if (after.settings.signIn === 'single-sign-on' && !env.DRAGOMAN_OIDC_ISSUER) {
    throw createFieldError(
      'settings.signIn',
      'Single sign-on is not set up. Ask IT to set DRAGOMAN_OIDC_ISSUER first.',
    );
  }
  if (caller.session && !isSignInSufficient(caller.session.row.proof, after)) {
    throw createFieldError('settings.signIn', 'This setting would lock you out. Sign in that way yourself first.');
  }
}
