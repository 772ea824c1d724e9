import type { Distribution } from '#statistics';
import type { DayFile, DayPatient, PatientClass, VendorMode } from '../problem/day-file/day-file.types.js';

/** Costs, forecast and everyone on duty: the full-timers and the accepted hires, with their blocks as `available`. */
export type DispatchDay = Omit<DayFile, 'version' | 'date' | 'inpatients' | 'outpatients' | 'scenarios'>;

export interface SessionKind {
  class: PatientClass;
  language: string;
  /** The expected length. Without it, the forecast's for the class and language. */
  minutes?: Distribution | number;
}

export interface InterpreterState {
  id: string;
  /** Summed lengths of today's finished sessions. */
  workedMinutes?: number;
  /** The session that the interpreter is in, or has been sent to: `since` is then its planned start. */
  session?: SessionKind & { since: number; place?: string };
  /** Today's latest finished session. It says where the interpreter is, and whether a break is still owed. */
  lastSession?: { from: number; to: number; place?: string };
  /** The start of the first session of the latest call-out. */
  calledOutAt?: number;
}

/** A visit that has not started: waiting if `at` has passed, else upcoming. */
export interface OpenVisit extends DayPatient, SessionKind {
  at: number;
  /** Who has been told to take it. */
  announced?: string;
  /** A coordinator chose `announced`: nobody else takes it. */
  locked?: boolean;
  /** Who interpreted for this patient before, and should again where possible. */
  previousInterpreter?: string;
  /**
   * It came unannounced, so nobody sets off before `at`. Default: an emergency did. If set to true, `announced` has not
   * been told yet, and may change at no cost.
   */
  unannounced?: boolean;
  declinedBy?: string[];
}

/** Times are minutes since local midnight of the day. */
export interface DispatchState {
  now: number;
  /** Anyone on duty who is not listed is free and has not worked yet. */
  interpreters?: InterpreterState[];
  visits: OpenVisit[];
}

export interface DispatchOptions {
  /** The dollars that a change must gain before an announced assignment moves. Default: the day's `changeCost`. */
  changeCost?: number;
  /** The dollars that keeping a patient's previous interpreter is worth. Default 30. */
  continuityValue?: number;
}

export interface VisitDecision {
  visit: string;
  /** `none`: nobody can come today, and phone or video is no option. */
  mode: 'on-site' | 'remote' | 'none';
  interpreter: string | null;
  /** Null for `none`. */
  start: number | null;
  /** True: send the interpreter or place the call now. False: provisional, and decided again at the next call. */
  startNow: boolean;
  /** On site: when the interpreter leaves for it. With `startNow` that is now, and `start` may be later. */
  setOff?: number;
  /** The interpreter is on call, and has to be called out for it. */
  callOut?: boolean;
  /** For `remote`: which of the day's `vendors`, and its mode. */
  vendor?: string;
  vendorMode?: VendorMode;
}

export interface DispatchDecision {
  /** One for each open visit, in the order given. */
  visits: VisitDecision[];
  /** When to ask again if nothing else happens first; null when nothing is pending. */
  reviewAt: number | null;
  /** When each break that is not over yet is expected to begin. */
  breaks?: { interpreter: string; start: number; minutes: number }[];
}
