import { ChevronLeft, ChevronRight } from 'lucide-react';
import { Link, useSearchParams } from 'react-router';
import { addMonths, formatMonth, getMonthRange, isMonth, toMonth } from '#time';
import { useApiQuery } from '../api/api-hooks';
import { BillsCard } from '../bills/bills.card';
import { useSite } from '../shell/site-context';
import { Button } from '../ui/button';
import { Page } from '../ui/page';
import { QueryView } from '../ui/query-view';
import { Tabs } from '../ui/tabs';
import { ChargebackView } from './chargeback.view';
import { OpenItemsView } from './open-items.view';
import { TimesheetsView } from './timesheets.view';

export default function MonthEndPage() {
  const [search, setSearch] = useSearchParams();
  const { status, hasRole, getPagePath } = useSite();
  const currentMonth = toMonth(status.today);
  const requestedMonth = search.get('month') ?? '';
  const month = isMonth(requestedMonth) ? requestedMonth : addMonths(currentMonth, -1);
  const queryState = useApiQuery('GET /sites/:siteId/months/:month', { params: { month } });
  const stepMonth = (monthCount: number) =>
    setSearch({ view: search.get('view') ?? 'open', month: addMonths(month, monthCount) }, { replace: true });
  const stepper = (
    <div className="stepper" data-repeatable>
      <Button icon={ChevronLeft} onClick={() => stepMonth(-1)}>
        Previous month
      </Button>
      <Button icon={ChevronRight} disabled={month >= currentMonth} onClick={() => stepMonth(1)}>
        Next month
      </Button>
    </div>
  );
  const openItems = <QueryView queryState={queryState}>{(data) => <OpenItemsView monthEnd={data} />}</QueryView>;
  const chargeback = <QueryView queryState={queryState}>{(data) => <ChargebackView monthEnd={data} />}</QueryView>;
  return (
    <Page title="Month end" about={formatMonth(month)} actions={stepper}>
      <Tabs
        views={[
          { id: 'open', title: 'Open items', content: openItems },
          { id: 'bills', title: 'Bills', content: <BillsCard key={month} range={getMonthRange(month)} /> },
          { id: 'timesheets', title: 'Timesheets', content: <TimesheetsView defaultRange={getMonthRange(month)} /> },
          { id: 'chargeback', title: 'Chargeback', content: chargeback },
        ]}
      />
      {hasRole('compliance') && (
        <p>
          To answer a surveyor, print <Link to={getPagePath('access-record')}>the record of one patient</Link>.
        </p>
      )}
    </Page>
  );
}
