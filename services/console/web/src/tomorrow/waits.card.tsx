import type { Outcome, Plan } from '#api';
import { formatPercent } from '#format';
import { getKeys, VISIT_CLASSES } from '../text/labels';
import { formatMinutes } from '../text/number-format';
import { Card } from '../ui/card';
import { DataTable } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { StatusBadge } from '../ui/status-badge';

export function WaitsCard({ expected: { byClass }, targets }: { expected: Outcome; targets: Plan['targets'] }) {
  const rows = getKeys(VISIT_CLASSES).flatMap((kind) => (byClass[kind] ? [{ kind, ...byClass[kind] }] : []));
  return (
    <Card flush title="Expected waits">
      <DataTable
        narrow
        label="Expected waits"
        rows={rows}
        empty={<EmptyState title="No patients are expected" />}
        columns={[
          { title: 'Patients', cell: ({ kind }) => VISIT_CLASSES[kind] },
          {
            title: '90% are seen',
            cell: ({ p90WaitMinutes }) =>
              p90WaitMinutes < 0.5 ? 'At once' : `Within ${formatMinutes(p90WaitMinutes)}`,
          },
          { title: 'In person', kind: 'number', cell: ({ served, remote }) => formatPercent(served - remote) },
          { title: 'Served', kind: 'number', cell: ({ served }) => formatPercent(served) },
        ]}
      />
      <ul className="rows targets">
        {targets.map(({ class: kind, share, withinMinutes, achieved, met }) => (
          <li key={kind} className="spread">
            {VISIT_CLASSES[kind]} target: {formatPercent(share)} within {formatMinutes(withinMinutes)}
            <StatusBadge status={[met ? 'good' : 'bad', `${met ? 'Met' : 'Missed'}: ${formatPercent(achieved)}`]} />
          </li>
        ))}
      </ul>
    </Card>
  );
}
