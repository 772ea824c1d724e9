/** The coarse state that the API and the reports give. `waiting` includes visits that are not yet due. */
export type VisitStatus =
  'waiting' | 'in-session' | 'served' | 'unconfirmed' | 'waived' | 'unserved' | 'no-show' | 'withdrawn';

export type VisitState =
  | 'queued'
  | 'planned'
  | 'offered'
  | 'on-the-way'
  | 'not-found'
  | 'presumed-in-session'
  | 'in-session'
  | 'served'
  | 'presumed'
  | 'patient-declined'
  | 'bilingual-clinician'
  | 'no-show'
  | 'unserved'
  | 'withdrawn';

interface VisitStateDefinition {
  status: VisitStatus;
  /** True if the state requires evidence that an interpreter attended. */
  confirmed: boolean;
  to: readonly VisitState[];
}

/** Outcomes that an interpreter can report. */
const REPORTED_OUTCOMES = ['served', 'patient-declined', 'bilingual-clinician', 'no-show'] as const;
/** Outcomes when the patient leaves or the request is withdrawn. */
const ABANDONED_OUTCOMES = ['no-show', 'unserved', 'withdrawn'] as const;
/** Evidence that arrives, is corrected or is withdrawn moves an ended visit among these. */
const ENDED_STATES = [...REPORTED_OUTCOMES, 'presumed', 'unserved'] as const;
/** States that undoing a check-out restores. */
const REOPENED_STATES = ['planned', 'in-session'] as const;
const DISPATCHED_STATES = ['offered', 'on-the-way', 'presumed-in-session'] as const;
/** States reachable after the interpreter was dispatched. */
const STATES_AFTER_DISPATCH = [
  'queued',
  'planned',
  'not-found',
  'in-session',
  'presumed',
  ...REPORTED_OUTCOMES,
  ...ABANDONED_OUTCOMES,
] as const;

/**
 * The visit state machine. The dispatcher allows only these transitions, and derives `status` and `confirmed` from it.
 */
export const VISIT_STATES: Record<VisitState, VisitStateDefinition> = {
  /** Unassigned. */
  queued: { status: 'waiting', confirmed: false, to: ['planned', 'served', ...ABANDONED_OUTCOMES] },
  /** Provisionally assigned to an interpreter or vendor. */
  planned: {
    status: 'waiting',
    confirmed: false,
    to: ['queued', ...DISPATCHED_STATES, 'not-found', 'in-session', ...REPORTED_OUTCOMES, ...ABANDONED_OUTCOMES],
  },
  /** An interpreter was called to the ED and has not answered. The patient is still in the queue. */
  offered: { status: 'waiting', confirmed: false, to: ['on-the-way', 'presumed-in-session', ...STATES_AFTER_DISPATCH] },
  /** The interpreter has set off, or is running late. */
  'on-the-way': { status: 'waiting', confirmed: false, to: ['presumed-in-session', ...STATES_AFTER_DISPATCH] },
  /** The interpreter could not find a patient whom the feed reports as present. The visit is retried. */
  'not-found': { status: 'waiting', confirmed: false, to: ['queued', 'served', ...ABANDONED_OUTCOMES] },
  /** The interpreter should be there by now, but has not checked in. */
  'presumed-in-session': { status: 'in-session', confirmed: false, to: ['on-the-way', ...STATES_AFTER_DISPATCH] },
  /** Checked in. */
  'in-session': { status: 'in-session', confirmed: true, to: ['planned', 'not-found', ...REPORTED_OUTCOMES] },
  /** Ended, with evidence. */
  served: { status: 'served', confirmed: true, to: ['not-found', ...REOPENED_STATES, ...ENDED_STATES] },
  /** The planned end passed without confirmation. A later report overrides this state. */
  presumed: {
    status: 'unconfirmed',
    confirmed: false,
    to: ['queued', 'not-found', 'in-session', ...ENDED_STATES, 'withdrawn'],
  },
  /** The interpreter came, and the patient did not want one. */
  'patient-declined': { status: 'waived', confirmed: true, to: [...REOPENED_STATES, ...ENDED_STATES] },
  /** The interpreter came, and the clinician spoke the language. */
  'bilingual-clinician': { status: 'waived', confirmed: true, to: [...REOPENED_STATES, ...ENDED_STATES] },
  /** The patient did not come. One who comes after all gets a new visit. */
  'no-show': { status: 'no-show', confirmed: false, to: ['queued', ...ENDED_STATES] },
  /** The patient needed an interpreter and got none. A coordinator can reopen it while they are still here. */
  unserved: { status: 'unserved', confirmed: false, to: ['queued', ...ENDED_STATES, 'withdrawn'] },
  /** The request was withdrawn. */
  withdrawn: { status: 'withdrawn', confirmed: false, to: [] },
};

export const OPEN_VISIT_STATUSES: VisitStatus[] = ['waiting', 'in-session'];

export function isOpenVisit({ status }: { status: VisitStatus }): boolean {
  return OPEN_VISIT_STATUSES.includes(status);
}

/** Returns true if the visit ended after someone was sent, whether or not the session was confirmed. */
export function isServedOrUnconfirmed({ status }: { status: VisitStatus }): boolean {
  return status === 'served' || status === 'unconfirmed';
}

export function canTransitionVisit(from: VisitState, to: VisitState): boolean {
  return from === to || VISIT_STATES[from].to.includes(to);
}
