import type { ReactNode } from 'react';
import { Button } from './button';
import { FailureNotice, Notice } from './notice';

export interface QueryState<Data> {
  data: Data | undefined;
  error: Error | null;
  refetch: () => unknown;
}

export function Loading({ label = 'Loading' }: { label?: string }) {
  return (
    <div className="loading" role="status">
      <span>{label}…</span>
      <i />
      <i />
      <i />
    </div>
  );
}

/** Renders a query's loading, error or data state. After a failed refetch the data stays, with a warning. */
export function QueryView<Data>({
  queryState: { data, error, refetch },
  children,
}: {
  queryState: QueryState<Data>;
  children: (data: Data) => ReactNode;
}) {
  const retry = (
    <Button small onClick={() => void refetch()}>
      Try again
    </Button>
  );
  if (data === undefined)
    return error ? <FailureNotice title="This could not be loaded" error={error} actions={retry} /> : <Loading />;
  return (
    <>
      {error && (
        <Notice tone="warning" role="alert" title="This may be out of date" actions={retry}>
          {error.message}
        </Notice>
      )}
      {children(data)}
    </>
  );
}
