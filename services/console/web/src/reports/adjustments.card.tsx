import { useState } from 'react';
import type { Adjustment } from '#api';
import { formatDollars, sumBy } from '#format';
import { useApiMutation, useApiQuery } from '../api/api-hooks';
import { createIdempotencyKey } from '../api/idempotency-key';
import { SelectField } from '../forms/choice.fields';
import { useForm } from '../forms/field';
import { FormDialog } from '../forms/form.dialog';
import { NumberField, TextField } from '../forms/input.fields';
import { useSite } from '../shell/site-context';
import { formatShortDate } from '../text/time-format';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { DataTable } from '../ui/data-table';
import { QueryView } from '../ui/query-view';
import type { ReportProps } from './report-props';

const PAYEES = { agency: 'An agency', 'per-diem': 'One of our per-diems', vendor: 'A phone or video vendor' };

export function AdjustmentsCard({ range }: ReportProps) {
  const queryState = useApiQuery('GET /sites/:siteId/reports/adjustments', { query: range });
  const [isAdding, setAdding] = useState(false);
  const addButton = <Button onClick={() => setAdding(true)}>Add an adjustment</Button>;
  return (
    <>
      <QueryView queryState={queryState}>
        {({ items }) =>
          items.length === 0 ? (
            <div>{addButton}</div>
          ) : (
            <Card flush title="Adjustments" about="To reverse one, add the opposite amount." actions={addButton}>
              <DataTable
                label="Adjustments"
                rows={items}
                columns={[
                  { title: 'Day', kind: 'unbroken', cell: ({ date }) => formatShortDate(date), total: 'Total' },
                  { title: 'Payee', cell: ({ payeeName }) => payeeName },
                  { title: 'Reason', cell: ({ reason }) => reason },
                  { title: 'Added by', cell: ({ createdBy }) => createdBy },
                  {
                    title: 'Amount',
                    kind: 'number',
                    cell: ({ amount }) => formatDollars(amount),
                    total: formatDollars(sumBy(items, ({ amount }) => amount)),
                  },
                ]}
              />
            </Card>
          )
        }
      </QueryView>
      {isAdding && <AdjustmentDialog lastDate={range.to} onClose={() => setAdding(false)} />}
    </>
  );
}

function AdjustmentDialog({ lastDate, onClose }: { lastDate: string; onClose: () => void }) {
  const { today } = useSite().status;
  const [key] = useState(createIdempotencyKey);
  const form = useForm({
    date: lastDate < today ? lastDate : today,
    payee: 'agency' as Adjustment['payee'],
    payeeId: '',
    amount: NaN,
    reason: '',
  });
  const roster = useApiQuery('GET /sites/:siteId/interpreters').data?.items ?? [];
  const payees: Record<Adjustment['payee'], { id: string; name: string }[]> = {
    agency: useApiQuery('GET /sites/:siteId/agencies').data?.items ?? [],
    'per-diem': roster.filter((person) => person.employment === 'part-time' && person.agencyId === null),
    vendor: useApiQuery('GET /sites/:siteId').data?.settings.vendors ?? [],
  };
  const change = useApiMutation(
    (api) => api.call('POST /sites/:siteId/reports/adjustments', { body: { ...form.value, key } }),
    { done: 'The adjustment is saved.', onDone: onClose },
  );
  const payee = form.convert(form.value.payee, (next) => ({ ...form.value, payee: next, payeeId: '' }));
  return (
    <FormDialog title="Add an adjustment" submit="Save" change={change} onClose={onClose}>
      <div className="field-grid">
        <SelectField field={payee.withPath('payee')} label="For" options={PAYEES} />
        <SelectField
          field={form.getChild('payeeId')}
          label="Payee"
          options={payees[form.value.payee].map(({ id, name }) => [id, name] as const)}
        />
        <TextField field={form.getChild('date')} type="date" label="Day" />
        <NumberField field={form.getChild('amount')} label="Amount" unit="$" hint="Enter a credit with a minus sign." />
      </div>
      <TextField
        field={form.getChild('reason')}
        label="Reason"
        hint="It appears on the invoice. Do not name a patient."
      />
    </FormDialog>
  );
}
