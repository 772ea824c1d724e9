import type { Random } from '#statistics';
import { toTestInstant, type Department, ZONE } from '#test/department';
import { addDays, toLocalDate, addMinutes } from '#time';
import type { ModelPatient, PatientSimulator } from './patient-simulator.js';

export interface ModelState {
  department: Department;
  patients: PatientSimulator;
  random: Random;
  /** Interpreter name by `date/interpreterId`, for each current absence. */
  sick: Map<string, string>;
  /** Units whose visit a coordinator has given to someone, or to nobody. */
  overridden: Set<string>;
  /** Ids of assignments that the interpreter ended, which need no notification. */
  endedByInterpreter: Set<string>;
}

const LANGUAGES = ['es', 'es', 'es', 'es', 'so', 'so', 'ase', 'km'];
const OPEN_LINE_STATUSES = ['ordered', 'accepted', 'timed-out'];

export const getNow = ({ department }: ModelState) => department.installation.clock.now();
export const getToday = (state: ModelState) => toLocalDate(getNow(state), ZONE);
const pickRandom = <Item>({ random }: ModelState, items: Item[]): Item | undefined => items[random.int(items.length)];
const pickDate = (state: ModelState) => addDays(getToday(state), state.random.int(2));
const pickActivePatient = (state: ModelState, predicate: (patient: ModelPatient) => boolean) =>
  pickRandom(
    state,
    state.patients.all.filter((patient) => patient.isActive && predicate(patient)),
  );
const isFutureAppointment = (state: ModelState) => (patient: ModelPatient) =>
  patient.kind === 'booking' && patient.start > getNow(state);

function pickSlot(state: ModelState): Date {
  const slot = addMinutes(toTestInstant('08:00', pickDate(state)), 20 * state.random.int(30));
  return slot > getNow(state) ? slot : addMinutes(getNow(state), 10 + state.random.int(120));
}

function buildPatient(state: ModelState, kind: ModelPatient['kind'], start: Date) {
  return {
    kind,
    start,
    language: pickRandom(state, LANGUAGES),
    facility: pickRandom(state, ['MAIN', 'MAIN', 'NORTH']),
  };
}

/** Calls the API, and throws only on a 5xx status. */
async function callApi({ department }: ModelState, key: string, params: object, body?: object) {
  const response = await department.call(key, { params, body });
  if (response.status >= 500) throw new Error(`${key} answered ${response.status}: ${JSON.stringify(response.body)}`);
  return { isDone: response.status < 300, told: `${JSON.stringify(body)} -> ${response.status}` };
}

async function sendRandomAction(state: ModelState, ...actions: string[]) {
  const { assignments } = await state.department.getBoard(getToday(state));
  const action = pickRandom(state, actions);
  const assignment = pickRandom(
    state,
    assignments.filter((assignment) => assignment.interpreterId && assignment.actions.includes(action)),
  );
  if (!assignment) return;
  const key = 'POST /sites/:siteId/assignments/:assignmentId/actions';
  const { isDone, told: logLine } = await callApi(state, key, { assignmentId: assignment.id }, { action });
  if (isDone && ['decline', 'no-show'].includes(action)) state.endedByInterpreter.add(assignment.id);
  const followUp = isDone ? await repeatOrUndo(state, assignment.id, { action }) : '';
  return `${assignment.interpreterId} on ${assignment.location}: ${logLine}${followUp}`;
}

/** Sometimes repeats the action, which must change nothing, or undoes it. */
async function repeatOrUndo(state: ModelState, assignmentId: string, body: { action: string; minutes?: number }) {
  const key = 'POST /sites/:siteId/assignments/:assignmentId/actions';
  const draw = state.random.next();
  if (draw < 0.3) {
    const { isDone, told: logLine } = await callApi(
      state,
      key,
      { assignmentId },
      { action: 'undo', undoes: body.action },
    );
    if (isDone) state.endedByInterpreter.delete(assignmentId);
    return `, then ${logLine}`;
  }
  if (draw >= 0.6) return '';
  const before = await state.department.getBoard(getToday(state));
  await callApi(state, key, { assignmentId }, body);
  const { visits, assignments } = await state.department.getBoard(getToday(state));
  const summarize = (items) => items.map(({ id, status }) => [id, status]);
  expect(summarize([...visits, ...assignments])).toEqual(summarize([...before.visits, ...before.assignments]));
  return ', twice';
}

