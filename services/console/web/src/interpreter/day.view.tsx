import type { InterpreterAssignment, InterpreterScheduleResponse } from '#api';
import { addDays } from '#time';
import { useApiMutation } from '../api/api-hooks';
import { createTimeFormatter, formatLongDate, type TimeFormatter } from '../text/time-format';
import { Button } from '../ui/button';
import { AssignmentCard } from './assignment.card';

type OwnDay = InterpreterScheduleResponse['days'][number];

const OFF_DUTY: Record<NonNullable<OwnDay['reason']>, string> = {
  sick: 'You are marked as sick',
  'time-off': 'You have time off',
  closed: 'The site is closed',
  replaced: 'Someone else is covering your shift',
  released: 'Your shift is cancelled',
};

export function formatDayTitle(date: string, { today }: InterpreterScheduleResponse): string {
  const prefix: Partial<Record<string, string>> = { [today]: 'Today, ', [addDays(today, 1)]: 'Tomorrow, ' };
  return `${prefix[date] ?? ''}${formatLongDate(date)}`;
}

function describeDuty({ status, reason, hours, lunch, onCall }: OwnDay, clock: TimeFormatter): string {
  if (status !== 'on-duty') return OFF_DUTY[status === 'absent' ? 'sick' : (reason ?? 'released')];
  const parts = { 'On duty': hours, Lunch: lunch ? [lunch] : [], 'On call': onCall };
  return Object.entries(parts)
    .flatMap(([label, intervals]) => (intervals.length > 0 ? `${label} ${clock.formatIntervals(intervals)}` : []))
    .join(' · ');
}

const isOver = ({ status, actions }: InterpreterAssignment) =>
  actions.length === 0 && ['completed', 'declined', 'cancelled'].includes(status);

export function DayView({ schedule, date }: { schedule: InterpreterScheduleResponse; date: string }) {
  const shift = schedule.days.find((day) => day.date === date);
  const assignments = schedule.assignments.filter((assignment) => assignment.date === date);
  const [ahead, over] = [assignments.filter((assignment) => !isOver(assignment)), assignments.filter(isOver)];
  const renderCards = (list: InterpreterAssignment[]) =>
    list.map((assignment) => <AssignmentCard key={assignment.id} assignment={assignment} schedule={schedule} />);
  const comeBack = useApiMutation(
    (api) => api.call('PUT /me/absences/:date', { params: { date }, body: { absent: false } }),
    {
      done: 'Your sick day is cancelled.',
      toastsFailure: true,
    },
  );
  return (
    <section className="stack tight">
      <div>
        <h2>{formatDayTitle(date, schedule)}</h2>
        <p className="aside">{shift && describeDuty(shift, createTimeFormatter(schedule.timeZone))}</p>
      </div>
      {shift?.status === 'absent' && (
        <Button busy={comeBack.isPending} about={formatLongDate(date)} onClick={() => comeBack.mutate()}>
          I can work after all
        </Button>
      )}
      {renderCards(ahead)}
      {ahead.length === 0 && shift?.status === 'on-duty' && (
        <p className="card card-body aside">
          You have no open assignments on this shift. When you get one, you receive a message and it appears here.
        </p>
      )}
      {over.length > 0 && (
        <details open={over.some(({ undoable }) => undoable !== null)}>
          <summary>Finished or cancelled ({over.length})</summary>
          <div className="stack tight">{renderCards(over)}</div>
        </details>
      )}
    </section>
  );
}
