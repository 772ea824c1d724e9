import { MailCheck, RotateCw } from 'lucide-react';
import { useState } from 'react';
import type { DeadLetter } from '#api';
import { pluralize } from '#format';
import { useApiMutation, usePagedQuery } from '../api/api-hooks';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { useSite } from '../shell/site-context';
import { capitalize } from '../text/labels';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { TwoLines } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { Page } from '../ui/page';
import { PagedTable } from '../ui/paged-table';

const getEventName = ({ type }: DeadLetter) => type ?? 'Unreadable event';

export default function DeadLettersPage() {
  const { clock } = useSite();
  const pages = usePagedQuery('GET /dead-letters', {}, 3000);
  const [discarding, setDiscarding] = useState<DeadLetter | null>(null);
  const retry = useApiMutation(
    (api, deadLetterId: string) => api.call('POST /dead-letters/:deadLetterId/retry', { params: { deadLetterId } }),
    { done: 'It is being tried again, and leaves this list if it succeeds.', toastsFailure: true },
  );
  const renderActions = (letter: DeadLetter) => (
    <>
      <Button
        small
        icon={RotateCw}
        about={getEventName(letter)}
        busy={letter.retrying}
        onClick={() => retry.mutate(letter.id)}
      >
        Retry
      </Button>
      <Button variant="quiet" small about={getEventName(letter)} onClick={() => setDiscarding(letter)}>
        Discard
      </Button>
    </>
  );
  return (
    <Page title="Dead letters" about="A service could not process these events. Fix the cause, then retry them.">
      <Card flush>
        <PagedTable
          label="Dead letters"
          pages={pages}
          empty={
            <EmptyState icon={MailCheck} title="No dead letters">
              No event has failed.
            </EmptyState>
          }
          columns={[
            {
              title: 'Event',
              cell: (letter) => (
                <TwoLines under={letter.siteId && `Site ${letter.siteId}`}>{getEventName(letter)}</TwoLines>
              ),
            },
            { title: 'Service', cell: ({ consumer }) => capitalize(consumer) },
            { title: 'Reason', cell: ({ reason }) => <code>{reason}</code> },
            {
              title: 'Failed',
              kind: 'unbroken',
              cell: ({ parkedAt, attempts }) => (
                <TwoLines under={`After ${pluralize(attempts, 'attempt')}`}>
                  {clock.formatDayAndTime(parkedAt)}
                </TwoLines>
              ),
            },
            { title: 'Actions', kind: 'actions', cell: renderActions },
          ]}
        />
      </Card>
      {discarding && (
        <ConfirmDialog
          danger
          title={`Discard ${getEventName(discarding)}?`}
          submit="Discard"
          run={(api) => api.call('DELETE /dead-letters/:deadLetterId', { params: { deadLetterId: discarding.id } })}
          done="Discarded."
          onClose={() => setDiscarding(null)}
        >
          <p>The {discarding.consumer} service will never handle this event. This cannot be undone.</p>
        </ConfirmDialog>
      )}
    </Page>
  );
}
