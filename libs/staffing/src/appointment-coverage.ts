import type { Gender, Requirements } from '#planning';
import { createRequirements, satisfiesRequirements } from '#planning/terms';
import { addDays, addMinutes } from '#time';
import { computeStaffing } from './duties.js';
import type { Duty } from './duty.types.js';
import { type CandidatePool, canInterpret } from './hire-candidates.js';
import { mayWorkAt } from './homes.js';
import type { RequestRules } from './request-rules.js';
import { containsInstant, createInterval, type TimeInterval } from './time-intervals.js';

const DEFAULT_APPOINTMENT_MINUTES = 60;

export interface AppointmentDemand {
  id: string;
  language: string;
  startsAt: Date;
  minutes: number | null;
  gender: Gender | null;
  credential: string | null;
  rules: Pick<RequestRules, 'credentials' | 'placeId' | 'placeName'>;
}

export interface Worker extends Pick<Duty, 'interpreterId' | 'languages' | 'windows' | 'homes'> {
  gender?: Gender | null;
  credentials?: readonly string[];
  /** The appointments that this interpreter was booked for, which take precedence. */
  requestIds?: readonly string[];
}

export function getAppointmentInterval({ startsAt, minutes }: Pick<AppointmentDemand, 'startsAt' | 'minutes'>) {
  return createInterval(startsAt, addMinutes(startsAt, minutes || DEFAULT_APPOINTMENT_MINUTES));
}

export function getAppointmentRequirements({ gender, credential, rules }: AppointmentDemand): Requirements | undefined {
  return createRequirements(gender, [credential, ...rules.credentials]);
}

/** True if `interpreter` has the appointment's language, gender and credentials, and may go to its place. */
export function meetsRequirements(
  interpreter: Pick<Worker, 'languages' | 'gender' | 'credentials' | 'homes'>,
  appointment: AppointmentDemand,
): boolean {
  return (
    canInterpret(interpreter, appointment.language) &&
    satisfiesRequirements(interpreter, getAppointmentRequirements(appointment)) &&
    mayWorkAt(interpreter.homes, appointment.rules.placeId, appointment.startsAt)
  );
}

/** Returns a lookup of the `interpreters` who can interpret a language, in their order. */
export function createSpeakerLookup<Speaker extends Pick<Worker, 'languages'>>(interpreters: readonly Speaker[]) {
  const speakersByLanguage = new Map<string, Speaker[]>();
  return (language: string) =>
    speakersByLanguage.getOrInsertComputed(language, () =>
      interpreters.filter((interpreter) => canInterpret(interpreter, language)),
    );
}

/** The duties of a date and of the night before, with on-call hours included in `windows`. */
export function listReachableDuties(pool: CandidatePool): Duty[] {
  const previousDate = {
    ...pool,
    date: addDays(pool.date, -1),
    hires: [],
    absences: [],
    callIns: [],
    ...pool.nightBefore,
  };
  return [pool, previousDate]
    .flatMap((facts) => computeStaffing(facts).duties)
    .map((duty) => ({ ...duty, windows: [...duty.windows, ...(duty.onCall?.windows ?? [])] }));
}

/**
 * Gives each appointment, in order of start, to the first of `workers` who is eligible and free. An appointment that is
 * listed twice needs two workers. It ignores travel and emergencies.
 */
export function matchAppointments<Appointment extends AppointmentDemand>(
  workers: readonly Worker[],
  appointments: readonly Appointment[],
): { appointment: Appointment; worker: Worker | undefined }[] {
  const busyIntervals = new Map<Worker, TimeInterval[]>();
  const isLinked = ({ id }: Appointment, worker: Worker) => worker.requestIds?.includes(id) ?? false;
  const linkedIds = new Set(workers.flatMap(({ requestIds }) => requestIds ?? []));
  const hasLink = ({ id }: Appointment) => linkedIds.has(id);
  const getSpeakers = createSpeakerLookup(workers);
  return appointments
    .toSorted((left, right) => Number(hasLink(right)) - Number(hasLink(left)) || +left.startsAt - +right.startsAt)
    .map((appointment) => {
      const interval = getAppointmentInterval(appointment);
      const isFree = (worker: Worker) =>
        !busyIntervals.get(worker)?.some(({ from, to }) => from < interval.to && interval.from < to) &&
        containsInstant(worker.windows, appointment.startsAt) &&
        meetsRequirements(worker, appointment);
      const speakers = getSpeakers(appointment.language);
      const worker =
        speakers.find((candidate) => isLinked(appointment, candidate) && isFree(candidate)) ?? speakers.find(isFree);
      if (worker) busyIntervals.getOrInsert(worker, []).push(interval);
      return { appointment, worker };
    })
    .sort((left, right) => +left.appointment.startsAt - +right.appointment.startsAt);
}
