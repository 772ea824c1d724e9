import { useState } from 'react';
import type { LoginSession } from '#api';
import { Button } from '../ui/button';
import { Notice } from '../ui/notice';
import { PasswordDialog } from './password.dialog';

const DISMISSED_STORAGE_KEY = 'password-reminder-dismissed';

/** A sign-in link works once, so whoever leaves without a password needs another link. */
export function PasswordReminder({ session }: { session: LoginSession }) {
  const { user } = session;
  const [dismissedBy, setDismissedBy] = useState(sessionStorage.getItem(DISMISSED_STORAGE_KEY));
  const [isSetting, setSetting] = useState(false);
  function dismissReminder() {
    sessionStorage.setItem(DISMISSED_STORAGE_KEY, user.id);
    setDismissedBy(user.id);
  }
  const actions = (
    <>
      <Button small onClick={() => setSetting(true)}>
        Choose a password
      </Button>
      <Button variant="quiet" small onClick={dismissReminder}>
        Not now
      </Button>
    </>
  );
  return (
    <>
      {!user.hasPassword && !user.singleSignOn && dismissedBy !== user.id && (
        <div className="reminder">
          <Notice tone="info" actions={actions}>
            Your sign-in link works only once. Choose a password so that you can sign in again.
          </Notice>
        </div>
      )}
      {isSetting && <PasswordDialog session={session} onClose={() => setSetting(false)} />}
    </>
  );
}
