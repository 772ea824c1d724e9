import { Link } from 'react-router';
import type { Outlook, WeekDay } from '#api';
import { pluralize } from '#format';
import { addDays } from '#time';
import { useApiQuery } from '../api/api-hooks';
import { useSite } from '../shell/site-context';
import { formatWholeDollars, EMPTY_VALUE } from '../text/number-format';
import { formatShortDate } from '../text/time-format';
import { Card } from '../ui/card';
import { DataTable, TwoLines } from '../ui/data-table';
import { DateStepper, useDateParam } from '../ui/date-stepper';
import { QueryView } from '../ui/query-view';
import { Page } from '../ui/page';
import { type Status, StatusBadge } from '../ui/status-badge';

type Day = WeekDay & { order: Outlook | undefined };

const POLLING = { everyMs: 15_000 };

function getOrderStatus({ isOpen, planned, order }: Day): Status {
  if (!isOpen) return ['neutral', 'Closed'];
  if (order?.status === 'held') return ['warning', 'Awaits approval'];
  if (order?.status === 'ordered') return order.outOfDate ? ['warning', 'Changed since ordered'] : ['good', 'Ordered'];
  if (order?.status === 'draft') return ['info', 'Draft to approve'];
  return planned === 'early' ? ['info', 'Partly booked'] : ['neutral', 'Not ordered yet'];
}

export default function WeekPage() {
  const { status, getPagePath: pathTo } = useSite();
  const choice = useDateParam(status.today);
  const { date } = choice;
  const week = useApiQuery('GET /sites/:siteId/days/:date/week', { params: { date } }, POLLING);
  const orders = useApiQuery('GET /sites/:siteId/evenings', { query: { from: date, to: addDays(date, 6) } }, POLLING);
  const withOrder = (day: WeekDay): Day => ({
    ...day,
    order: orders.data?.items.find((order) => order.date === day.date),
  });
  return (
    <Page
      title="Week"
      about="See which shifts are booked and filled, and which visits are at risk."
      actions={<DateStepper {...choice} />}
    >
      <Card flush>
        <QueryView queryState={week}>
          {({ items }) => (
            <DataTable
              label="Seven days"
              rows={items.map(withOrder)}
              getKey={(day) => day.date}
              columns={[
                {
                  title: 'Day',
                  kind: 'unbroken',
                  cell: (day) => <Link to={`${pathTo('today')}?date=${day.date}`}>{formatShortDate(day.date)}</Link>,
                },
                { title: 'Visits', cell: (day) => <Visits {...day} /> },
                { title: 'On duty', kind: 'number', cell: (day) => day.interpreters },
                {
                  title: 'Order',
                  cell: (day) => (
                    <Link to={`${pathTo('tomorrow')}?date=${day.date}`}>
                      <StatusBadge status={getOrderStatus(day)} />
                    </Link>
                  ),
                },
                {
                  title: 'Shifts filled',
                  cell: ({ order }) =>
                    order && order.hires + order.unreplaced + order.declined > 0 ? <Hires {...order} /> : EMPTY_VALUE,
                },
                { title: 'At risk', cell: (day) => <AtRisk {...day} /> },
              ]}
            />
          )}
        </QueryView>
      </Card>
    </Page>
  );
}

function Visits({ visits, inPerson, remote }: Day) {
  return (
    <TwoLines under={inPerson + remote > 0 && `${inPerson} in person, ${remote} by phone or video`}>{visits}</TwoLines>
  );
}

function Hires({ filled, hires, overdue, declined, unreplaced, cost }: Outlook) {
  const facts = [
    formatWholeDollars(cost),
    overdue > 0 && `${overdue} overdue`,
    declined > 0 && `${declined} declined`,
    unreplaced > 0 && `${unreplaced} not replaced`,
  ];
  return (
    <TwoLines under={facts.filter(Boolean).join(', ')}>
      {filled} of {hires + unreplaced}
    </TwoLines>
  );
}

function AtRisk({ planned, atRisk: unassignedCount, languagesAtRisk, order }: Day) {
  const { languages } = useSite();
  const risks = order?.atRisk ?? [];
  const unconfirmed = risks.filter(({ cause }) => cause === 'unconfirmed');
  // The board and the order list mostly count the same visits.
  const atRisk = Math.max(unassignedCount, risks.length - unconfirmed.length);
  const codes = [...new Set([...languagesAtRisk, ...risks.map(({ language }) => language)])];
  if (atRisk + unconfirmed.length === 0) return 'None';
  return (
    <TwoLines under={languages.formatList(codes)}>
      {atRisk > 0 && (
        <StatusBadge
          status={
            planned === 'yes'
              ? ['bad', `${pluralize(atRisk, 'visit')} with no interpreter`]
              : ['warning', `${pluralize(atRisk, 'visit')} still to book for`]
          }
        />
      )}{' '}
      {unconfirmed.length > 0 && <StatusBadge status={['warning', `${unconfirmed.length} awaiting the agency`]} />}
    </TwoLines>
  );
}
