import { useState } from 'react';
import type { Evening } from '#api';
import { pluralize } from '#format';
import { useSite } from '../shell/site-context';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { type Status, StatusBadge } from '../ui/status-badge';
import { OrderLineDialog } from './order-line.dialog';

type Appointment = Evening['appointments'][number];

const MAX_EXPANDED_APPOINTMENTS = 8;

function getAppointmentStatus({ risk, isBookedFor, interpreterIds }: Appointment): Status {
  if (isBookedFor && interpreterIds.length === 0) return ['warning', 'Booked for other hours'];
  if (risk === 'unconfirmed') return ['warning', 'Awaiting the agency'];
  if (isBookedFor) return ['good', 'Booked for this visit'];
  if (risk === 'nobody') return interpreterIds.length > 0 ? ['info', 'In the plan'] : ['bad', 'No interpreter yet'];
  return interpreterIds.length > 0 ? ['good', 'Covered'] : ['neutral', 'Assigned on the day'];
}

/** Lists the date's appointments. In a long list, only those at risk or with a linked line show at first. */
export function AppointmentsCard({ evening: { date, appointments, open } }: { evening: Evening }) {
  const { clock, languages, status } = useSite();
  const [booking, setBooking] = useState<Appointment | null>(null);
  const [showsAll, setShowsAll] = useState(false);
  if (appointments.length === 0) return null;
  const prominent = appointments.filter(
    ({ risk, isBookedFor }) => appointments.length <= MAX_EXPANDED_APPOINTMENTS || risk || isBookedFor,
  );
  return (
    <Card flush title="Appointments">
      <ul className="rows">
        {(showsAll ? appointments : prominent).map((appointment) => {
          const about = `${clock.formatIntervals([appointment])} ${languages.getName(appointment.language)}`;
          return (
            <li key={appointment.requestId} className="spread">
              <span>
                <strong>{about}</strong> <span className="aside">{appointment.location}</span>
              </span>
              <div className="actions">
                <StatusBadge status={getAppointmentStatus(appointment)} />
                {open && !appointment.isBookedFor && appointment.from > status.now && (
                  <Button small about={about} onClick={() => setBooking(appointment)}>
                    Book for this visit
                  </Button>
                )}
              </div>
            </li>
          );
        })}
      </ul>
      {prominent.length < appointments.length && (
        <div className="table-more">
          <Button variant="quiet" small aria-expanded={showsAll} onClick={() => setShowsAll(!showsAll)}>
            {showsAll ? 'Hide' : 'Show'} {pluralize(appointments.length - prominent.length, 'appointment')} not at risk
          </Button>
        </div>
      )}
      {booking && <OrderLineDialog date={date} appointment={booking} onClose={() => setBooking(null)} />}
    </Card>
  );
}
