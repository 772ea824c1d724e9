import { useState } from 'react';
import { Link } from 'react-router';
import type { Assignment, Board, RouteBody, Visit } from '#api';
import { useApiMutation } from '../api/api-hooks';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { formatEvidenceSources, formatTimes } from '../sessions/session-text';
import { useSite } from '../shell/site-context';
import { ACTIONS, ASSIGNMENT_STATUSES, UNDO_LABELS, VISIT_CLASSES, VISIT_STATUSES } from '../text/labels';
import { formatMinutes } from '../text/number-format';
import { Button } from '../ui/button';
import { Dialog } from '../ui/dialog';
import { Facts } from '../ui/facts';
import { FailureNotice } from '../ui/notice';
import { type Status, StatusBadge } from '../ui/status-badge';
import { findAssignment, canMove, formatAssignee } from './board-selectors';

const ACTION_ROUTE = 'POST /sites/:siteId/assignments/:assignmentId/actions';
type ActionOption = [label: string, body: RouteBody<typeof ACTION_ROUTE>];

const OTHER_OUTCOMES: ActionOption[] = [
  ['Patient declined an interpreter', { action: 'check-out', outcome: 'patient-declined' }],
  ['Clinician spoke the language', { action: 'check-out', outcome: 'bilingual-clinician' }],
];
const RUNNING_LATE: ActionOption = ['Running 15 minutes late', { action: 'running-late', minutes: 15 }];

function getActionOptions({ actions, status, undoable }: Assignment): ActionOption[] {
  const canEnd = actions.includes('check-in') || actions.includes('check-out');
  return [
    ...actions.map((action): ActionOption => [ACTIONS[action], { action }]),
    ...(canEnd ? OTHER_OUTCOMES : []),
    ...(status === 'assigned' || status === 'accepted' ? [RUNNING_LATE] : []),
    ...(undoable ? [[UNDO_LABELS[undoable], { action: 'undo', undoes: undoable }] satisfies ActionOption] : []),
  ];
}

function getVisitStatus({ state, status }: Visit): Status {
  return state === 'presumed-in-session' ? ['warning', 'Not checked in'] : VISIT_STATUSES[status];
}

interface Props {
  board: Board;
  visit: Visit;
  onReassign: () => void;
  onClose: () => void;
}

export function VisitDialog({ board, visit, onReassign, onClose }: Props) {
  const { clock, languages, getPagePath } = useSite();
  const [isWithdrawing, setWithdrawing] = useState(false);
  const assignment = findAssignment(board, visit);
  const act = useApiMutation(
    (api, { assignmentId, body }: { assignmentId: string; body: ActionOption[1] }) =>
      api.call(ACTION_ROUTE, { params: { assignmentId }, body }),
    { done: 'Recorded.', onDone: onClose },
  );
  const end = useApiMutation(
    (api) => api.call('POST /sites/:siteId/requests/:requestId/end', { params: { requestId: visit.requestId } }),
    { done: 'The request is ended.', onDone: onClose, toastsFailure: true },
  );
  const isDue = visit.status !== 'waiting' || visit.dueAt <= board.now;
  const isOpen = canMove(board, visit);
  const hasEnded = visit.status !== 'waiting' && visit.status !== 'in-session';
  const mayEnd = visit.byHand && visit.class !== 'outpatient' && isDue;
  const { department, provider, visitType, callBack } = visit.directions;
  const title = `${languages.getName(visit.language)} · ${VISIT_CLASSES[visit.class]}`;

  if (isWithdrawing) {
    return (
      <ConfirmDialog
        danger
        title="Withdraw this request?"
        submit="Withdraw request"
        run={(api) => api.call('DELETE /sites/:siteId/requests/:requestId', { params: { requestId: visit.requestId } })}
        done="The request is withdrawn."
        onClose={onClose}
      >
        <p>
          {title}, {clock.formatTime(visit.dueAt)}. An interpreter who was sent is told that it is cancelled.
        </p>
      </ConfirmDialog>
    );
  }
  return (
    <Dialog title={title} onClose={onClose}>
      <div className="dialog-body stack">
        {act.error && <FailureNotice error={act.error} />}
        <Facts
          facts={{
            Patient: <StatusBadge status={isDue ? getVisitStatus(visit) : ['neutral', 'Booked']} />,
            'Confirmed by': formatEvidenceSources(visit.evidence),
            Location: visit.where,
            For: [visitType, department, provider].filter(Boolean).join(', '),
            'Unit’s number': callBack,
            Needs: [visit.inPersonOnly && 'In person', visit.seat > 1 && 'A second interpreter']
              .filter(Boolean)
              .join(', '),
            Due: clock.formatDayAndTime(visit.dueAt),
            Wait: isDue && visit.waitMinutes !== null && formatMinutes(visit.waitMinutes),
            'Booked for': visit.bookedMinutes !== null && formatMinutes(visit.bookedMinutes),
            'Assigned to': assignment ? formatAssignee(board, assignment) : 'Nobody',
            'Leaves at': assignment?.setOffAt && clock.formatTime(assignment.setOffAt),
            Session:
              visit.status !== 'unserved' &&
              visit.status !== 'no-show' &&
              formatTimes(clock, visit.startedAt, visit.endedAt),
            Expected:
              !visit.endedAt &&
              assignment &&
              clock.formatIntervals([{ from: assignment.startsAt, to: assignment.endsAt }]),
            Assignment: !hasEnded && assignment?.interpreterId && (
              <StatusBadge status={ASSIGNMENT_STATUSES[assignment.status]} />
            ),
            Reference: assignment?.reference,
            'Chosen by': visit.overriddenBy,
          }}
        />
        {assignment && getActionOptions(assignment).length > 0 && (
          <details className="more-fields">
            <summary>Record on the interpreter’s behalf</summary>
            <div className="actions">
              {getActionOptions(assignment).map(([label, body]) => (
                <Button
                  key={label}
                  small
                  disabled={act.isPending}
                  onClick={() => act.mutate({ assignmentId: assignment.id, body })}
                >
                  {label}
                </Button>
              ))}
            </div>
          </details>
        )}
      </div>
      {(isOpen || mayEnd || hasEnded) && (
        <div className="dialog-footer">
          {hasEnded && (
            <Link className="button plain" to={getPagePath(`sessions?view=day&date=${visit.date}`)}>
              {visit.status === 'unconfirmed' ? 'Record the outcome' : 'Correct the outcome'}
            </Link>
          )}
          {mayEnd && (
            <Button busy={end.isPending} onClick={() => end.mutate()}>
              The patient has left
            </Button>
          )}
          {isOpen && visit.byHand && <Button onClick={() => setWithdrawing(true)}>Withdraw request</Button>}
          {isOpen && (
            <Button variant="primary" onClick={onReassign}>
              {assignment ? 'Reassign' : 'Assign'}
            </Button>
          )}
        </div>
      )}
    </Dialog>
  );
}
