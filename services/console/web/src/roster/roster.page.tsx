import { Page } from '../ui/page';
import { Tabs } from '../ui/tabs';
import { AgenciesView } from './agencies.view';
import { InterpretersView } from './interpreters.view';
import { ScheduleView } from './schedule.view';

export default function RosterPage() {
  return (
    <Page title="Roster" about="Keep each interpreter’s languages, hours and rates up to date here.">
      <Tabs
        views={[
          { id: 'interpreters', title: 'Interpreters', content: <InterpretersView /> },
          { id: 'schedule', title: 'Schedule', content: <ScheduleView /> },
          { id: 'agencies', title: 'Agencies', content: <AgenciesView /> },
        ]}
      />
    </Page>
  );
}
