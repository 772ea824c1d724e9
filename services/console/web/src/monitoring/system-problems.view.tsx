import { useState } from 'react';
import type { SystemHealth } from '#api';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { useSite } from '../shell/site-context';
import { capitalize } from '../text/labels';
import { Button } from '../ui/button';
import { Notice } from '../ui/notice';

export function SystemProblems({ system: { clockDoubt, problems } }: { system: SystemHealth }) {
  const { timeZone } = useSite().site;
  const formatFullDateTime = (instant: Date | string) =>
    new Date(instant).toLocaleString('en-US', { dateStyle: 'full', timeStyle: 'long', hourCycle: 'h23', timeZone });
  const [confirming, setConfirming] = useState<SystemHealth['clockDoubt']>(null);
  return (
    <>
      {clockDoubt && (
        <Notice
          tone="bad"
          role="alert"
          title={`The clock has jumped. ${clockDoubt.holdsWork ? 'Purges, ordering and dispatch are held.' : 'Work continues on the earlier time.'}`}
          actions={<Button onClick={() => setConfirming(clockDoubt)}>The clock is right</Button>}
        >
          The server says {formatFullDateTime(clockDoubt.reading)}. The last trusted time was{' '}
          {formatFullDateTime(clockDoubt.trustedAt)}. If the clock is wrong, correct it, and this notice clears by
          itself.
        </Notice>
      )}
      {problems.map((problem) => (
        <Notice key={problem} tone="bad">
          {capitalize(problem)}.
        </Notice>
      ))}
      {confirming && (
        <ConfirmDialog
          danger
          title={`Is it really ${formatFullDateTime(confirming.reading)}?`}
          submit="Confirm the time"
          run={(api) => api.call('POST /system/clock/confirm', { body: { reading: confirming.reading } })}
          done="The time is confirmed. Suspended work resumes within seconds."
          onClose={() => setConfirming(null)}
        >
          <p>Old messages and past bookings are then purged by this date, and orders go out. This cannot be undone.</p>
        </ConfirmDialog>
      )}
    </>
  );
}
