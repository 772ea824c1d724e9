import { Coffee, Thermometer } from 'lucide-react';
import { useState } from 'react';
import type { InterpreterScheduleResponse } from '#api';
import { useApiQuery } from '../api/api-hooks';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { EmptyState } from '../ui/empty-state';
import { LinkPage } from '../ui/link.page';
import { FailureNotice } from '../ui/notice';
import { AvailabilityCard } from './availability.card';
import { CalendarCard } from './calendar.card';
import { DayView } from './day.view';
import { OfferCard } from './offer.card';
import { useProviderCallback } from './patient-name';
import { SickDialog } from './sick.dialog';
import './interpreter.css';

export default function SchedulePage() {
  const queryState = useApiQuery('GET /me', {}, { everyMs: 10_000 });
  const signInError = useProviderCallback();
  return (
    <LinkPage queryState={queryState} title="My assignments" about={({ name, siteName }) => `${name} · ${siteName}`}>
      {(schedule) => (
        <>
          {signInError && <FailureNotice error={signInError} />}
          <Schedule schedule={schedule} />
        </>
      )}
    </LinkPage>
  );
}

function Schedule({ schedule }: { schedule: InterpreterScheduleResponse }) {
  const { days, offers, assignments } = schedule;
  const [isReporting, setReporting] = useState(false);
  const dates = [...new Set([...days, ...assignments].map(({ date }) => date))].sort();
  const sickDates = schedule.sickDates.filter((date) => days.find((day) => day.date === date)?.status !== 'absent');
  const renderOfferCards = (title: string, list: typeof offers) =>
    list.length > 0 && (
      <section className="stack tight">
        <h2>{title}</h2>
        {list.map((offer) => (
          <OfferCard key={offer.lineId} offer={offer} schedule={schedule} />
        ))}
      </section>
    );
  return (
    <>
      {renderOfferCards(
        'Shift offers',
        offers.filter(({ accepted }) => !accepted),
      )}
      {dates.length + offers.length === 0 && (
        <Card>
          <EmptyState icon={Coffee} title="Nothing is planned for you">
            You get a message when that changes.
          </EmptyState>
        </Card>
      )}
      {dates.map((date) => (
        <DayView key={date} schedule={schedule} date={date} />
      ))}
      {renderOfferCards(
        'You are booked',
        offers.filter(({ accepted }) => accepted),
      )}
      {sickDates.length > 0 && (
        <Button icon={Thermometer} onClick={() => setReporting(true)}>
          I am sick
        </Button>
      )}
      {isReporting && <SickDialog dates={sickDates} schedule={schedule} onClose={() => setReporting(false)} />}
      <AvailabilityCard />
      <CalendarCard schedule={schedule} />
    </>
  );
}
