import { useMutation } from '@tanstack/react-query';
import { Building2 } from 'lucide-react';
import { useApi, useApiQuery } from '../api/api-hooks';
import { Button } from '../ui/button';
import { FailureNotice } from '../ui/notice';

const RETURN_PATH_STORAGE_KEY = 'single-sign-on-return-to';
const SIGNED_OUT_STORAGE_KEY = 'signed-out';

/** Returns the path from which single sign-on started. */
export const getReturnPath = () => sessionStorage.getItem(RETURN_PATH_STORAGE_KEY) ?? '/';

/** Forces a new login next time. Otherwise the next user of a shared computer would reuse the provider's session. */
export const recordSignOut = () => localStorage.setItem(SIGNED_OUT_STORAGE_KEY, 'true');
export const recordSignIn = () => localStorage.removeItem(SIGNED_OUT_STORAGE_KEY);

/** Shows nothing where single sign-on is not set up. */
export function SingleSignOnButton({ variant = 'primary' }: { variant?: 'primary' | 'plain' }) {
  const api = useApi();
  const methods = useApiQuery('GET /sign-in/methods');
  const begin = useMutation({
    mutationFn: () =>
      api.call('POST /sign-in/provider', { body: { afresh: !!localStorage.getItem(SIGNED_OUT_STORAGE_KEY) } }),
    onSuccess({ url }) {
      const isEntry = /^\/(single-sign-on|sign-in|set-up)\b/.test(location.pathname);
      sessionStorage.setItem(RETURN_PATH_STORAGE_KEY, isEntry ? '/' : location.pathname + location.search);
      location.assign(url);
    },
  });
  if (!methods.data?.singleSignOn) return null;
  return (
    <>
      {begin.error && <FailureNotice error={begin.error} />}
      <Button variant={variant} icon={Building2} busy={begin.isPending} onClick={() => begin.mutate()}>
        Sign in with your hospital account
      </Button>
    </>
  );
}
