import type { SiteStatus } from '#api';
import { useSite } from '../shell/site-context';

/** The site that receives the senders that no feed names. */
export const MAIN_SITE_ID = 'main';

export function ListenerAddress({ host, port, tls }: SiteStatus['hl7']) {
  const isLoopback = /^(127\.|localhost$|::1$)/.test(host);
  const isMainSite = useSite().site.id === MAIN_SITE_ID;
  return (
    <>
      {!isMainSite &&
        'First add a feed that names this hospital’s senders (MSH-3 and MSH-4), or that has a port of its own. '}
      Send ADT and SIU messages over MLLP{tls && ' with TLS'} to port <strong>{port}</strong> of this server
      {!isMainSite && ', or to the feed’s own port'}.
      {isLoopback && (
        <>
          {' '}
          To accept connections from other machines, set <code>DRAGOMAN_MLLP_HOST</code>.
        </>
      )}
    </>
  );
}
