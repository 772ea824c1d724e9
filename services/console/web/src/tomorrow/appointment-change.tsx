import { useState } from 'react';
import type { Evening } from '#api';
import { formatDollars } from '#format';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { useSite } from '../shell/site-context';
import { Button } from '../ui/button';
import { Notice } from '../ui/notice';

type Change = Evening['appointmentChanges'][number];

const ACTIONS = { move: 'Move the booking', cancel: 'Cancel the booking', keep: 'Keep the booking' };

/** Proposes to cancel or move a line whose appointment has changed. */
export function AppointmentChangeNotice({ change }: { change: Change }) {
  const { clock } = useSite();
  // Snapshots the change when the dialog opens, so that a higher cost is never confirmed unseen.
  const [pending, setPending] = useState<{ choice: keyof typeof ACTIONS; change: Change } | null>(null);
  const { lineId, name, kind } = change;
  const describeChange = ({ shifts, cost, fee, freeUntil }: Change) =>
    [
      shifts.length > 0 &&
        `The new hours are ${clock.formatIntervals(shifts)} on ${clock.formatDate(shifts[0].from)}, ${cost === 0 ? 'at the same cost' : `for ${formatDollars(Math.abs(cost), 'auto')} ${cost > 0 ? 'more' : 'less'}, fees included`}.`,
      fee > 0
        ? `Cancelling now costs ${formatDollars(fee, 'auto')}.`
        : `Cancelling is free${freeUntil ? ` until ${clock.formatDayAndTime(freeUntil)}` : ''}.`,
    ]
      .filter(Boolean)
      .join(' ');
  const actions = (['keep', kind] as const).map((choice) => (
    <Button
      key={choice}
      variant={choice === 'keep' ? undefined : 'primary'}
      about={`of ${name}`}
      onClick={() => setPending({ choice, change })}
    >
      {ACTIONS[choice]}
    </Button>
  ));
  return (
    <>
      <Notice
        tone="warning"
        title={`The appointment of ${name} ${kind === 'move' ? 'has moved' : 'is cancelled or no longer fits'}`}
        actions={actions}
      >
        {describeChange(change)}
      </Notice>
      {pending && (
        <ConfirmDialog
          title={`${ACTIONS[pending.choice]} of ${name}?`}
          submit={ACTIONS[pending.choice]}
          run={(api) =>
            api.call('POST /sites/:siteId/lines/:lineId/resolution', {
              params: { lineId },
              body: { choice: pending.choice, cost: pending.change.cost },
            })
          }
          done={pending.choice === 'keep' ? 'The booking is kept.' : 'The order is amended.'}
          onClose={() => setPending(null)}
        >
          <p>
            {pending.choice === 'keep'
              ? 'The hours stay ordered and are paid, and no longer follow the appointment.'
              : `${describeChange(pending.change)} The order is amended at once.`}
          </p>
        </ConfirmDialog>
      )}
    </>
  );
}
