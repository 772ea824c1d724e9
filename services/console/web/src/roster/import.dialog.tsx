import type { RosterPreview } from '#api';
import { pluralize } from '#format';
import { useApiMutation } from '../api/api-hooks';
import { ColumnChooser } from '../files/column-chooser';
import { useUpload, useUploadQuery } from '../files/upload';
import { Assumptions, UploadFailure, UploadFields } from '../files/upload.fields';
import { FormDialog } from '../forms/form.dialog';
import { useSite } from '../shell/site-context';
import { DataTable } from '../ui/data-table';
import { Loading } from '../ui/query-view';
import { Notice } from '../ui/notice';
import { type Status, StatusBadge } from '../ui/status-badge';
import { describePay } from './interpreter-text';

const MAX_LISTED_ROWS = 8;
const CHANGES: Record<RosterPreview['rows'][number]['change'], Status> = {
  add: ['good', 'New'],
  update: ['info', 'Changed'],
  same: ['neutral', 'Unchanged'],
};

export function ImportDialog({ onClose }: { onClose: () => void }) {
  const upload = useUpload('roster');
  const preview = useUploadQuery(upload, 'preview', upload.parts.query, (api) =>
    api.call('POST /sites/:siteId/roster/preview', upload.parts),
  );
  const change = useApiMutation((api) => api.call('POST /sites/:siteId/roster/import', upload.parts), {
    done: ({ rows }) => `Imported: ${summarizeChanges(rows)}.`,
    onDone: onClose,
  });
  const isReady = preview.data?.errors.length === 0;
  return (
    <FormDialog wide title="Import a roster" submit="Import" blocked={!isReady} change={change} onClose={onClose}>
      <p>
        Choose a CSV or Excel file with one row for each interpreter. You can also choose a schedule with a row for each
        shift or a column for each date, which changes only those dates. You see a preview first, and nobody is removed.
      </p>
      <UploadFields upload={upload} label="Roster file" />
      {preview.isLoading && <Loading label="Reading the file" />}
      {preview.error && <UploadFailure error={preview.error} />}
      {preview.data && <PreviewResult {...preview.data} />}
      <ColumnChooser upload={upload} />
      {isReady && preview.data && <PreviewTable rows={preview.data.rows} />}
    </FormDialog>
  );
}

function summarizeChanges(rows: RosterPreview['rows']): string {
  const countChanges = (changeKind: string) => rows.filter(({ change }) => change === changeKind).length;
  return `${countChanges('add')} new, ${countChanges('update')} changed, ${countChanges('same')} unchanged`;
}

function PreviewResult({ rows, errors, warnings, agencies }: RosterPreview) {
  if (errors.length === 0) {
    return (
      <>
        <Notice tone="good" role="status" title={`Ready to import: ${summarizeChanges(rows)}`}>
          {agencies.length > 0 && `Agencies added or changed: ${agencies.map(({ name }) => name).join(', ')}`}
        </Notice>
        <Assumptions notes={warnings} />
      </>
    );
  }
  return (
    <>
      <Notice tone="bad" role="alert" title={`${pluralize(errors.length, 'problem')} to correct first`}>
        Pick another meaning for a column below, or correct the file, save it, and choose it again.
      </Notice>
      <DataTable
        label="Problems"
        rows={errors}
        columns={[
          { title: 'Row', cell: ({ rows: numbers }) => formatRowNumbers(numbers) },
          { title: 'Column', cell: ({ column }) => column },
          { title: 'Problem', cell: ({ message }) => message },
        ]}
      />
      <Assumptions notes={warnings} />
    </>
  );
}

function formatRowNumbers(rows: number[]): string {
  const more = rows.length > MAX_LISTED_ROWS ? ` and ${rows.length - MAX_LISTED_ROWS} more` : '';
  return `${rows.length > 1 ? 'Rows' : 'Row'} ${rows.slice(0, MAX_LISTED_ROWS).join(', ')}${more}`;
}

function PreviewTable({ rows }: Pick<RosterPreview, 'rows'>) {
  const { languages } = useSite();
  return (
    <DataTable
      label="Preview"
      rows={rows}
      columns={[
        { title: 'Name', cell: ({ interpreter }) => interpreter.name },
        { title: 'Languages', cell: ({ interpreter }) => languages.formatList(interpreter.languages) },
        { title: 'Pay', cell: ({ interpreter }) => Object.values(describePay(interpreter)).join(', ') },
        { title: 'Change', cell: ({ change }) => <StatusBadge status={CHANGES[change]} /> },
      ]}
    />
  );
}
