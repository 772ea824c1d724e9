import type { Evening } from '#api';
import { formatDollars, pluralize, sumBy } from '#format';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { useSite } from '../shell/site-context';
import { capitalize } from '../text/labels';
import { formatLongDate } from '../text/time-format';
import { DataTable, TwoLines } from '../ui/data-table';
import { Notice } from '../ui/notice';
import { CHANGE_KINDS, type PlanProps } from './plan-selectors';

const getChangeCost = ({ priceChange, fee }: Evening['changes'][number]) => priceChange + fee;

export function ApprovalDialog({ evening, plan, onClose }: PlanProps & { onClose: () => void }) {
  const { clock } = useSite();
  const { changes } = evening;
  const isAmendment = evening.status === 'ordered';
  const sendsAnything = changes.length > 0;
  const sending = isAmendment ? 'Send change' : 'Send order';
  const fees = sumBy(changes, ({ fee }) => fee);
  const total = sumBy(changes, getChangeCost);
  return (
    <ConfirmDialog
      title={`${isAmendment ? 'Change the order' : 'Send the order'} for ${formatLongDate(evening.date)}?`}
      submit={sendsAnything ? sending : 'Approve'}
      run={(api) => api.call('POST /sites/:siteId/plans/:planId/approval', { params: { planId: plan.id } })}
      done={sendsAnything ? 'Approved. The order is on its way.' : 'Approved.'}
      onClose={onClose}
    >
      <p>
        {sendsAnything
          ? `${pluralize(changes.length, isAmendment ? 'change' : 'shift')}, ${formatDollars(total, 'auto')}  in total. Agencies and per-diems are told at once, and the interpreters get their schedules.`
          : 'There are no shifts to book or cancel.'}
      </p>
      {fees > 0 && <Notice tone="warning" title={`This costs ${formatDollars(fees, 'auto')} in cancellation fees`} />}
      <DataTable
        label="Changes to the order"
        narrow
        rows={changes}
        columns={[
          {
            title: 'Interpreter',
            cell: ({ kind, name, agencyName }) => (
              <TwoLines under={agencyName}>
                {kind === 'add' ? name : `${capitalize(CHANGE_KINDS[kind])} ${name}`}
              </TwoLines>
            ),
            total: 'Total fees',
          },
          { title: 'Hours', cell: ({ shifts }) => clock.formatIntervals(shifts) },
          {
            title: 'Cost',
            kind: 'number',
            cell: (change) => formatDollars(getChangeCost(change), 'auto'),
            total: formatDollars(total, 'auto'),
          },
        ]}
      />
    </ConfirmDialog>
  );
}
