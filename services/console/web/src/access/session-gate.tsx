import { useQuery, useQueryClient } from '@tanstack/react-query';
import { useEffect } from 'react';
import { Route, Routes, useNavigate } from 'react-router';
import type { LoginSession } from '#api';
import { hasErrorCode } from '../api/api.client';
import { useApi } from '../api/api-hooks';
import { QueryView } from '../ui/query-view';
import { FirstAdministratorPage } from './first-administrator.page';
import { SignInLinkPage } from './sign-in-link.page';
import { SignInPage } from './sign-in.page';
import { SignedIn } from './signed-in';
import { recordSignIn, getReturnPath } from './single-sign-on';
import { SingleSignOnPage } from './single-sign-on.page';

const SESSION_QUERY_KEY = ['session'];

/** Renders the console for a signed-in user, and otherwise the sign-in page at the requested URL. */
export default function SessionGate() {
  const [api, queryClient, navigate] = [useApi(), useQueryClient(), useNavigate()];
  const session = useQuery({
    queryKey: SESSION_QUERY_KEY,
    queryFn: () =>
      api.call('GET /account').catch((error: unknown) => {
        if (hasErrorCode(error, 'unauthenticated')) return null;
        throw error;
      }),
  });

  // Any query can be the first to detect an expired session.
  useEffect(
    () =>
      queryClient.getQueryCache().subscribe((event) => {
        const hasEnded =
          event.type === 'updated' &&
          event.action.type === 'error' &&
          hasErrorCode(event.action.error, 'unauthenticated');
        if (hasEnded) void queryClient.invalidateQueries({ queryKey: SESSION_QUERY_KEY }, { cancelRefetch: false });
      }),
    [queryClient],
  );

  function startSession(newSession: LoginSession) {
    void queryClient.cancelQueries();
    // Evict the previous user's cached queries.
    queryClient.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== SESSION_QUERY_KEY[0] });
    queryClient.setQueryData(SESSION_QUERY_KEY, newSession);
  }
  function startSessionAtHome(newSession: LoginSession) {
    startSession(newSession);
    void navigate('/', { replace: true });
  }
  function startSessionAtReturnPath(newSession: LoginSession) {
    recordSignIn();
    startSession(newSession);
    void navigate(getReturnPath(), { replace: true });
  }
  const renderContent = (current: LoginSession | null) =>
    current ? <SignedIn session={current} /> : <SignInPage onSignedIn={startSession} />;

  return (
    <Routes>
      <Route path="/sign-in/:token" element={<SignInLinkPage onSignedIn={startSessionAtHome} />} />
      <Route path="/single-sign-on" element={<SingleSignOnPage onSignedIn={startSessionAtReturnPath} />} />
      <Route path="/set-up/:token" element={<FirstAdministratorPage onSignedIn={startSessionAtHome} />} />
      <Route
        path="*"
        element={
          session.data === undefined ? (
            <QueryView queryState={session}>{renderContent}</QueryView>
          ) : (
            renderContent(session.data)
          )
        }
      />
    </Routes>
  );
}
