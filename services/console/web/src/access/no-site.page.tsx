import type { LoginSession } from '#api';
import { StandaloneLayout } from '../ui/standalone-layout';
import { Notice } from '../ui/notice';
import { Page } from '../ui/page';
import { useAccountActions } from './account-actions';
import { AccountNotices } from './account-notices';

export function NoSitePage({ session }: { session: LoginSession }) {
  const { buttons, dialog } = useAccountActions(session);
  return (
    <StandaloneLayout width="reading">
      <Page title="One more step" about={`You are signed in as ${session.user.name}.`}>
        {session.withheld.length === 0 && (
          <Notice tone="warning" title="You have no role at any site">
            Ask an administrator to give you a role.
          </Notice>
        )}
        <AccountNotices session={session} />
        {buttons}
        {dialog}
      </Page>
    </StandaloneLayout>
  );
}
