import { addDays } from '#time';
import { AdviceView } from '../advice/advice.view';
import { useSite } from '../shell/site-context';
import { DateInput, useDateParam } from '../ui/date-stepper';
import { Notice } from '../ui/notice';
import { Page } from '../ui/page';
import { Tabs } from '../ui/tabs';
import { AccessView } from './access.view';
import { CostsView } from './costs.view';
import { ImportsView } from './imports.view';
import { InvoicesView } from './invoices.view';

export default function ReportsPage() {
  const { today } = useSite().status;
  const [from, to] = [useDateParam(addDays(today, -29), 'from'), useDateParam(today, 'to')];
  const range = { from: from.date, to: to.date };
  const isUsable = range.from <= range.to && range.to <= addDays(range.from, 365);
  const period = (
    <div className="stepper period">
      <DateInput label="First day" {...from} />
      <span aria-hidden>to</span>
      <DateInput label="Last day" {...to} />
    </div>
  );
  return (
    <Page title="Reports" about="Review costs, agency invoices and language access for a period." actions={period}>
      {isUsable ? (
        <Tabs
          views={[
            { id: 'costs', title: 'Costs', content: <CostsView range={range} /> },
            { id: 'invoices', title: 'Agency invoices', content: <InvoicesView range={range} /> },
            { id: 'access', title: 'Language access', content: <AccessView range={range} /> },
            { id: 'imports', title: 'Imports', content: <ImportsView /> },
            { id: 'advice', title: 'Advice', content: <AdviceView /> },
          ]}
        />
      ) : (
        <Notice tone="warning" role="alert" title="Choose another period">
          The last day must not be before the first, or more than a year after it.
        </Notice>
      )}
    </Page>
  );
}
