import { useEffect, useState } from 'react';
import type { HistoryImport } from '#api';
import { pluralize } from '#format';
import { useApiMutation } from '../api/api-hooks';
import { ColumnChooser } from '../files/column-chooser';
import { useUpload, useUploadQuery } from '../files/upload';
import { Assumptions, UploadFailure, UploadFields } from '../files/upload.fields';
import { CheckField } from '../forms/choice.fields';
import { useForm } from '../forms/field';
import { FormDialog } from '../forms/form.dialog';
import { TextField } from '../forms/input.fields';
import { Loading } from '../ui/query-view';
import { Notice } from '../ui/notice';

const VENDOR_DEBOUNCE_MS = 400;

function summarizeImport({ sessions, from, to }: HistoryImport): string {
  return `${pluralize(sessions, 'session')} from ${from} to ${to}`;
}

function describeForecastChange({ forecast }: HistoryImport): string {
  const [before, after] = [forecast.before.toFixed(1), forecast.after.toFixed(1)];
  return before === after
    ? `Tomorrow’s forecast stays at ${after} ED arrivals.`
    : `Tomorrow’s forecast would change from ${before} to ${after} ED arrivals.`;
}

export function HistoryDialog({ onClose }: { onClose: () => void }) {
  const upload = useUpload('history');
  const [vendor, skipBadRows] = [useForm(''), useForm(false)];
  // The vendor decides what the file replaces, so the preview follows it once typing pauses.
  const typedVendor = vendor.value.trim();
  const [previewedVendor, setPreviewedVendor] = useState('');
  useEffect(() => {
    const timer = setTimeout(() => setPreviewedVendor(typedVendor), VENDOR_DEBOUNCE_MS);
    return () => clearTimeout(timer);
  }, [typedVendor]);
  const query = {
    ...upload.parts.query,
    skipBadRows: String(skipBadRows.value),
    vendor: previewedVendor || undefined,
  };
  const parts = { ...upload.parts, query };
  const preview = useUploadQuery(upload, 'preview', query, (api) =>
    api.call('POST /sites/:siteId/history/preview', parts),
  );
  const change = useApiMutation((api) => api.call('POST /sites/:siteId/history/import', parts), {
    done: (result) => `Imported ${summarizeImport(result)}.`,
    onDone: onClose,
  });
  return (
    <FormDialog
      wide
      title="Import a log"
      submit="Import"
      blocked={!preview.data || previewedVendor !== typedVendor}
      change={change}
      onClose={onClose}
    >
      <p>
        Choose a CSV or Excel file with one row for each past session or call. Reports, forecasts and advice then use
        it. Patient names are not kept.
      </p>
      <UploadFields upload={upload} label="Log file" />
      <TextField
        field={vendor}
        label="Phone or video vendor"
        hint="Fill this in only for a vendor’s call log. Its calls are then added to your own log for those days."
      />
      <CheckField field={skipBadRows} label="Leave out rows that cannot be read" />
      {preview.isLoading && <Loading label="Reading the file" />}
      {preview.error && <UploadFailure error={preview.error} />}
      {preview.data && (
        <>
          <Notice tone="good" role="status" title={`Ready to import: ${summarizeImport(preview.data)}`}>
            {preview.data.covers} {describeForecastChange(preview.data)}
          </Notice>
          <Assumptions notes={preview.data.warnings} />
        </>
      )}
      <ColumnChooser upload={upload} />
    </FormDialog>
  );
}
