import { Log, type Settings } from '#platform';
import type { Site } from '#reference';
import { IdentityProvider } from '#services/console';
import {
  runCheck,
  createFailedFinding,
  type Finding,
  createOkFinding,
  createWarningFinding,
} from '../doctor/finding.js';

const CHECK = 'Single sign-on';

/** Returns no findings if single sign-on is neither configured nor required. The client secret is not tested. */
export async function checkSingleSignOn(settings: Settings, sites: Site[]): Promise<Finding[]> {
  const provider = new IdentityProvider(settings, Log.create('silent'));
  if (!provider.isSetUp) {
    return sites
      .filter((site) => site.settings.signIn === 'single-sign-on')
      .map(({ id }) => createFailedFinding(CHECK, `Site ${id} requires it, and DRAGOMAN_OIDC_ISSUER is not set`));
  }
  const unknownSiteFindings = (settings.env.DRAGOMAN_OIDC_ROLES ?? []).flatMap(({ siteId }, index) =>
    siteId === null || sites.some(({ id }) => id === siteId)
      ? []
      : createWarningFinding(
          CHECK,
          `Rule ${index + 1} of DRAGOMAN_OIDC_ROLES names the site ${siteId}, which does not exist`,
        ),
  );
  const providerFindings = await runCheck(CHECK, 'Check DRAGOMAN_OIDC_ISSUER', async () => {
    await provider.discoverConfiguration();
    return [createOkFinding(CHECK, `The provider answers. It must allow the redirect URI ${provider.redirectUri}`)];
  });
  return [...providerFindings, ...unknownSiteFindings];
}
