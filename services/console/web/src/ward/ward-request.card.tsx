import { useState } from 'react';
import type { WardRequest, WardPage } from '#api';
import type { ApiClient } from '../api/api.client';
import { useApiMutation } from '../api/api-hooks';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { MODES } from '../text/labels';
import { createLanguageFormatter } from '../text/language-names';
import { createTimeFormatter } from '../text/time-format';
import { Button } from '../ui/button';
import { StatusBadge } from '../ui/status-badge';
import { PhoneLink } from './phone-link';
import { RemoteSessionDialog } from './remote-session.dialog';
import { describeProgress, getProgressStatus, formatTimeOrDate } from './ward-text';

export function WardRequestCard({ need, page }: { need: WardRequest; page: WardPage }) {
  const { id: visitId, requestId, stage, open, dueAt, fallback, remoteSession, retryAt } = need;
  const clock = createTimeFormatter(page.timeZone);
  const title = [need.bed, createLanguageFormatter(Object.entries(page.languageNames)).getName(need.language)]
    .filter(Boolean)
    .join(' · ');
  const [isCancelling, setCancelling] = useState(false);
  const [isReportingRemote, setReportingRemote] = useState(false);
  const retry = useApiMutation(
    (api) => api.call('POST /sites/:siteId/ward/visits/:visitId/retry', { params: { visitId } }),
    { done: 'An interpreter is requested again.', toastsFailure: true },
  );
  const createEndAction = (status: 'cancelled' | 'finished') => (api: ApiClient) =>
    api.call('PUT /sites/:siteId/ward/requests/:requestId', { params: { requestId }, body: { status } });
  const close = useApiMutation(createEndAction('finished'), {
    done: 'Thank you. The request is closed.',
    toastsFailure: true,
  });
  // Closing a request confirms that it was served, so it is offered only once the session can have begun.
  const canComplete = ['here', 'done'].includes(stage) || (need.expectedAt !== null && need.expectedAt <= page.now);
  // A call is completed through its dialog, which asks for the interpreter's ID.
  const isCall = !!remoteSession?.mode;
  const isRecorded = stage === 'done' && need.confirmed;
  const canCancel = stage !== 'done' && !(stage === 'here' && need.confirmed);
  const vendors = fallback?.vendors ?? (['call', 'nobody'].includes(stage) ? need.vendors : []);
  return (
    <article className="card need" aria-label={title}>
      <div className="spread">
        <h3>{title}</h3>
        <StatusBadge status={getProgressStatus(need)} />
      </div>
      <p className="aside">
        {need.kind ? `${need.kind} · for` : 'For'} {formatTimeOrDate(page.now, dueAt, clock)}
      </p>
      <p className="need-progress" role="status">
        {describeProgress(need, page.now, clock)}
      </p>
      {stage === 'not-found' && (
        <p>{retryAt ? `The next attempt is at ${clock.formatTime(retryAt)}.` : 'No further attempt is planned.'}</p>
      )}
      {fallback && (
        <p>
          {fallback.inPersonOnly
            ? 'This request is for an interpreter in person. If the clinician decides that it cannot wait, call:'
            : 'If it cannot wait, call:'}
        </p>
      )}
      {vendors.map((vendor) => (
        <VendorLine key={vendor.name} vendor={vendor} />
      ))}
      {fallback && <CoordinatorLine phone={page.coordinatorPhone} />}
      {isRecorded && remoteSession?.vendorInterpreterId && <p>Interpreter ID {remoteSession.vendorInterpreterId}</p>}
      {(open || remoteSession || stage === 'not-found') && (
        <div className="actions">
          {stage === 'not-found' && (
            <Button variant="primary" busy={retry.isPending} onClick={() => retry.mutate()}>
              The patient is here now
            </Button>
          )}
          {remoteSession && (
            <Button onClick={() => setReportingRemote(true)}>{getRemoteAction(remoteSession, isRecorded)}</Button>
          )}
          {open && canComplete && !isCall && (
            <Button busy={close.isPending} onClick={() => close.mutate()}>
              Session completed
            </Button>
          )}
          {open && canCancel && <Button onClick={() => setCancelling(true)}>Cancel request</Button>}
        </div>
      )}
      {isReportingRemote && remoteSession && (
        <RemoteSessionDialog
          visitId={visitId}
          session={remoteSession}
          isRecorded={isRecorded}
          onClose={() => setReportingRemote(false)}
        />
      )}
      {isCancelling && (
        <ConfirmDialog
          danger
          title={`Cancel the request for ${title}?`}
          submit="No longer needed"
          run={createEndAction('cancelled')}
          done="The request is cancelled."
          onClose={() => setCancelling(false)}
        >
          <p>
            {need.interpreters.length > 0 ? 'The interpreter is told not to come.' : 'No interpreter will be sent.'}
          </p>
        </ConfirmDialog>
      )}
    </article>
  );
}

function getRemoteAction(
  { mode, vendorInterpreterId }: NonNullable<WardRequest['remoteSession']>,
  isRecorded: boolean,
) {
  if (isRecorded) return vendorInterpreterId ? 'Correct the call' : 'Add the interpreter’s ID';
  return mode ? 'We made the call' : 'We used video instead';
}

export function CoordinatorLine({ phone }: { phone: string | null }) {
  return (
    <p>
      <span className="aside block">Interpreter coordinator</span>
      {phone ? <PhoneLink text={phone} /> : 'Ask the switchboard.'}
    </p>
  );
}

export function VendorLine({
  vendor: { name, mode, dial },
  note,
}: {
  vendor: WardPage['vendors'][number];
  note?: string | false;
}) {
  return (
    <p>
      <span className="aside block">{[MODES[mode], name, note].filter(Boolean).join(' · ')}</span>
      {dial && <PhoneLink text={dial} />}
    </p>
  );
}
