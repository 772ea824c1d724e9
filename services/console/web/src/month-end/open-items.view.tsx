import { CircleCheck, Lock } from 'lucide-react';
import { useState } from 'react';
import { Link } from 'react-router';
import type { MonthEnd, OpenItem } from '#api';
import { formatDollars, pluralize, sumBy } from '#format';
import { formatMonth } from '#time';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { useSite } from '../shell/site-context';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { EmptyState } from '../ui/empty-state';
import { Figure, Figures } from '../ui/figures';
import { Notice } from '../ui/notice';

function getItemLink(kind: OpenItem['kind'], { month, from }: MonthEnd): [page: string, label: string] {
  const links: Record<OpenItem['kind'], [string, string]> = {
    'unconfirmed-sessions': ['sessions', 'Confirm sessions'],
    'unconfirmed-hours': [`sessions?view=day&date=${from}`, 'Correct sessions'],
    'bill-findings': [`month-end?view=bills&month=${month}`, 'Review bills'],
    'missing-bills': [`month-end?view=bills&month=${month}`, 'Add a bill'],
    'units-without-cost-center': ['settings#locations', 'Set cost centers'],
  };
  return links[kind];
}

export function OpenItemsView({ monthEnd }: { monthEnd: MonthEnd }) {
  const { clock, getPagePath } = useSite();
  const [isClosing, setClosing] = useState(false);
  const { month, status, closedAt, closedBy, openItems, chargeback, adjustments } = monthEnd;
  const name = formatMonth(month);
  const adjustmentCount = adjustments.chargeback.length + adjustments.timesheets.length;
  const closeButton = status === 'open' && (
    <Button variant="primary" icon={Lock} onClick={() => setClosing(true)}>
      Close {name}
    </Button>
  );
  return (
    <>
      <Figures>
        <Figure label="Billed and owed" value={formatDollars(chargeback.total)}>
          Charged back to cost centers
        </Figure>
        <Figure label="Estimated" value={formatDollars(chargeback.estimated)}>
          Not charged back until confirmed or billed
        </Figure>
        {adjustmentCount > 0 && (
          <Figure label="Adjustments" value={formatDollars(sumBy(adjustments.chargeback, ({ total }) => total))}>
            Corrections to closed months
          </Figure>
        )}
      </Figures>
      {closedAt ? (
        <Notice tone="good" title={`${name} is closed`}>
          It was closed on {clock.formatDate(closedAt)} by {closedBy}. Its timesheets and chargeback stay fixed, and a
          later correction appears as an adjustment in the next open month.
        </Notice>
      ) : (
        <Card
          title="Still open"
          about={status === 'in-progress' && `You can close ${name} once it has ended.`}
          actions={closeButton}
        >
          {openItems.length === 0 && <EmptyState icon={CircleCheck} title="Nothing is open" />}
          {openItems.map(({ kind, message }) => {
            const [page, label] = getItemLink(kind, monthEnd);
            const link = (
              <Link className="button plain small" to={getPagePath(page)}>
                {label}
              </Link>
            );
            return (
              <Notice key={kind} tone="warning" actions={link}>
                {message}
              </Notice>
            );
          })}
        </Card>
      )}
      {isClosing && <CloseDialog monthEnd={monthEnd} onClose={() => setClosing(false)} />}
    </>
  );
}

function CloseDialog({ monthEnd, onClose }: { monthEnd: MonthEnd; onClose: () => void }) {
  const { month, openItems, chargeback } = monthEnd;
  const acceptOpenItems = openItems.length > 0;
  return (
    <ConfirmDialog
      title={`Close ${formatMonth(month)}?`}
      submit={acceptOpenItems ? 'Close with open items' : 'Close the month'}
      done={`${formatMonth(month)} is closed.`}
      run={(api) =>
        api.call('POST /sites/:siteId/months/:month/close', { params: { month }, body: { acceptOpenItems } })
      }
      onClose={onClose}
    >
      <p>
        Its timesheets and its chargeback of {formatDollars(chargeback.total)} will stay fixed. You cannot reopen it. A
        later correction appears as an adjustment in the next month.
      </p>
      {acceptOpenItems && (
        <Notice tone="warning" title={`${pluralize(openItems.length, 'item is', 'items are')} still open`}>
          {openItems.map(({ message }) => message).join(' ')}
        </Notice>
      )}
    </ConfirmDialog>
  );
}
