import { useState } from 'react';
import type { Bill, BillFinding } from '#api';
import { formatDollars, pluralize } from '#format';
import { useApi, useApiMutation, useApiQuery } from '../api/api-hooks';
import { Assumptions } from '../files/upload.fields';
import { SelectField } from '../forms/choice.fields';
import { useForm } from '../forms/field';
import { useSite } from '../shell/site-context';
import { formatShortDate } from '../text/time-format';
import { Button, DownloadLink } from '../ui/button';
import { Card } from '../ui/card';
import { DataTable, TwoLines } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { Figure, Figures } from '../ui/figures';
import { QueryView } from '../ui/query-view';
import { type Status, StatusBadge } from '../ui/status-badge';
import { SettleFindingsDialog } from './settle-findings.dialog';

const PAGE_SIZE = 25;
const KIND_LABELS = { duplicate: 'Duplicate', rate: 'Wrong rate', minutes: 'Disputed minutes', unmatched: 'Unmatched' };
const STATUSES: Record<'open' | 'accepted' | 'disputed', Status> = {
  open: ['warning', 'Open'],
  accepted: ['good', 'Accepted'],
  disputed: ['info', 'Disputed'],
};

export function FindingsCard({ billId }: { billId: string }) {
  const queryState = useApiQuery('GET /sites/:siteId/bills/:billId', { params: { billId } });
  return <QueryView queryState={queryState}>{(bill) => <BillFindings bill={bill} />}</QueryView>;
}

function BillFindings({ bill }: { bill: Bill }) {
  const { clock, languages } = useSite();
  const params = { billId: bill.id };
  const csvUrl = useApi().buildUrl('GET /sites/:siteId/bills/:billId/disputes.csv', { params });
  const recheck = useApiMutation((api) => api.call('POST /sites/:siteId/bills/:billId/check', { params }), {
    done: ({ findingCount }) => `The bill now has ${pluralize(findingCount, 'finding')}.`,
    toastsFailure: true,
  });
  const kind = useForm('all');
  const [rowLimit, setRowLimit] = useState(PAGE_SIZE);
  const [selected, setSelected] = useState<BillFinding[] | null>(null);
  const findings = bill.findings
    .filter((finding) => kind.value === 'all' || finding.kind === kind.value)
    .sort((left, right) => Math.abs(right.amount) - Math.abs(left.amount));
  const openFindings = findings.filter(({ settlement }) => settlement === null);
  const kindOptions = Object.entries(KIND_LABELS).map(
    ([key, label]) => [key, `${label} (${bill.findings.filter((finding) => finding.kind === key).length})`] as const,
  );
  const actions = (
    <>
      <Button busy={recheck.isPending} onClick={() => recheck.mutate()}>
        Check again
      </Button>
      {bill.findings.some(({ isDispute }) => isDispute) && <DownloadLink href={csvUrl}>Download disputes</DownloadLink>}
    </>
  );
  return (
    <Card
      title={`Findings in ${bill.fileName}`}
      about={`${bill.payeeName}, ${bill.from} to ${bill.to}. Checked ${clock.formatDayAndTime(bill.checkedAt)}.`}
      actions={actions}
    >
      {selected && <SettleFindingsDialog billId={bill.id} findings={selected} onClose={() => setSelected(null)} />}
      <div className="stack">
        <Figures>
          <Figure label="Billed" value={formatDollars(bill.billed)} />
          <Figure label="Expected" value={formatDollars(bill.expected)} />
          <Figure label="Disputed" value={formatDollars(bill.disputed)}>
            Overcharges that nobody has accepted
          </Figure>
          <Figure label="To pay now" value={formatDollars(bill.billed - bill.disputed)} />
        </Figures>
        <Assumptions notes={bill.warnings} />
        {bill.findings.length > 0 && (
          <div className="spread">
            <SelectField field={kind} label="Show" options={[['all', 'All findings'], ...kindOptions]} />
            {openFindings.length > 1 && (
              <Button onClick={() => setSelected(openFindings)}>Resolve the {openFindings.length} open findings</Button>
            )}
          </div>
        )}
        <DataTable
          label={`Findings in ${bill.fileName}, largest first`}
          rows={findings.slice(0, rowLimit)}
          getKey={({ id }) => id}
          empty={<EmptyState title="No findings" />}
          columns={[
            { title: 'Row', cell: ({ row, sheet }) => <TwoLines under={sheet}>{row}</TwoLines> },
            {
              title: 'Line',
              cell: ({ date, start, language, interpreter }) => (
                <TwoLines under={[language && languages.getName(language), interpreter].filter(Boolean).join(', ')}>
                  {start ? clock.formatDayAndTime(start) : formatShortDate(date)}
                </TwoLines>
              ),
            },
            {
              title: 'Finding',
              cell: (finding) => <TwoLines under={finding.detail}>{KIND_LABELS[finding.kind]}</TwoLines>,
            },
            { title: 'Billed', kind: 'number', cell: ({ billed }) => formatDollars(billed) },
            { title: 'Difference', kind: 'number', cell: ({ amount }) => formatDollars(amount) },
            {
              title: 'Status',
              cell: ({ settlement }) => (
                <TwoLines under={settlement && [settlement.by, settlement.note].filter(Boolean).join(': ')}>
                  <StatusBadge status={STATUSES[settlement?.decision ?? 'open']} />
                </TwoLines>
              ),
            },
            {
              title: 'Actions',
              kind: 'actions',
              cell: (finding) => (
                <Button
                  small
                  about={`row ${finding.row}, ${KIND_LABELS[finding.kind]}`}
                  onClick={() => setSelected([finding])}
                >
                  {finding.settlement ? 'Change' : 'Resolve'}
                </Button>
              ),
            },
          ]}
        />
        {findings.length > rowLimit && (
          <div className="table-more">
            <Button onClick={() => setRowLimit(4 * rowLimit)}>Show more findings</Button>
          </div>
        )}
      </div>
    </Card>
  );
}
