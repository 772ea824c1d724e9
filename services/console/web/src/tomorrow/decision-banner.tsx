import { Send } from 'lucide-react';
import { useState } from 'react';
import type { Evening } from '#api';
import { pluralize } from '#format';
import { useApiMutation } from '../api/api-hooks';
import { type SiteContextValue, useSite } from '../shell/site-context';
import { capitalize } from '../text/labels';
import { formatWholeDollars } from '../text/number-format';
import { Button } from '../ui/button';
import { Notice } from '../ui/notice';
import type { Tone } from '../ui/status-badge';
import { ApprovalDialog } from './approval.dialog';
import { type PlanProps, summarizeOrderChanges } from './plan-selectors';

/** Shows the status of the order, and what happens if the coordinator takes no action. */
export function DecisionBanner({ evening, plan, isPast }: PlanProps & { isPast: boolean }) {
  // Snapshots the plan when the dialog opens, so that a newer plan is never approved unseen.
  const [approving, setApproving] = useState<PlanProps | null>(null);
  const site = useSite();
  const [tone, title, text] = describeDecisionStatus({ evening, plan }, site);
  const discard = useApiMutation(
    (api) => api.call('POST /sites/:siteId/plans/:planId/dismissal', { params: { planId: plan.id } }),
    { done: 'The change is discarded. The order is unchanged.', toastsFailure: true },
  );
  const approve = evening.awaitsApproval && !isPast && (
    <>
      {evening.status === 'ordered' && (
        <Button disabled={evening.solving} busy={discard.isPending} onClick={() => discard.mutate()}>
          Discard change
        </Button>
      )}
      <Button variant="primary" icon={Send} disabled={evening.solving} onClick={() => setApproving({ evening, plan })}>
        {evening.status === 'ordered' ? 'Approve change' : 'Approve and order'}
      </Button>
    </>
  );
  return (
    <>
      <Notice tone={tone} title={title} role="status" actions={approve}>
        {text}
      </Notice>
      {evening.withdrawal && !evening.awaitsApproval && !isPast && (
        <Notice
          tone="info"
          title={`A proposed change was withdrawn on ${site.clock.formatDayAndTime(evening.withdrawal.at)}`}
        >
          {evening.withdrawal.cause} The order was not changed.
        </Notice>
      )}
      {evening.outOfDate && !isPast && <OutOfDate {...evening.outOfDate} />}
      {approving && <ApprovalDialog {...approving} onClose={() => setApproving(null)} />}
    </>
  );
}

function OutOfDate({ visitsAdded, visitsRemoved, lost, gained }: NonNullable<Evening['outOfDate']>) {
  const differences = [
    visitsAdded > 0 && `${pluralize(visitsAdded, 'visit')} added`,
    visitsRemoved > 0 && `${pluralize(visitsRemoved, 'visit')} cancelled or moved`,
    lost.length > 0 && `less time from ${lost.join(', ')}`,
    gained.length > 0 && `more time from ${gained.join(', ')}`,
  ];
  return (
    <Notice tone="warning" title="The day has changed since it was planned">
      {capitalize(differences.filter(Boolean).join('; '))}. To see whether the order should change, choose Plan again.
    </Notice>
  );
}

function describeDecisionStatus(
  { evening, plan }: PlanProps,
  { clock, status }: SiteContextValue,
): [Tone, string, string] {
  const { sendAt, orderedAt, cutOffAt } = evening;
  if (evening.solving)
    return ['info', 'Calculating the new plan…', 'The figures below are still those of the previous plan.'];
  if (evening.status === 'deciding')
    return ['info', 'Preparing the order', 'It is past the cut-off, and Dragoman is making the final plan.'];
  if (sendAt)
    return [
      'warning',
      'Waiting for your approval',
      `If nobody approves it, this plan is ordered on ${clock.formatDayAndTime(sendAt)}.`,
    ];
  if (evening.status === 'held')
    return [
      'bad',
      'Ask the agency whether it has this order',
      'The database was restored from a backup after the cut-off, so an order may have gone out that is not shown here. Nothing is sent until you approve.',
    ];
  if (!orderedAt) {
    const next =
      cutOffAt > status.now
        ? `Dragoman plans again at the cut-off, ${clock.formatDayAndTime(cutOffAt)}, and keeps your choices.`
        : 'The cut-off has passed.';
    return ['info', 'Draft: nothing is ordered yet', next];
  }
  if (evening.awaitsApproval) {
    if (evening.changes.length === 0)
      return ['info', 'The order needs no change', 'The new plan books the same interpreters.'];
    return [
      'warning',
      'A change is proposed',
      `${summarizeOrderChanges(evening.changes)}. ${plan.saving && plan.saving > 0 ? `It should save ${formatWholeDollars(plan.saving)}. ` : ''}The order does not change until you approve.`,
    ];
  }
  const lines = evening.orders.flatMap((order) => order.lines);
  const open = lines.filter((line) => line.status === 'ordered' || line.status === 'timed-out').length;
  const title = `Ordered on ${clock.formatDayAndTime(orderedAt)}`;
  if (lines.length === 0)
    return ['good', `Decided on ${clock.formatDayAndTime(orderedAt)}`, 'No shifts need to be booked for this day.'];
  if (open === 0) return ['good', title, 'Every shift has been answered.'];
  return [
    evening.orders.some(({ overdue }) => overdue) ? 'bad' : 'info',
    title,
    `${pluralize(open, 'shift is', 'shifts are')} still awaiting an answer.`,
  ];
}
