import type { Bill } from '#api';
import { formatDollars, pluralize } from '#format';
import { useApiMutation, useApiQuery } from '../api/api-hooks';
import { ColumnChooser } from '../files/column-chooser';
import { useUpload, useUploadQuery } from '../files/upload';
import { Assumptions, UploadFailure, UploadFields } from '../files/upload.fields';
import { SelectField } from '../forms/choice.fields';
import { useForm } from '../forms/field';
import { FormDialog } from '../forms/form.dialog';
import { Notice } from '../ui/notice';
import { Loading } from '../ui/query-view';

function describeResult({ billed, expected, findingCount }: Bill): string {
  return `Billed ${formatDollars(billed)}, expected ${formatDollars(expected)}, with ${pluralize(findingCount, 'finding')}`;
}

export function BillUploadDialog({ onSaved, onClose }: { onSaved: (bill: Bill) => void; onClose: () => void }) {
  const vendors = useApiQuery('GET /sites/:siteId').data?.settings.vendors ?? [];
  const agencies = useApiQuery('GET /sites/:siteId/agencies').data?.items ?? [];
  const payees = [
    ...vendors.map(({ id, name, mode }) => ({
      payeeKind: 'vendor' as const,
      payeeId: id,
      label: `${name} (${mode} vendor)`,
    })),
    ...agencies.map(({ id, name }) => ({ payeeKind: 'agency' as const, payeeId: id, label: `${name} (agency)` })),
  ].map((payee) => ({ ...payee, key: `${payee.payeeKind} ${payee.payeeId}` }));
  const payeeKey = useForm('');
  const payee = payees.find(({ key }) => key === payeeKey.value);
  const upload = useUpload('bills');
  const query = { ...upload.parts.query, payeeKind: payee?.payeeKind ?? 'vendor', payeeId: payee?.payeeId ?? '' };
  const preview = useUploadQuery(upload, 'preview', query, async (api) =>
    payee ? api.call('POST /sites/:siteId/bills/preview', { ...upload.parts, query }) : null,
  );
  const change = useApiMutation((api) => api.call('POST /sites/:siteId/bills', { ...upload.parts, query }), {
    done: (bill) => `${describeResult(bill)}.`,
    onDone: (bill) => {
      onSaved(bill);
      onClose();
    },
  });
  return (
    <FormDialog wide title="Check a bill" submit="Save bill" blocked={!preview.data} change={change} onClose={onClose}>
      <p>
        Choose the itemized bill as it arrived, in a CSV or Excel file. A corrected bill replaces the earlier one. No
        patient&rsquo;s name is kept.
      </p>
      <SelectField
        field={payeeKey}
        label="Sent by"
        hint="If the sender is not listed, add a vendor in Settings or an agency in Roster."
        options={payees.map(({ key, label }) => [key, label] as const)}
      />
      <UploadFields upload={upload} label="Bill file" />
      {preview.isLoading && <Loading label="Checking the bill" />}
      {preview.error && <UploadFailure error={preview.error} />}
      {preview.data && (
        <>
          <Notice
            tone={preview.data.findingCount > 0 ? 'warning' : 'good'}
            role="status"
            title={describeResult(preview.data)}
          >
            It has {pluralize(preview.data.lineCount, 'line')}, from {preview.data.from} to {preview.data.to}.
          </Notice>
          <Assumptions notes={preview.data.warnings} />
        </>
      )}
      <ColumnChooser upload={upload} />
    </FormDialog>
  );
}
