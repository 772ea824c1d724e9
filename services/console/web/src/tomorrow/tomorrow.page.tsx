import { CalendarCheck, CalendarOff, Plus } from 'lucide-react';
import { useState } from 'react';
import type { Evening } from '#api';
import { addDays } from '#time';
import { useApiMutation, useApiQuery } from '../api/api-hooks';
import { useSite } from '../shell/site-context';
import { formatLongDate } from '../text/time-format';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { DateStepper, useDateParam } from '../ui/date-stepper';
import { EmptyState } from '../ui/empty-state';
import { QueryView } from '../ui/query-view';
import { Notice } from '../ui/notice';
import { Page } from '../ui/page';
import { AnswersCard } from './answers.card';
import { AppointmentChangeNotice } from './appointment-change';
import { AppointmentsCard } from './appointments.card';
import { CostCard } from './cost.card';
import { DecisionBanner } from './decision-banner';
import { DemandCard } from './demand.card';
import { HiresCard } from './hires.card';
import { OrderLineDialog } from './order-line.dialog';
import { PlanFigures } from './plan-figures';
import { PlanNotes, PlanWarnings } from './plan-warnings';
import { ReplanDialog } from './replan.dialog';
import { WaitsCard } from './waits.card';
import './tomorrow.css';

export default function TomorrowPage() {
  const { status } = useSite();
  const choice = useDateParam(status.nextPlanDate);
  const { date } = choice;
  const queryState = useApiQuery(
    'GET /sites/:siteId/evenings/:date',
    { params: { date } },
    { everyMs: (evening) => (evening?.solving ? 700 : 5000) },
  );
  const [isBooking, setBooking] = useState(false);
  const isNext = date === status.nextPlanDate;
  return (
    <Page
      title="Tomorrow"
      about={`Staffing for ${formatLongDate(date)}${isNext && date !== addDays(status.today, 1) ? ', the next open day' : ''}`}
      actions={
        <>
          <DateStepper {...choice} />
          <Button icon={Plus} disabled={date < status.today} onClick={() => setBooking(true)}>
            Book a shift
          </Button>
        </>
      }
    >
      <QueryView queryState={queryState}>{(evening) => <EveningView key={date} evening={evening} />}</QueryView>
      {isBooking && <OrderLineDialog date={date} onClose={() => setBooking(false)} />}
    </Page>
  );
}

function EveningView({ evening }: { evening: Evening }) {
  const isPast = evening.date < useSite().status.today;
  const [isReplanning, setReplanning] = useState(false);
  const { plan, failure } = evening;
  const failed = failure && (
    <Notice tone="bad" role="alert" title="The latest plan could not be calculated">
      {failure}
    </Notice>
  );
  const answers = evening.orders.map((order) => <AnswersCard key={order.id} order={order} isPast={isPast} />);
  const appointmentChanges = evening.appointmentChanges.map((change) => (
    <AppointmentChangeNotice key={change.lineId} change={change} />
  ));
  if (!plan)
    return (
      <>
        {failed}
        {appointmentChanges}
        <NoPlan evening={evening} isPast={isPast} />
        <AppointmentsCard evening={evening} />
        {answers}
      </>
    );
  return (
    <>
      <DecisionBanner evening={evening} plan={plan} isPast={isPast} />
      {failed}
      {appointmentChanges}
      <PlanWarnings warnings={plan.warnings} />
      <PlanFigures evening={evening} plan={plan} />
      <DemandCard date={evening.date} planId={plan.id} />
      <div className="columns">
        <div className="stack">
          <HiresCard evening={evening} plan={plan} isPast={isPast} onReplan={() => setReplanning(true)} />
          <AppointmentsCard evening={evening} />
        </div>
        <div className="stack">
          {plan.expected && (
            <>
              <CostCard expected={plan.expected} />
              <WaitsCard expected={plan.expected} targets={plan.targets} />
            </>
          )}
          <PlanNotes warnings={plan.warnings} />
          {answers}
        </div>
      </div>
      {isReplanning && <ReplanDialog date={evening.date} plan={plan} onClose={() => setReplanning(false)} />}
    </>
  );
}

function NoPlan({ evening: { date, open, solving, cutOffAt }, isPast }: { evening: Evening; isPast: boolean }) {
  const { clock, status } = useSite();
  const start = useApiMutation(
    (api) => api.call('POST /sites/:siteId/evenings/:date/plan', { params: { date }, body: {} }),
    { toastsFailure: true },
  );
  if (!open)
    return (
      <Card>
        <EmptyState icon={CalendarOff} title="The site is closed on this day">
          Closed days are chosen in Settings.
        </EmptyState>
      </Card>
    );
  if (isPast)
    return (
      <Card>
        <EmptyState icon={CalendarOff} title="No plan was made for this day" />
      </Card>
    );
  const action = (
    <Button variant="primary" busy={solving || start.isPending} onClick={() => start.mutate()}>
      {solving ? 'Planning…' : 'Plan now'}
    </Button>
  );
  return (
    <Card>
      <EmptyState icon={CalendarCheck} title={solving ? 'Calculating the plan' : 'No plan yet'} action={action}>
        {cutOffAt > status.now
          ? `Dragoman plans this day automatically on ${clock.formatDayAndTime(cutOffAt)}.`
          : `The cut-off for this day passed on ${clock.formatDayAndTime(cutOffAt)}.`}{' '}
        Planning now makes a draft and orders nothing.
      </EmptyState>
    </Card>
  );
}
