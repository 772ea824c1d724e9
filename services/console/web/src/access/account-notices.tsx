import type { LoginSession } from '#api';
import { PasswordReminder } from './password-reminder';
import { WithheldSites } from './withheld-sites';

export function AccountNotices({ session }: { session: LoginSession }) {
  return (
    <>
      <WithheldSites session={session} />
      <PasswordReminder session={session} />
    </>
  );
}
