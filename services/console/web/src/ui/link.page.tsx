import { Unlink } from 'lucide-react';
import type { ReactNode } from 'react';
import { hasErrorCode } from '../api/api.client';
import { Card } from './card';
import { EmptyState } from './empty-state';
import { QueryView, type QueryState } from './query-view';
import { StandaloneLayout } from './standalone-layout';
import { Page } from './page';

interface Props<Data> {
  queryState: QueryState<Data>;
  title: string;
  about: (data: Data) => string;
  children: (data: Data) => ReactNode;
}

/** A page that a link from a message opens, or the reason why the link no longer does. */
export function LinkPage<Data>({ queryState, title, about, children }: Props<Data>) {
  const isLinkInvalid = hasErrorCode(queryState.error, 'link-expired', 'unauthenticated', 'forbidden', 'not-found');
  return (
    <StandaloneLayout width="reading">
      <Page title={title} about={!isLinkInvalid && queryState.data && about(queryState.data)}>
        {isLinkInvalid ? (
          <Card>
            <EmptyState
              icon={Unlink}
              title={
                hasErrorCode(queryState.error, 'link-expired') ? 'This link has expired' : 'This link does not work'
              }
            >
              Use the link in your newest message, or ask the hospital’s language services coordinator for a new one.
            </EmptyState>
          </Card>
        ) : (
          <QueryView queryState={queryState}>{children}</QueryView>
        )}
      </Page>
    </StandaloneLayout>
  );
}