/** Reports a delay, or that the patient declined an interpreter. */
async function reportDelayOrRefusal(state: ModelState) {
  const { assignments } = await state.department.getBoard(getToday(state));
  const assignment = pickRandom(
    state,
    assignments.filter((assignment) => assignment.interpreterId && assignment.actions.includes('check-in')),
  );
  if (!assignment) return;
  const late = { action: 'running-late', minutes: pickRandom(state, [5, 20, 75]) };
  const body = pickRandom(state, [late, late, { action: 'check-out', outcome: 'patient-declined' }]);
  const key = 'POST /sites/:siteId/assignments/:assignmentId/actions';
  const { isDone, told: logLine } = await callApi(state, key, { assignmentId: assignment.id }, body);
  const followUp = isDone ? await repeatOrUndo(state, assignment.id, body) : '';
  return `${assignment.interpreterId} on ${assignment.location}: ${logLine}${followUp}`;
}

/** Confirms a session that someone was sent to, or corrects its times. */
async function settleSession(state: ModelState) {
  const { items } = await state.department.api.fetchBody('GET /sites/:siteId/sessions');
  const session = pickRandom(
    state,
    items.filter(({ status }) => status === 'unconfirmed' || status === 'served'),
  );
  if (!session) return;
  const start = addMinutes(new Date(session.dueAt), state.random.int(20));
  const times = pickRandom(state, [{}, { start, end: addMinutes(start, 5 + state.random.int(60)) }]);
  const body = { outcome: 'interpreted', note: 'Asked the unit', ...times };
  const { told: logLine } = await callApi(state, 'PUT /sites/:siteId/sessions/:visitId', { visitId: session.id }, body);
  return `settlement of ${session.location}: ${logLine}`;
}

async function changeCallIn(state: ModelState) {
  const from = pickSlot(state);
  const params = { date: toLocalDate(from, ZONE), interpreterId: pickRandom(state, await fetchRoster(state)).id };
  const path = '/sites/:siteId/days/:date/call-ins/:interpreterId';
  const { told: logLine } =
    state.random.next() < 0.75
      ? await callApi(state, `POST ${path}`, params, { from, to: addMinutes(from, 120) })
      : await callApi(state, `DELETE ${path}`, params);
  return `call-in of ${params.interpreterId} on ${params.date}: ${logLine}`;
}

async function answerOrderLine(state: ModelState, buildAnswer: (line) => object | undefined) {
  const date = addDays(getToday(state), state.random.int(3) - 1);
  const lines = await state.department.queryRows(
    'SELECT * FROM order_line WHERE site_id = $1 AND date = $2 AND status = ANY($3) ORDER BY interpreter_id, number',
    date,
    OPEN_LINE_STATUSES,
  );
  const line = pickRandom(state, lines);
  const lineAnswer = line && buildAnswer(line);
  if (!lineAnswer) return;
  const key = 'POST /sites/:siteId/orders/:orderId/answers';
  const { told: logLine } = await callApi(
    state,
    key,
    { orderId: line.order_id },
    { answers: [{ lineId: line.id, ...lineAnswer }] },
  );
  return `agency on ${date} ${line.interpreter_id}: ${logLine}`;
}

async function fetchRoster({ department }: ModelState) {
  return (await department.api.fetchBody('GET /sites/:siteId/interpreters')).items;
}

