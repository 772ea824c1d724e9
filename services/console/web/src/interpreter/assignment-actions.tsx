import { useEffect, useState } from 'react';
import type { AssignmentAction, RouteBody, VisitOutcome, InterpreterAssignment } from '#api';
import { addMinutes, getLatest } from '#time';
import type { ApiClient } from '../api/api.client';
import { useApiMutation } from '../api/api-hooks';
import { RadioField } from '../forms/choice.fields';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { useForm } from '../forms/field';
import { ACTIONS, getKeys, UNDO_LABELS } from '../text/labels';
import type { TimeFormatter } from '../text/time-format';
import { Button } from '../ui/button';

type ActionBody = RouteBody<'POST /me/assignments/:assignmentId/actions'>;

interface DialogProps {
  assignment: InterpreterAssignment;
  onClose: () => void;
}

interface TimeProps {
  now: string;
  clock: TimeFormatter;
}

/** How long the buttons stay disabled after an action, so that a second tap cannot trigger the next one. */
const COOLDOWN_MS = 2000;
const DELAY_OPTIONS_MINUTES = [5, 10, 20, 30, 45, 60, 90, 120, 240];
const DELAY_OPTION_COUNT = 6;

const SUCCESS_MESSAGES: Record<ActionBody['action'], string> = {
  accept: 'Accepted.',
  decline: 'Declined.',
  'running-late': 'The unit and the coordinator can see the new time.',
  'check-in': 'You are checked in.',
  'check-out': 'You are checked out.',
  'no-show': 'The no-show is recorded, and you are free for another assignment.',
  undo: 'Undone.',
};

const OUTCOMES: Record<VisitOutcome, string> = {
  interpreted: 'I interpreted',
  'patient-declined': 'The patient declined an interpreter',
  'bilingual-clinician': 'The clinician spoke the language',
};

/** Actions that need confirmation, because they end the assignment. */
const CONFIRMATIONS: Partial<Record<AssignmentAction, [title: string, consequence: string]>> = {
  decline: ['Decline this assignment?', 'Dragoman will ask another interpreter.'],
  'no-show': ['Did the patient not come?', 'The assignment is closed, and you are free for the next one.'],
};

async function sendAction(api: ApiClient, { id }: InterpreterAssignment, body: ActionBody) {
  const result = await api.call('POST /me/assignments/:assignmentId/actions', { params: { assignmentId: id }, body });
  return { ...result, done: SUCCESS_MESSAGES[body.action] };
}
const getSuccessMessage = (result: { done: string }) => result.done;

export function AssignmentActions({ assignment, now, clock }: { assignment: InterpreterAssignment } & TimeProps) {
  const { actions, outcome, undoable } = assignment;
  const [openDialog, setOpenDialog] = useState<AssignmentAction | 'late' | 'outcome' | null>(null);
  const [isCoolingDown, setCoolingDown] = useState(false);
  useEffect(() => {
    const timer = isCoolingDown ? setTimeout(() => setCoolingDown(false), COOLDOWN_MS) : undefined;
    return () => clearTimeout(timer);
  }, [isCoolingDown]);
  const act = useApiMutation((api, body: ActionBody) => sendAction(api, assignment, body), {
    done: getSuccessMessage,
    onDone: () => setCoolingDown(true),
    toastsFailure: true,
  });
  const next = actions.find((action) => !CONFIRMATIONS[action]);
  const renderActionButton = (action: AssignmentAction, key: string = action) => (
    <Button
      key={key}
      variant={action === next ? 'primary' : 'plain'}
      busy={act.isPending && act.variables.action === action}
      disabled={act.isPending || isCoolingDown}
      onClick={() => (CONFIRMATIONS[action] ? setOpenDialog(action) : act.mutate({ action }))}
    >
      {ACTIONS[action]}
    </Button>
  );
  const isNear = actions.includes('check-in');
  const dialog = { assignment, onClose: () => setOpenDialog(null) };
  return (
    <>
      {outcome && (
        <p>
          {OUTCOMES[outcome]}.{' '}
          <Button variant="link" onClick={() => setOpenDialog('outcome')}>
            Change
          </Button>
        </p>
      )}
      {actions.length > 0 && (
        <div className="actions">
          {/* One button for whatever comes next, so that the focus stays on it. */}
          {next && renderActionButton(next, 'next')}
          {actions.filter((action) => action !== next).map((action) => renderActionButton(action))}
          {isNear && <Button onClick={() => setOpenDialog('late')}>Running late</Button>}
          {(actions.includes('no-show') || actions.includes('check-out')) && (
            <Button onClick={() => setOpenDialog('outcome')}>I was not needed</Button>
          )}
        </div>
      )}
      {undoable && (
        <div className="actions">
          <Button
            variant="link"
            disabled={act.isPending || isCoolingDown}
            onClick={() => act.mutate({ action: 'undo', undoes: undoable })}
          >
            {UNDO_LABELS[undoable]}
          </Button>
        </div>
      )}
      {openDialog === 'late' ? (
        <LateDialog {...dialog} now={now} clock={clock} />
      ) : openDialog === 'outcome' ? (
        <OutcomeDialog {...dialog} />
      ) : (
        openDialog && <ConfirmActionDialog action={openDialog} {...dialog} />
      )}
    </>
  );
}

function ConfirmActionDialog({ assignment, action, onClose }: DialogProps & { action: AssignmentAction }) {
  const [title, consequence] = CONFIRMATIONS[action] ?? [''];
  return (
    <ConfirmDialog
      danger
      title={title}
      submit={ACTIONS[action]}
      run={(api) => sendAction(api, assignment, { action })}
      done={getSuccessMessage}
      onClose={onClose}
    >
      <p>{consequence}</p>
    </ConfirmDialog>
  );
}

function LateDialog({ assignment, now, clock, onClose }: DialogProps & TimeProps) {
  const startsAt = new Date(assignment.startsAt);
  const delayStart = getLatest(addMinutes(startsAt, -assignment.lateMinutes), new Date(now));
  // A report never makes the arrival earlier, so only later times are offered.
  const options = DELAY_OPTIONS_MINUTES.filter((delay) => addMinutes(delayStart, delay) > startsAt)
    .slice(0, DELAY_OPTION_COUNT)
    .map((delay) => ({
      value: String(delay),
      label: `${delay} min`,
      hint: `Arriving at ${clock.formatTime(addMinutes(delayStart, delay).toISOString())}`,
    }));
  const minutes = useForm(assignment.lateMinutes > 0 ? (options.at(0)?.value ?? '240') : '10');
  const run = (api: ApiClient) =>
    sendAction(api, assignment, { action: 'running-late', minutes: Number(minutes.value) });
  return (
    <ConfirmDialog title="Running late?" submit="Report delay" run={run} done={getSuccessMessage} onClose={onClose}>
      <RadioField field={minutes} legend="How late will you be?" options={options} />
    </ConfirmDialog>
  );
}

function OutcomeDialog({ assignment, onClose }: DialogProps) {
  const outcome = useForm<VisitOutcome>(assignment.outcome ?? 'patient-declined');
  const choices = getKeys(OUTCOMES).filter((choice) => assignment.outcome !== null || choice !== 'interpreted');
  const run = (api: ApiClient) => sendAction(api, assignment, { action: 'check-out', outcome: outcome.value });
  return (
    <ConfirmDialog title="How did the visit end?" submit="Save" run={run} done="Recorded." onClose={onClose}>
      <RadioField
        field={outcome}
        legend="What happened"
        options={choices.map((value) => ({ value, label: OUTCOMES[value] }))}
      />
    </ConfirmDialog>
  );
}
