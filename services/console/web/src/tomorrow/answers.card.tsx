import { X } from 'lucide-react';
import { useState } from 'react';
import type { Order, OrderLine } from '#api';
import { formatDollars } from '#format';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { AnswerDialog, isAnswerable } from '../orders/answer.dialog';
import { describeRequirements } from '../orders/line-text';
import { useSite } from '../shell/site-context';
import { LINE_STATUSES } from '../text/labels';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { StatusBadge } from '../ui/status-badge';

export function AnswersCard({ order, isPast }: { order: Order; isPast: boolean }) {
  const { languages, clock } = useSite();
  const [cancelling, setCancelling] = useState<OrderLine | null>(null);
  const [lineId, setLineId] = useState<string | null>(null);
  const answering = order.lines.find(({ id }) => id === lineId);
  const amendment = order.revision > 0 ? `, amendment ${order.revision}` : '';
  return (
    <Card
      flush
      title={`Answers from ${order.agencyName}`}
      about={`Order ${order.reference}${amendment}`}
      actions={order.overdue && <StatusBadge status={['bad', 'Overdue']} />}
    >
      <ul className="rows answers">
        {order.lines.map((line) => (
          <li key={line.id}>
            <span>
              {line.substitute?.name ?? line.interpreterName}
              {line.substitute && <span className="aside block">for {line.interpreterName}</span>}
              <span className="aside block">
                {[
                  line.terms.perHour !== undefined && clock.formatIntervals(line.shifts),
                  line.reportTo.placeId && `Reports to ${line.reportTo.name}`,
                ]
                  .filter(Boolean)
                  .join(' · ')}
              </span>
              {line.requires && <span className="aside block">{describeRequirements(line)}</span>}
            </span>
            <StatusBadge status={LINE_STATUSES[line.status]} />
            {!isPast && isAnswerable(line) && (
              <Button
                variant="quiet"
                small
                about={`the answer for ${line.interpreterName}`}
                onClick={() => setLineId(line.id)}
              >
                Record answer
              </Button>
            )}
            {!isPast && isAnswerable(line) && (
              <Button
                variant="quiet"
                small
                icon={X}
                aria-label={`Cancel ${line.interpreterName}`}
                onClick={() => setCancelling(line)}
              />
            )}
          </li>
        ))}
      </ul>
      {answering && (
        <AnswerDialog
          title={`Record the agency’s answer for ${answering.interpreterName}`}
          line={answering}
          languages={languages}
          send={(api, answer) =>
            api.call('POST /sites/:siteId/orders/:orderId/answers', {
              params: { orderId: order.id },
              body: { answers: [answer] },
            })
          }
          onClose={() => setLineId(null)}
        />
      )}
      {cancelling && <CancelDialog line={cancelling} onClose={() => setCancelling(null)} />}
    </Card>
  );
}

function CancelDialog({ line, onClose }: { line: OrderLine; onClose: () => void }) {
  const fee = line.feeToCancel;
  return (
    <ConfirmDialog
      danger
      title={`Cancel ${line.substitute?.name ?? line.interpreterName}?`}
      submit={fee > 0 ? `Cancel and pay ${formatDollars(fee, 'auto')}` : 'Cancel the shift'}
      run={(api) =>
        api.call('POST /sites/:siteId/lines/:lineId/cancellation', { params: { lineId: line.id }, body: { fee } })
      }
      done="The shift is cancelled."
      onClose={onClose}
    >
      <p>
        The order is amended at once.{' '}
        {fee > 0 ? `The cancellation fee is ${formatDollars(fee, 'auto')}.` : 'There is no fee.'}
      </p>
    </ConfirmDialog>
  );
}
