// A day in minutes since midnight and dollars. All plain data, so it can cross to a worker thread.
import type { Distribution } from '#statistics';
import type { BlockRates } from './block-pay.js';
import type { DayBreak, PatientClass, ServiceTarget, VendorMode } from './day-file/day-file.types.js';

/** The place of an interpreter who has had no session yet. */
export const NOWHERE = -1;
/** Values of `Schedule.interpreter` for a visit that is unserved, or served by phone or video. */
export const NOBODY = -1;
export const REMOTE = -2;

/** The half-open interval [`from`, `to`). */
export interface TimeInterval {
  from: number;
  to: number;
}

/** The two-stage staffing problem of a whole day, or of some of its language groups. */
export interface PlanningProblem {
  start: number;
  end: number;
  periodMinutes: number;
  /** True for the paper's special case: every time and duration is a multiple of `periodMinutes`. */
  isOnPeriodGrid: boolean;
  /** An unserved patient is charged for waiting until this minute. */
  unservedAt: number;
  /** Whole minutes, indexed by origin and destination. */
  travel: number[][];
  changeCost: number;
  /** Always those of the whole day, so that an index means the same in every group. */
  demandClasses: DemandClass[];
  candidates: HireCandidate[];
  /** Outpatients, then inpatients with one known session. */
  bookings: Booking[];
  streams: ArrivalStream[];
  /** Inpatients who each keep one interpreter from `start` to `end`. */
  wholeDayVisits: Visit[];
  /** The interpreter or `NOBODY`, indexed like `wholeDayVisits`. Null while the matching is part of the decision. */
  wholeDayInterpreters: number[] | null;
  /** The duration of an emergency in a language that has no forecast. */
  unforeseenMinutes: Distribution | number;
  /** The coefficient of variation of a factor that all emergency rates share. */
  busyDayCv: number;
  targets: Partial<Record<PatientClass, ServiceTarget>>;
  /** The durations that `Shift.maxOverrun` applies to. Null if the day has no limit. */
  expectedMinutes: { byBooking: number[]; byClass: number[] } | null;
}

/** The candidates and demand of demand classes that share no interpreter with the rest of the day. */
export interface LanguageGroup extends PlanningProblem {
  demandClassIndices: number[];
}

/** What the visits of one patient class, language, place and set of requirements share. */
export interface DemandClass {
  class: PatientClass;
  /** The index of `class` in `PATIENT_CLASSES`. */
  patientClass: number;
  language: string;
  /** For messages: "female, CMI", or empty. */
  requirement: string;
  place: number;
  /** Indices of interpreters, ascending. */
  eligible: number[];
  /** Dollars a minute. `remoteRate` includes the penalty, and is Infinity where phone or video is no option. */
  waitRate: number;
  remoteRate: number;
  vendor: VendorTerms | null;
  /** A video visit, which nobody serves on site. */
  remoteOnly: boolean;
  /** Phone or video starts before the wait reaches this many minutes. Infinity for no limit. */
  longestWait: number;
  /** The maximum wait that meets the service target. Infinity for no target. */
  targetWait: number;
  /** Sampled arrivals and durations are multiples of this many minutes. */
  timeStep: number;
}

/** Dollars a minute. The day's `remote` has no id. */
export interface VendorTerms {
  id?: string;
  mode?: VendorMode;
  price: number;
  penalty: number;
}

export interface Booking {
  id: string;
  /** Index among the bookings of the whole day. */
  index: number;
  demandClass: number;
  at: number;
  /** A number is a known duration. */
  minutes: Distribution | number;
  noShowRate: number;
  /** Bookings with the same value are one session that needs several interpreters. */
  teamId?: string;
}

/** The unannounced arrivals of one demand class. */
export interface ArrivalStream {
  demandClass: number;
  minutes: Distribution | number;
  /** Expected arrivals by period; entry 0 is 0. */
  rates: number[];
  /** The coefficient of variation of a factor on all of `rates`. */
  rateCv: number;
}

export interface Visit {
  id: string;
  demandClass: number;
  /** `Booking.index`, or -1 for an unannounced arrival. */
  booking: number;
  at: number;
  minutes: number;
  /** The duration that `Shift.maxOverrun` applies to. Defaults to `minutes`. */
  expectedMinutes?: number;
}

/** How one person works and is paid on the day. Rates are dollars a minute. */
export interface Shift {
  interpreter: number;
  /** When a session may start on duty: ascending, within the horizon, and without the breaks. */
  windows: TimeInterval[];
  breaks: (Omit<DayBreak, 'at'> & { at: number })[];
  /** By the clock: a session is paid `lateRate` for its time past the first of these after its start. */
  ends: number[];
  lateRate: number;
  /** The minutes by which a session may be expected to pass that end. Infinity for no limit. */
  maxOverrun: number;
  /** By the session: summed lengths beyond `covered` are paid `loadRate`. */
  covered: number;
  loadRate: number;
  increment: number;
  onCall: OnCall | null;
  /** Ascending. Outside them, the interpreter starts at the first session and may go anywhere. */
  homes: Home[];
}

/** The interpreter is at `place` at the minute `from`. With `stays`, no session starts elsewhere before `to`. */
export interface Home extends TimeInterval {
  place: number;
  stays: boolean;
}

export interface OnCall {
  windows: TimeInterval[];
  fee: number;
  rate: number;
  minimum: number;
  notice: number;
}

/** One interpreter, with the hires that the first stage may choose. */
export interface HireCandidate {
  /** Index into `DayFile.interpreters`. */
  interpreter: number;
  id: string;
  isPartTime: boolean;
  languages: string[];
  /** `staff` work without being hired. */
  status: 'staff' | 'open' | 'required' | 'barred';
  /** Assigned to a whole-day visit, and so to no session. */
  posted: boolean;
  /** Over all of the person's availability. */
  shift: Shift;
  /** The call-out fee of a block, or else the fixed cost. */
  fee: number;
  blocks: BlockTerms | null;
}

export interface BlockTerms {
  /** A block lies within one of these. */
  within: TimeInterval[];
  step: number;
  minimum: number;
  maximum: number;
  rate: number;
  lateRate: number;
  /** Set if the person has `premiums`. Otherwise the price is linear in `rate`. */
  premiumRates?: BlockRates;
  /** A block that begins before this minute costs `surcharge` times as much. */
  surchargeBefore: number;
  surcharge: number;
  pinned: TimeInterval | null;
  booked: (TimeInterval & { fee: number }) | null;
}

/** For an interpreter paid by the session, the interval is the horizon. */
export interface Hire extends TimeInterval {
  interpreter: number;
}

/** The first-stage decision, ascending by interpreter. */
export type StaffingDecision = readonly Hire[];

/** Indexed by the visits of a scenario: the interpreter, `NOBODY` or `REMOTE`, and the start. */
export interface Schedule {
  interpreter: number[];
  start: number[];
}
