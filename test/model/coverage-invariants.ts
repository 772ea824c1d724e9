import { toTestInstant, ZONE } from '#test/department';
import { addDays, getLatest, toLocalDate, getMinutesBetween } from '#time';
import { getNow, type ModelState, getToday } from './operations.js';
import type { ModelPatient } from './patient-simulator.js';

const UNSTARTED_STATUSES = ['provisional', 'assigned', 'accepted'];
/** The feed's `expiryHours`: ingest takes an ED visit with no discharge to be over by then. */
const EMERGENCY_EXPIRY_MINUTES = 24 * 60;
const MAX_WAIT_MINUTES = { emergency: 30, outpatient: 60, inpatient: 120 };

/** Checks that each active request has a visit or a firing alert, and that inactive requests have no assignment. */
export async function findCoverageViolations(state: ModelState, boards): Promise<string[]> {
  const alerts = await state.department.queryRows(
    `SELECT * FROM alert WHERE site_id = $1 AND audience = 'coordinator'`,
  );
  const assignments = boards.flatMap((board) => board.assignments);
  return state.patients.all.flatMap((patient) => {
    const isForPatient = ({ location }) => location.startsWith(patient.unit);
    const visits = boards.flatMap((board) => board.visits).filter(isForPatient);
    const planned = assignments.filter(isForPatient).filter(({ status }) => UNSTARTED_STATUSES.includes(status));
    const patientAlerts = alerts.filter(({ summary, detail }) => `${summary} ${detail}`.includes(patient.unit));
    const isDispatched = (visit) =>
      planned.some(({ id, status }) => id === visit.assignmentId && status !== 'provisional');
    const violations = patient.isActive
      ? [
          ...checkVisitExists(state, patient, visits, patientAlerts, boards),
          ...visits.flatMap((visit) =>
            isDispatched(visit) ? [] : checkLongWaitAlerted(state, patient, visit, patientAlerts),
          ),
          ...planned.flatMap((assignment) => checkAssignmentValid(state, patient, assignment, boards)),
        ]
      : planned
          .filter(({ endsAt }) => new Date(endsAt) > getNow(state))
          .map(() => 'is over, and someone is still sent');
    return violations.map((violation) => `${patient.unit} ${violation}`);
  });
}

function checkVisitExists(state: ModelState, patient: ModelPatient, visits, alerts, boards): string[] {
  const date = patient.kind === 'stay' ? getToday(state) : toLocalDate(patient.start, ZONE);
  const isInView = boards.some((board) => board.date === date) && date >= addDays(getToday(state), -1);
  const isDue =
    patient.kind !== 'stay' ||
    (patient.start < toTestInstant('08:00', date) && getNow(state) >= toTestInstant('09:00', date));
  const hasExpired =
    patient.kind === 'emergency' && getMinutesBetween(patient.start, getNow(state)) >= EMERGENCY_EXPIRY_MINUTES;
  if (patient.language === null || !isInView || !isDue || hasExpired) return [];
  const isMet = (visit) =>
    visit.language === patient.language &&
    (patient.kind === 'emergency' || visit.date === date) &&
    (patient.kind !== 'booking' || +new Date(visit.dueAt) === +patient.start) &&
    (['waiting', 'in-session', 'served', 'unconfirmed', 'waived'].includes(visit.status) ||
      // Only a booked patient can fail to come. Anyone else is still in the building.
      (patient.kind === 'booking' && visit.status === 'no-show'));
  // An unserved appointment is closed, so any alert about it suffices.
  const isAlerted = (alert) =>
    alert.state === 'firing' || (patient.kind === 'booking' && visits.some(({ status }) => status === 'unserved'));
  if (visits.some(isMet) || alerts.some(isAlerted)) return [];
  return [`(${patient.kind}, ${patient.language}) has no visit and no alert: ${JSON.stringify(visits)}`];
}

function checkLongWaitAlerted(state: ModelState, patient: ModelPatient, visit, alerts): string[] {
  const waited = getMinutesBetween(getLatest(new Date(visit.dueAt), patient.changedAt), getNow(state));
  const isUnalerted = visit.status === 'waiting' && waited > MAX_WAIT_MINUTES[visit.class] && alerts.length === 0;
  return isUnalerted && !state.overridden.has(patient.unit) ? [`has waited ${waited} minutes with no alert`] : [];
}

function checkAssignmentValid(
  state: ModelState,
  patient: ModelPatient,
  { interpreterId, mode, date, endsAt },
  boards,
): string[] {
  if (mode === 'phone' && patient.language === 'ase') return ['signs, and is sent to the telephone'];
  if (interpreterId === null || new Date(endsAt) <= getNow(state)) return [];
  const person = boards
    .find((board) => board.date === date)
    .interpreters.find((interpreter) => interpreter.interpreterId === interpreterId);
  if (person?.status !== 'on-duty') return [`is given to ${interpreterId}, who is ${person?.status ?? 'not listed'}`];
  if (state.sick.get(`${date}/${interpreterId}`) === person.name) return [`is given to ${interpreterId}, who is sick`];
  const speaks = patient.language === null || person.languages.includes(patient.language);
  return speaks || state.overridden.has(patient.unit)
    ? []
    : [`is given to ${interpreterId}, who has no ${patient.language}`];
}
