import { Upload } from 'lucide-react';
import { useState } from 'react';
import type { BillSummary } from '#api';
import { formatDollars, pluralize } from '#format';
import { useApiQuery } from '../api/api-hooks';
import { ConfirmDialog } from '../forms/confirm.dialog';
import type { ReportProps } from '../reports/report-props';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { DataTable, TwoLines } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { QueryView } from '../ui/query-view';
import { type Status, StatusBadge } from '../ui/status-badge';
import { BillUploadDialog } from './bill-upload.dialog';
import { FindingsCard } from './findings.card';

function getBillStatus({ findingCount, openCount }: BillSummary): Status {
  if (openCount > 0) return ['warning', `${pluralize(openCount, 'finding')} to resolve`];
  return ['good', findingCount === 0 ? 'No findings' : 'Resolved'];
}

/** Lists the bills of `range`, and below them the findings of the selected bill. */
export function BillsCard({ range }: ReportProps) {
  const queryState = useApiQuery('GET /sites/:siteId/bills', { query: range });
  const [isUploading, setUploading] = useState(false);
  const [selectedId, setSelectedId] = useState<string | null>(null);
  const [billToRemove, setBillToRemove] = useState<BillSummary | null>(null);
  const actions = (
    <Button icon={Upload} onClick={() => setUploading(true)}>
      Check a bill
    </Button>
  );
  return (
    <>
      <Card
        flush
        title="Bills"
        about="Dragoman checks each vendor’s and agency’s bill against the contract and your records."
        actions={actions}
      >
        {isUploading && (
          <BillUploadDialog onSaved={({ id }) => setSelectedId(id)} onClose={() => setUploading(false)} />
        )}
        {billToRemove && (
          <ConfirmDialog
            danger
            title={`Remove ${billToRemove.fileName}?`}
            submit="Remove bill"
            run={(api) => {
              if (selectedId === billToRemove.id) setSelectedId(null);
              return api.call('DELETE /sites/:siteId/bills/:billId', { params: { billId: billToRemove.id } });
            }}
            done="The bill was removed."
            onClose={() => setBillToRemove(null)}
          >
            <p>
              Its charges are removed from the reports, and your decisions on its findings are deleted. Calls that only
              this bill confirmed become unconfirmed.
            </p>
          </ConfirmDialog>
        )}
        <QueryView queryState={queryState}>
          {({ items }) => (
            <DataTable
              label="Bills"
              rows={items}
              getKey={({ id }) => id}
              empty={<EmptyState title="No bill has been checked for these dates" />}
              columns={[
                { title: 'From', cell: ({ payeeName, fileName }) => <TwoLines under={fileName}>{payeeName}</TwoLines> },
                {
                  title: 'Dates',
                  kind: 'unbroken',
                  cell: ({ from, to, matchedCount, lineCount }) => (
                    <TwoLines under={`${matchedCount} of ${pluralize(lineCount, 'line')} matched`}>
                      {from} to {to}
                    </TwoLines>
                  ),
                },
                { title: 'Billed', kind: 'number', cell: ({ billed }) => formatDollars(billed) },
                { title: 'Expected', kind: 'number', cell: ({ expected }) => formatDollars(expected) },
                { title: 'Disputed', kind: 'number', cell: ({ disputed }) => formatDollars(disputed) },
                { title: 'Status', cell: (bill) => <StatusBadge status={getBillStatus(bill)} /> },
                {
                  title: 'Actions',
                  kind: 'actions',
                  cell: (bill) => (
                    <>
                      <Button
                        small
                        about={bill.fileName}
                        aria-expanded={bill.id === selectedId}
                        onClick={() => setSelectedId(bill.id === selectedId ? null : bill.id)}
                      >
                        Review
                      </Button>
                      <Button variant="quiet" small about={bill.fileName} onClick={() => setBillToRemove(bill)}>
                        Remove
                      </Button>
                    </>
                  ),
                },
              ]}
            />
          )}
        </QueryView>
      </Card>
      {selectedId && <FindingsCard key={selectedId} billId={selectedId} />}
    </>
  );
}
