import { useState } from 'react';
import type { LoginSession } from '#api';
import { Button } from '../ui/button';
import { Notice } from '../ui/notice';
import { SecondFactorDialog } from './second-factor.dialog';
import { SingleSignOnButton } from './single-sign-on';

/** Lists the sites that require a stronger sign-in method, each with a button to use it. */
export function WithheldSites({ session }: { session: LoginSession }) {
  const [isSetting, setSetting] = useState(false);
  const listSitesRequiring = (method: LoginSession['withheld'][number]['needs']) =>
    session.withheld.flatMap(({ name, needs }) => (needs === method ? name : [])).join(', ');
  const [secondFactor, singleSignOn] = [listSitesRequiring('second-factor'), listSitesRequiring('single-sign-on')];
  const setUp = (
    <Button variant="primary" onClick={() => setSetting(true)}>
      Set up two-step sign-in
    </Button>
  );
  return (
    <>
      {secondFactor && (
        <div className="reminder">
          <Notice tone="warning" actions={setUp}>
            You need two-step sign-in for {secondFactor}.
          </Notice>
        </div>
      )}
      {singleSignOn && (
        <div className="reminder">
          <Notice tone="warning" actions={<SingleSignOnButton />}>
            You need your hospital account for {singleSignOn}.
          </Notice>
        </div>
      )}
      {isSetting && <SecondFactorDialog session={session} onClose={() => setSetting(false)} />}
    </>
  );
}