/** Random operations with their weights. Each returns a log line, or undefined if it has no target. */
export const WEIGHTED_OPERATIONS: [number, (state: ModelState) => Promise<string | undefined>][] = [
  [8, (state) => state.patients.add('SIU^S12', buildPatient(state, 'booking', pickSlot(state)))],
  [5, (state) => state.patients.add('ADT^A04', buildPatient(state, 'emergency', getNow(state)))],
  [1, (state) => state.patients.add('ADT^A04', { ...buildPatient(state, 'emergency', getNow(state)), language: null })],
  [1, (state) => state.patients.add('ADT^A01', buildPatient(state, 'stay', getNow(state)))],
  [2, (state) => changePatient(state, isFutureAppointment(state), 'SIU^S13', { start: pickSlot(state) })],
  [2, (state) => changePatient(state, isFutureAppointment(state), 'SIU^S15', { isActive: false })],
  [
    1,
    (state) => changePatient(state, isFutureAppointment(state), 'SIU^S14', { language: pickRandom(state, LANGUAGES) }),
  ],
  [
    2,
    (state) =>
      changePatient(state, ({ kind }) => kind === 'emergency', 'ADT^A08', { language: pickRandom(state, LANGUAGES) }),
  ],
  [3, (state) => changePatient(state, ({ kind }) => kind !== 'booking', 'ADT^A03', { isActive: false })],
  [8, (state) => sendRandomAction(state, 'accept', 'check-in', 'check-in', 'check-out', 'check-out')],
  [3, (state) => sendRandomAction(state, 'decline', 'decline', 'no-show')],
  [3, (state) => answerOrderLine(state, () => ({ answer: pickRandom(state, ['accept', 'accept', 'decline']) }))],
  [3, reportDelayOrRefusal],
  [2, settleSession],
  [2, changeCallIn],
  [2, sendSubstitute],
  [2, toggleAbsence],
  [3, overrideAssignment],
  [1, editRoster],
  [1, async ({ department }) => (await department.installation.restart(), 'restart')],
];

async function changePatient(
  state: ModelState,
  predicate: (patient: ModelPatient) => boolean,
  type: string,
  changes: Partial<ModelPatient>,
) {
  const patient = pickActivePatient(state, predicate);
  return patient && state.patients.change(patient, type, changes);
}

async function sendSubstitute(state: ModelState) {
  const rosterMember = pickRandom(state, await fetchRoster(state));
  const name = `outsider-${state.random.int(1e6)}`;
  const substituteFields =
    state.random.next() < 0.5 ? { interpreterId: rosterMember.id } : { name, email: `${name}@example.org` };
  return answerOrderLine(state, () => ({ answer: 'substitute', substitute: substituteFields }));
}

async function toggleAbsence(state: ModelState) {
  const date = pickDate(state);
  const person = pickRandom(state, (await state.department.getBoard(date)).interpreters);
  if (!person) return;
  const { interpreterId, name } = person;
  const absent = person.status !== 'absent';
  const key = 'PUT /sites/:siteId/days/:date/absences/:interpreterId';
  const { isDone, told: logLine } = await callApi(state, key, { date, interpreterId }, { absent });
  if (isDone && absent) state.sick.set(`${date}/${interpreterId}`, name);
  if (isDone && !absent) state.sick.delete(`${date}/${interpreterId}`);
  return `${interpreterId} on ${date}: ${logLine}`;
}

async function overrideAssignment(state: ModelState) {
  const date = pickDate(state);
  const { visits } = await state.department.getBoard(date);
  const visit = pickRandom(
    state,
    visits.filter(({ status }) => status === 'waiting'),
  );
  if (!visit) return;
  const person = { kind: 'interpreter', interpreterId: pickRandom(state, await fetchRoster(state)).id };
  const otherTargets = [{ kind: 'remote', mode: 'phone' }, { kind: 'nobody' }, { kind: 'dispatcher' }];
  const key = 'PUT /sites/:siteId/days/:date/requests/:requestId/assignment';
  const to = pickRandom(state, [person, person, person, ...otherTargets]);
  const { isDone, told: logLine } = await callApi(state, key, { date, requestId: visit.requestId }, to);
  if (isDone) state.overridden.add(visit.directions.unit);
  return `${visit.location} on ${date}: ${logLine}`;
}

async function editRoster(state: ModelState) {
  const person = pickRandom(state, await fetchRoster(state));
  const date = addDays(getToday(state), 1);
  const rate = ['perHour', 'extraPerHour', 'overtimePerHour'].find((key) => person[key]);
  const changes = pickRandom(state, [{ timeOff: [{ from: date, to: date }] }, { [rate]: person[rate] + 7 }]);
  const key = 'PUT /sites/:siteId/interpreters/:interpreterId';
  await callApi(state, key, { interpreterId: person.id }, { ...person, ...changes });
  return `${person.id}: ${JSON.stringify(changes)}`;
}
