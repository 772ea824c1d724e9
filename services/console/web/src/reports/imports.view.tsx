import { Upload } from 'lucide-react';
import { useState } from 'react';
import type { ImportRecord } from '#api';
import { pluralize } from '#format';
import { useApiQuery } from '../api/api-hooks';
import { HistoryDialog } from '../forecasts/history.dialog';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { useSite } from '../shell/site-context';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { DataTable, TwoLines } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { QueryView } from '../ui/query-view';

const getImportName = ({ fileName }: ImportRecord) => fileName ?? 'Log from an earlier version';

export function ImportsView() {
  const { clock } = useSite();
  const queryState = useApiQuery('GET /sites/:siteId/imports');
  const [isImporting, setImporting] = useState(false);
  const [selected, setSelected] = useState<ImportRecord | null>(null);
  const actions = (
    <Button icon={Upload} onClick={() => setImporting(true)}>
      Import a log
    </Button>
  );
  return (
    <Card
      flush
      title="Imported logs"
      about="Reports and forecasts use these logs and bills. The dates above do not apply to this list."
      actions={actions}
    >
      {isImporting && <HistoryDialog onClose={() => setImporting(false)} />}
      {selected && (
        <ConfirmDialog
          title={`Remove ${getImportName(selected)}?`}
          submit="Remove import"
          run={(api) => api.call('DELETE /sites/:siteId/imports/:importId', { params: { importId: selected.id } })}
          done="The import was removed."
          onClose={() => setSelected(null)}
        >
          <p>
            Its rows and charges are removed from reports and forecasts. Sessions that only this file confirmed become
            unconfirmed, and any earlier rows that it replaced are used again.
          </p>
        </ConfirmDialog>
      )}
      <QueryView queryState={queryState}>
        {({ items }) => (
          <DataTable
            label="Imported logs"
            rows={items}
            getKey={({ id }) => id}
            empty={<EmptyState title="No log has been imported" />}
            columns={[
              {
                title: 'File',
                cell: (record) => (
                  <TwoLines under={record.vendor ?? 'The department’s log'}>{getImportName(record)}</TwoLines>
                ),
              },
              {
                title: 'Dates',
                kind: 'unbroken',
                cell: ({ from, to, rowCount }) => (
                  <TwoLines under={rowCount > 0 && pluralize(rowCount, 'row')}>
                    {from} to {to}
                  </TwoLines>
                ),
              },
              { title: 'Demand covered', cell: ({ covers }) => covers },
              {
                title: 'Imported',
                kind: 'unbroken',
                cell: ({ importedAt, importedBy }) => (
                  <TwoLines under={importedBy}>
                    {importedAt ? clock.formatDayAndTime(importedAt) : 'Before the upgrade'}
                  </TwoLines>
                ),
              },
              {
                title: 'Actions',
                kind: 'actions',
                cell: (record) => (
                  <Button variant="quiet" small about={getImportName(record)} onClick={() => setSelected(record)}>
                    Remove
                  </Button>
                ),
              },
            ]}
          />
        )}
      </QueryView>
    </Card>
  );
}
