import { useMutation } from '@tanstack/react-query';
import { useEffect } from 'react';
import { Link, Navigate, useLocation } from 'react-router';
import { useApi } from '../api/api-hooks';
import { Loading } from '../ui/query-view';
import { StandaloneLayout } from '../ui/standalone-layout';
import { FailureNotice } from '../ui/notice';
import { Page } from '../ui/page';
import type { SignInProps } from './sign-in-form';
import { recordSignOut, getReturnPath } from './single-sign-on';

/** The OIDC redirect target. It posts the response itself, because SameSite=Strict cookies are not sent on a cross-site redirect. */
export function SingleSignOnPage(props: SignInProps) {
  const { search } = useLocation();
  // An interpreter signs in only to prove ownership of a link, and gets no console session.
  if (getReturnPath().startsWith('/me/')) return <Navigate to={getReturnPath()} state={{ answer: search }} replace />;
  return <SingleSignOnCallback answer={search} {...props} />;
}

function SingleSignOnCallback({ answer, onSignedIn }: SignInProps & { answer: string }) {
  const api = useApi();
  const { mutate, error } = useMutation({
    mutationFn: (answer: string) => api.call('POST /sign-in/provider/answer', { body: { answer } }),
    onSuccess: onSignedIn,
    // Forces a new login at the provider, so that the user can try another account.
    onError: recordSignOut,
  });
  useEffect(() => mutate(answer), [mutate, answer]);
  return (
    <StandaloneLayout>
      <Page title="Sign in">
        {error ? (
          <>
            <FailureNotice error={error} />
            <Link className="button primary" to={getReturnPath()} replace>
              Back to sign-in
            </Link>
          </>
        ) : (
          <Loading label="Signing you in" />
        )}
      </Page>
    </StandaloneLayout>
  );
}
