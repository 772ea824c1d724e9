import { useMutation } from '@tanstack/react-query';
import { useEffect } from 'react';
import { Link, useParams } from 'react-router';
import { hasErrorCode } from '../api/api.client';
import { useApi } from '../api/api-hooks';
import { Loading } from '../ui/query-view';
import { StandaloneLayout } from '../ui/standalone-layout';
import { FailureNotice } from '../ui/notice';
import { Page } from '../ui/page';
import { CodePage } from './code.page';
import type { SignInProps } from './sign-in-form';

export function SignInLinkPage({ onSignedIn }: SignInProps) {
  const api = useApi();
  const { token = '' } = useParams();
  const { mutate, error } = useMutation({
    mutationFn: (token: string) => api.call('POST /sign-in/link', { body: { token } }),
    onSuccess: onSignedIn,
  });
  useEffect(() => mutate(token), [mutate, token]);
  if (hasErrorCode(error, 'code-needed')) {
    const signIn = (code: string) => api.call('POST /sign-in/link', { body: { token, code } });
    return <CodePage signIn={signIn} onSignedIn={onSignedIn} />;
  }
  return (
    <StandaloneLayout>
      <Page title="Sign in">
        {error ? (
          <>
            <FailureNotice error={error} />
            <Link className="button primary" to="/">
              Continue without the link
            </Link>
          </>
        ) : (
          <Loading label="Signing you in" />
        )}
      </Page>
    </StandaloneLayout>
  );
}
