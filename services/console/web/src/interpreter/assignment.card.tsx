import { Footprints, MapPin } from 'lucide-react';
import type { InterpreterAssignment, InterpreterScheduleResponse } from '#api';
import { ASSIGNMENT_STATUSES, VISIT_CLASSES } from '../text/labels';
import { createLanguageFormatter } from '../text/language-names';
import { createTimeFormatter } from '../text/time-format';
import { Facts } from '../ui/facts';
import { StatusBadge } from '../ui/status-badge';
import { PhoneLink } from '../ward/phone-link';
import { AssignmentActions } from './assignment-actions';
import { PatientName } from './patient-name';

export function AssignmentCard({
  assignment,
  schedule,
}: {
  assignment: InterpreterAssignment;
  schedule: InterpreterScheduleResponse;
}) {
  const { startsAt, endsAt, setOffAt, checkedInAt, checkedOutAt, status, directions, lateMinutes } = assignment;
  const clock = createTimeFormatter(schedule.timeZone);
  const hours = clock.formatIntervals([{ from: startsAt, to: endsAt }]);
  const isAhead = ['provisional', 'assigned', 'accepted'].includes(status);
  const isUnconfirmed = status === 'completed' && !checkedInAt && !checkedOutAt;
  const record = [
    `Ref. ${assignment.reference}`,
    isAhead && lateMinutes > 0 && `${Math.round(lateMinutes)} min late`,
    checkedInAt && `checked in ${clock.formatTime(checkedInAt)}`,
    checkedOutAt && `out ${clock.formatTime(checkedOutAt)}`,
  ];
  const facts = {
    Department: directions.department,
    Provider: directions.provider,
    Visit: directions.visitType,
    Appointment: directions.appointmentAt && clock.formatTime(directions.appointmentAt),
    'Call back': directions.callBack && <PhoneLink text={directions.callBack} />,
  };
  return (
    <article
      className={`card assignment assignment-${assignment.class}`}
      aria-label={`${hours}, ${assignment.reference}`}
    >
      <div className="spread">
        <h3>{hours}</h3>
        <StatusBadge status={isUnconfirmed ? ['warning', 'No check-in'] : ASSIGNMENT_STATUSES[status]} />
      </div>
      <p className="assignment-place">
        <MapPin aria-hidden />
        {assignment.where || 'No location given'}
      </p>
      {isAhead && setOffAt && (
        <p className="assignment-place">
          <Footprints aria-hidden />
          Leave {setOffAt > schedule.now ? `at ${clock.formatTime(setOffAt)}` : 'now'}
        </p>
      )}
      <p>
        {VISIT_CLASSES[assignment.class]} ·{' '}
        {createLanguageFormatter(Object.entries(schedule.languageNames)).getName(assignment.language)}
        {assignment.wholeDay && ' · all day'}
      </p>
      {(isAhead || status === 'started') && Object.values(facts).some(Boolean) && <Facts facts={facts} />}
      {assignment.showsPatient && <PatientName assignmentId={assignment.id} />}
      <p className="aside">{record.filter(Boolean).join(' · ')}</p>
      <AssignmentActions assignment={assignment} now={schedule.now} clock={clock} />
    </article>
  );
}
