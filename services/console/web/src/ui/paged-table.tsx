import { Button } from './button';
import { DataTable, type TableProps } from './data-table';
import { QueryView, type QueryState } from './query-view';

interface Pages<Row> extends QueryState<Row[]> {
  hasNextPage: boolean;
  isFetchingNextPage: boolean;
  fetchNextPage: () => unknown;
}

export function PagedTable<Row extends { id: string }>({
  pages,
  ...table
}: { pages: Pages<Row> } & Omit<TableProps<Row>, 'rows' | 'keyOf'>) {
  return (
    <QueryView queryState={pages}>
      {(rows) => (
        <>
          <DataTable rows={rows} getKey={({ id }) => id} {...table} />
          {pages.hasNextPage && (
            <div className="table-more">
              <Button busy={pages.isFetchingNextPage} onClick={() => void pages.fetchNextPage()}>
                Show older
              </Button>
            </div>
          )}
        </>
      )}
    </QueryView>
  );
}
