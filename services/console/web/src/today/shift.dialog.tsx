import type { Board } from '#api';
import { useApiMutation } from '../api/api-hooks';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { useSite } from '../shell/site-context';
import { EMPLOYMENTS } from '../text/labels';
import { formatMinutes } from '../text/number-format';
import { formatLongDate } from '../text/time-format';
import { Button } from '../ui/button';
import { Facts } from '../ui/facts';
import { StatusBadge } from '../ui/status-badge';
import { AVAILABILITIES, getAvailability, type Shift } from './board-selectors';

const SICK_HIRE_TEXT =
  ' Their booked shift is also cancelled, without a fee. Dragoman books a replacement if it costs no more, and otherwise asks for your approval.';
const RETURNING_HIRE_TEXT =
  'Their hours are ordered again at the same price, and they get assignments again. If a replacement is already booked, their shift stays cancelled and you get a notice.';

export function ShiftDialog({ board, shift, onClose }: { board: Board; shift: Shift; onClose: () => void }) {
  const { clock, languages, status } = useSite();
  const { interpreterId, name, hired: isHire } = shift;
  const absent = shift.status !== 'absent';
  const params = { date: board.date, interpreterId };
  const standDown = useApiMutation(
    (api) => api.call('DELETE /sites/:siteId/days/:date/call-ins/:interpreterId', { params }),
    {
      done: `${name} is no longer called in.`,
      onDone: onClose,
      toastsFailure: true,
    },
  );
  return (
    <ConfirmDialog
      title={name}
      submit={absent ? 'Mark sick' : 'Back at work'}
      danger={absent}
      blocked={board.date < status.today}
      run={(api) =>
        api.call('PUT /sites/:siteId/days/:date/absences/:interpreterId', {
          params,
          body: { absent },
        })
      }
      done={absent ? `${name} is marked sick.` : `${name} is no longer marked sick.`}
      onClose={onClose}
    >
      <Facts
        facts={{
          Now: <StatusBadge status={AVAILABILITIES[getAvailability(board, shift)]} />,
          Languages: languages.formatList(shift.languages),
          Employment: EMPLOYMENTS[shift.employment],
          Hours: clock.formatIntervals(shift.hours),
          Break: clock.formatIntervals(shift.breaks),
          'On call': clock.formatIntervals(shift.onCall),
          'Called in': clock.formatIntervals(shift.calledIn),
          Interpreted: formatMinutes(shift.workedMinutes),
        }}
      />
      {shift.calledIn.some(({ to }) => to > board.now) && (
        <div>
          <Button small busy={standDown.isPending} onClick={() => standDown.mutate()}>
            Cancel the call-in
          </Button>
        </div>
      )}
      <p>
        {absent
          ? `If you mark them sick, their remaining assignments for ${formatLongDate(board.date)} go to others.`
          : !isHire && 'Once back at work, they get assignments again.'}
        {isHire && (absent ? SICK_HIRE_TEXT : RETURNING_HIRE_TEXT)}
      </p>
    </ConfirmDialog>
  );
}
