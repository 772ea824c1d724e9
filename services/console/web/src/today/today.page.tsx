import { PhoneCall, Plus } from 'lucide-react';
import { useState } from 'react';
import { useApiQuery } from '../api/api-hooks';
import { useSite } from '../shell/site-context';
import { formatLongDate } from '../text/time-format';
import { Button } from '../ui/button';
import { DateStepper, useDateParam } from '../ui/date-stepper';
import { QueryView } from '../ui/query-view';
import { Page } from '../ui/page';
import { BoardView } from './board.view';
import { CallInDialog } from './call-in.dialog';
import { RequestDialog } from './request.dialog';
import './today.css';

export default function TodayPage() {
  const { status, clock } = useSite();
  const choice = useDateParam(status.today);
  const { date } = choice;
  const [open, setOpen] = useState<'request' | 'call-in' | null>(null);
  const close = () => setOpen(null);
  const queryState = useApiQuery('GET /sites/:siteId/days/:date', { params: { date } }, { everyMs: 3000 });
  const about =
    date === status.today
      ? `${formatLongDate(date)} · ${clock.formatTime(queryState.data?.now ?? status.now)}`
      : `Showing ${formatLongDate(date)}`;
  const actions = (
    <>
      <DateStepper {...choice} />
      <Button icon={PhoneCall} disabled={date < status.today} onClick={() => setOpen('call-in')}>
        Call someone in
      </Button>
      <Button variant="primary" icon={Plus} onClick={() => setOpen('request')}>
        Add request
      </Button>
    </>
  );
  return (
    <Page title="Today" about={about} actions={actions}>
      <QueryView queryState={queryState}>{(board) => <BoardView key={date} board={board} />}</QueryView>
      {open === 'request' && <RequestDialog date={date} onClose={close} />}
      {open === 'call-in' && queryState.data && <CallInDialog board={queryState.data} onClose={close} />}
    </Page>
  );
}
