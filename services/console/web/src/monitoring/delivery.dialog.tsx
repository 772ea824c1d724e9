import type { Delivery } from '#api';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { useSite } from '../shell/site-context';
import { capitalize } from '../text/labels';
import { DataTable } from '../ui/data-table';
import { Dialog } from '../ui/dialog';
import { Facts } from '../ui/facts';
import { Notice } from '../ui/notice';
import { type Status, StatusBadge } from '../ui/status-badge';

const STATUSES: Record<Delivery['status'], Status> = {
  pending: ['warning', 'Waiting to send'],
  sent: ['good', 'Sent'],
  failed: ['bad', 'Failed'],
  skipped: ['neutral', 'Skipped'],
};

export const getDeliveryStatus = ({ status, file }: Delivery): Status =>
  status === 'sent' && file ? ['info', 'Saved, not mailed'] : STATUSES[status];

/** Mail that is written to a file has a placeholder address if the recipient has none. */
export const formatAddresses = ({ sentTo }: Delivery) =>
  sentTo.map((address) => (address.endsWith('@no-address.invalid') ? 'No email address' : address)).join(', ');

export function DeliveryDialog({ delivery, onClose }: { delivery: Delivery; onClose: () => void }) {
  const { clock } = useSite();
  const { id, status, file } = delivery;
  const frame = { title: `${capitalize(delivery.kind)} ${delivery.reference}`, wide: true, onClose };
  const details = (
    <>
      <Facts
        facts={{
          Status: <StatusBadge status={getDeliveryStatus(delivery)} />,
          To: delivery.recipientName,
          Address: formatAddresses(delivery),
          Channel: delivery.channel,
          Sent: delivery.sentAt && clock.formatTimestamp(delivery.sentAt),
          'Next attempt': status === 'pending' && clock.formatTimestamp(delivery.nextAttemptAt),
          'Correlation ID': <code>{delivery.correlationId}</code>,
        }}
      />
      {file && (
        <Notice tone="info" title="No mail server is set up, so this message was saved to a file">
          <code>{file}</code>
        </Notice>
      )}
      {status !== 'sent' && delivery.detail && <Notice tone={STATUSES[status][0]}>{delivery.detail}</Notice>}
      <DataTable
        label="Attempts"
        rows={delivery.attempts}
        columns={[
          { title: 'Attempt', kind: 'unbroken', cell: ({ at }) => clock.formatTimestamp(at) },
          { title: 'Outcome', cell: ({ outcome }) => capitalize(outcome) },
          { title: 'Detail', cell: ({ detail }) => detail },
        ]}
      />
    </>
  );
  if (status === 'sent' || status === 'skipped')
    return (
      <Dialog {...frame}>
        <div className="dialog-body stack">{details}</div>
      </Dialog>
    );
  return (
    <ConfirmDialog
      {...frame}
      submit="Send again now"
      run={(api) => api.call('POST /sites/:siteId/deliveries/:deliveryId/retry', { params: { deliveryId: id } })}
      done="The message is being sent again."
    >
      {details}
      <p>Sending again uses the recipient’s current address.</p>
    </ConfirmDialog>
  );
}
