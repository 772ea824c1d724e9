import { useState } from 'react';
import type { InterpreterScheduleResponse } from '#api';
import { formatDollars } from '#format';
import type { ApiClient } from '../api/api.client';
import { useApiMutation } from '../api/api-hooks';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { describeReportLocation, describeRequirements } from '../orders/line-text';
import { createLanguageFormatter } from '../text/language-names';
import { createTimeFormatter } from '../text/time-format';
import { Button } from '../ui/button';
import { StatusBadge } from '../ui/status-badge';
import { formatDayTitle } from './day.view';

export function OfferCard({
  offer,
  schedule,
}: {
  offer: InterpreterScheduleResponse['offers'][number];
  schedule: InterpreterScheduleResponse;
}) {
  const { lineId, date, shifts, languages, pay, accepted } = offer;
  const [isDeclining, setDeclining] = useState(false);
  const answer = (answer: 'accept' | 'decline' | 'undo-acceptance') => (api: ApiClient) =>
    api.call('POST /me/offers/:lineId/answer', { params: { lineId }, body: { answer } });
  const accept = useApiMutation(answer('accept'), { done: 'Thank you. You are booked.', toastsFailure: true });
  const undo = useApiMutation(answer('undo-acceptance'), {
    done: 'The offer awaits your answer again.',
    toastsFailure: true,
  });
  const title = formatDayTitle(date, schedule);
  const declineLabel = accepted ? 'I cannot come after all' : 'Decline';
  return (
    <article className="card assignment" aria-label={`Offer for ${title}`}>
      <div className="spread">
        <h3>{createTimeFormatter(schedule.timeZone).formatIntervals(shifts)}</h3>
        <StatusBadge status={accepted ? ['good', 'Booked'] : ['warning', 'Please answer']} />
      </div>
      <p className="assignment-place">{title}</p>
      <p>Report to {describeReportLocation(offer)}.</p>
      {offer.requires && <p>Required: {describeRequirements(offer)}</p>}
      <p>
        {createLanguageFormatter(Object.entries(schedule.languageNames)).formatList(languages)} ·{' '}
        {formatDollars(pay, 'auto')}
      </p>
      <div className="actions">
        {!accepted && (
          <Button variant="primary" busy={accept.isPending} onClick={() => accept.mutate()}>
            Accept
          </Button>
        )}
        <Button onClick={() => setDeclining(true)}>{declineLabel}</Button>
        {offer.canUndoAcceptance && (
          <Button variant="link" busy={undo.isPending} onClick={() => undo.mutate()}>
            Undo accept
          </Button>
        )}
      </div>
      {isDeclining && (
        <ConfirmDialog
          danger
          title="Decline this shift?"
          submit="Decline"
          run={answer('decline')}
          done="Declined."
          onClose={() => setDeclining(false)}
        >
          <p>The shift will be offered to someone else. You cannot undo this.</p>
        </ConfirmDialog>
      )}
    </article>
  );
}
