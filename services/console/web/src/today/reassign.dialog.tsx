import type { Board, RouteBody, Visit } from '#api';
import { useApiMutation } from '../api/api-hooks';
import { CheckField, RadioField } from '../forms/choice.fields';
import { useForm } from '../forms/field';
import { FormDialog } from '../forms/form.dialog';
import { TextField } from '../forms/input.fields';
import { useSite } from '../shell/site-context';
import { MODES } from '../text/labels';
import { convertLocalDateTime } from '../text/time-format';
import {
  findAssignment,
  AVAILABILITIES,
  getAvailability,
  toInterpreterChoice,
  findCurrentAssignment,
  type Shift,
} from './board-selectors';
import { describeArrival, describeMismatch, estimateArrival } from './reassign-hints';

const ROUTE = 'PUT /sites/:siteId/days/:date/requests/:requestId/assignment';

interface Option {
  value: string;
  label: string;
  hint?: string;
  callsIn?: boolean;
  body: RouteBody<typeof ROUTE>;
}

const OTHER_OPTIONS: Option[] = [
  {
    value: 'nobody',
    label: 'Nobody',
    hint: 'The patient stays in the queue until you choose someone.',
    body: { kind: 'nobody' },
  },
  {
    value: 'dispatcher',
    label: 'Let Dragoman choose',
    hint: 'Dragoman picks the interpreter, and may change its choice during the day.',
    body: { kind: 'dispatcher' },
  },
];

/** The first option has the value `remote`. A visit without vendors gets a generic option for each permitted mode. */
function getRemoteOptions({ vendors, remoteModes }: Visit): Option[] {
  const byMode = remoteModes.map((mode) => ({
    mode,
    id: undefined,
    name: `${MODES[mode]} interpreting`,
    dial: null,
  }));
  return (vendors.length > 0 ? vendors : byMode).map(({ mode, id, name, dial }, index) => ({
    value: index === 0 ? 'remote' : `remote ${index}`,
    label: name,
    hint: dial ? `${MODES[mode]} ${dial}` : undefined,
    body: { kind: 'remote', mode, vendorId: id },
  }));
}

interface Props {
  board: Board;
  visit: Visit;
  choice?: string;
  onClose: () => void;
}

export function ReassignDialog({ board, visit, choice = '', onClose }: Props) {
  const { clock, languages, site } = useSite();
  const form = useForm({ choice, start: '', showsAll: false });
  const start = form.value.start ? convertLocalDateTime(`${board.date}T${form.value.start}`, site.timeZone) : null;

  function toShiftOption(shift: Shift): Option {
    const { interpreterId } = shift;
    const current = findCurrentAssignment(board, shift);
    const next = board.assignments.find(
      (assignment) =>
        assignment.interpreterId === interpreterId &&
        assignment.id !== visit.assignmentId &&
        assignment.startsAt > board.now,
    );
    const arrival = estimateArrival(board, visit, shift, start);
    const hints = [
      !visit.eligible.includes(interpreterId) &&
        describeMismatch(board, visit, interpreterId, languages.formatList(shift.languages)),
      findAssignment(board, visit)?.interpreterId === interpreterId && 'Currently assigned',
      current
        ? `In session until about ${clock.formatTime(current.endsAt)}`
        : AVAILABILITIES[getAvailability(board, shift)][1],
      describeArrival(arrival, clock),
      next && `Next session at ${clock.formatTime(next.startsAt)}`,
    ];
    return {
      value: toInterpreterChoice(interpreterId),
      label: shift.name,
      hint: hints.filter(Boolean).join(' · '),
      callsIn: arrival.extraDuty === 'call-in',
      body: { kind: 'interpreter', interpreterId, start },
    };
  }

  const toCallInOption = ({
    interpreterId,
    name,
    phone,
    hasTimeOff,
    languages: spoken,
  }: Board['offDuty'][number]): Option => ({
    value: toInterpreterChoice(interpreterId),
    label: `Call in ${name}`,
    callsIn: true,
    hint: [
      visit.callable.includes(interpreterId)
        ? languages.formatList(spoken)
        : describeMismatch(board, visit, interpreterId, languages.formatList(spoken)),
      hasTimeOff && 'Has time off',
      phone,
    ]
      .filter(Boolean)
      .join(' · '),
    body: { kind: 'interpreter', interpreterId, start },
  });

  const { showsAll } = form.value;
  const present = board.interpreters.filter(({ status }) => status !== 'absent');
  const filterListed = <Person extends { interpreterId: string }>(people: Person[], matching: string[]) =>
    people.filter(({ interpreterId: id }) => showsAll || matching.includes(id) || choice === toInterpreterChoice(id));
  const eligible = filterListed(present, visit.eligible).sort(
    (left, right) => Number(right.atWork) - Number(left.atWork),
  );
  const callable = filterListed(board.offDuty, visit.callable);
  const options = [
    ...eligible.map(toShiftOption),
    ...getRemoteOptions(visit),
    ...callable.map(toCallInOption),
    ...OTHER_OPTIONS,
  ];
  const chosen = options.find(({ value }) => value === form.value.choice);
  const body = chosen && { ...chosen.body, seat: visit.seat };
  const change = useApiMutation(
    async (api) => body && api.call(ROUTE, { params: { date: visit.date, requestId: visit.requestId }, body }),
    { done: chosen?.callsIn ? 'Called in and assigned.' : 'Reassigned.', onDone: onClose },
  );
  return (
    <FormDialog
      title={`Reassign: ${languages.getName(visit.language)}, ${clock.formatTime(visit.dueAt)}`}
      submit={chosen?.callsIn ? 'Call in and assign' : 'Reassign'}
      blocked={!body}
      change={change}
      onClose={onClose}
    >
      {visit.requiredCredentials.length > 0 && <p>This visit requires {visit.requiredCredentials.join(' and ')}.</p>}
      {eligible.length === 0 && <p>No interpreter on duty matches this patient’s needs.</p>}
      <RadioField field={form.getChild('choice')} legend="Who should take it?" options={options} />
      {(showsAll || eligible.length + callable.length < present.length + board.offDuty.length) && (
        <CheckField field={form.getChild('showsAll')} label="Also list those who do not match the patient’s needs" />
      )}
      {body?.kind === 'interpreter' && (
        <TextField
          field={form.getChild('start')}
          type="time"
          label="Start"
          optional
          hint="Leave this blank to start as soon as possible."
        />
      )}
      {chosen?.callsIn && (
        <p role="status">
          This interpreter is off duty at that time. They will be called in and paid for the visit, so phone them first.
        </p>
      )}
    </FormDialog>
  );
}
