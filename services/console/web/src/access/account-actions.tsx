import { KeyRound, LogOut, Smartphone } from 'lucide-react';
import { useState } from 'react';
import type { LoginSession } from '#api';
import { useApiMutation } from '../api/api-hooks';
import { Button } from '../ui/button';
import { PasswordDialog } from './password.dialog';
import { SecondFactorDialog } from './second-factor.dialog';
import { recordSignOut } from './single-sign-on';

/** Returns the buttons and their dialog separately, so that the dialog does not inherit the styles around the buttons. */
export function useAccountActions(session: LoginSession) {
  const [open, setOpen] = useState<'password' | 'second-factor' | null>(null);
  const signOut = useApiMutation((api) => api.call('POST /sign-out').then(recordSignOut), { toastsFailure: true });
  const { singleSignOn, hasPassword } = session.user;
  const buttons = (
    <div className="account-actions">
      {!singleSignOn && (
        <>
          <Button variant="quiet" small icon={KeyRound} onClick={() => setOpen('password')}>
            {hasPassword ? 'Password' : 'Set password'}
          </Button>
          <Button variant="quiet" small icon={Smartphone} onClick={() => setOpen('second-factor')}>
            Two-step
          </Button>
        </>
      )}
      <Button variant="quiet" small icon={LogOut} busy={signOut.isPending} onClick={() => signOut.mutate()}>
        Sign out
      </Button>
    </div>
  );
  const Open = open === 'password' ? PasswordDialog : SecondFactorDialog;
  return { buttons, dialog: open && <Open session={session} onClose={() => setOpen(null)} /> };
}
