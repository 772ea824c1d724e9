import type { Gender } from '#planning';
import type { Interpreter, Site } from '#reference';
import type { TimeInterval } from './time-intervals.js';

export type LineStatus = 'ordered' | 'accepted' | 'declined' | 'timed-out' | 'replaced' | 'cancelled';

/** Dollars an hour on top of the base rate, for an evening, a weekend or a holiday. */
export interface PremiumInterval extends TimeInterval {
  perHour: number;
}

/** What a rate schedule adds to base rates. Every key is absent for someone who has no schedule. */
interface PaySupplements {
  /** By the clock, for the order's date and the next, so that a moved or extended block keeps its rates. */
  premiumIntervals?: PremiumInterval[];
  /** The part of `fixedCost` that is premiums. */
  premiumCost?: number;
  /** The part of `fixedCost` that is travel time and mileage. */
  travelFee?: number;
}

/** A part-timer's rates or a rate card's on one date, or the terms of an order. */
export interface Rates extends PaySupplements {
  perHour?: number | null;
  callOutFee?: number | null;
  fixedCost?: number | null;
  includedMinutes?: number | null;
  extraPerHour?: number | null;
  minimumMinutes: number | null;
  billingIncrementMinutes: number | null;
}

/**
 * The price of a hire when it was ordered, whatever the roster says later. For a block paid by the clock, `fixedCost`
 * is its price, `includedMinutes` the minutes that this buys, and `extraPerHour` the rate for running over.
 */
export interface OrderLineTerms extends PaySupplements {
  fixedCost: number;
  /** For short notice, on top of `fixedCost`. */
  surcharge: number;
  includedMinutes: number;
  extraPerHour: number;
  minimumMinutes: number | null;
  billingIncrementMinutes: number | null;
  /** Given when pay is by the clock. */
  perHour?: number;
  callOutFee?: number;
  cancellation?: { hours: number; feeMinutes: number | null };
}

export interface StaffTerms {
  /** Minutes in session before overtime begins. Null when pay is by the clock: overtime is then time off shift. */
  regularMinutes: number | null;
  overtimePerHour: number;
}

export type DutyTerms = ({ employment: 'full-time' } & StaffTerms) | ({ employment: 'part-time' } & OrderLineTerms);

/** Someone not on the roster. Nothing is assumed of them beyond what the agency states. */
export interface Substitute {
  name: string;
  email: string | null;
  phone: string | null;
  gender?: Gender;
  credentials?: string[];
}

/** Where the hours from `from` to `to` start. */
export interface Home extends TimeInterval {
  placeId: string;
  /** The interpreter is not sent to another place in these hours. */
  staysThere: boolean;
}

/** A day file's `requires`, with `credential` always a list. */
export interface LineRequirements {
  gender?: Gender;
  credential?: string[];
}

/** Where an order line starts. `placeId` is null if `name` is not one of the site's places. */
export interface ReportLocation {
  placeId: string | null;
  name: string;
  staysThere: boolean;
}

/** Why a line was cancelled. */
export type EndReason = 'not-needed' | 'unanswered' | OffReason;

/** A line of an order, as the table and `plan.approved` both have it. */
export interface OrderLineData {
  interpreterId: string;
  agencyId: string | null;
  status: LineStatus;
  languages: string[];
  shifts: TimeInterval[];
  substitute: Substitute | null;
  terms: OrderLineTerms;
  endReason?: EndReason | null;
  /** What the order requires of whoever works the line. */
  requires?: LineRequirements | null;
  reportTo?: ReportLocation | null;
}

/** A sick call. It ends when someone else is sent under the same id. */
export interface Absence {
  interpreterId: string;
  /** The substitute who called in sick, if it was one. */
  substituteName?: string | null;
}

/** The coordinator has asked someone to work outside their shift or order. */
export interface CallIn extends TimeInterval {
  interpreterId: string;
}

/** Hires, absences and call-ins are those of the one date. */
export interface StaffingFacts {
  site: Site;
  date: string;
  roster: readonly Interpreter[];
  hires?: readonly OrderLineData[];
  absences?: readonly Absence[];
  callIns?: readonly CallIn[];
}

export interface OnCall {
  windows: TimeInterval[];
  callOutFee: number;
  perHour: number;
  minimumMinutes: number;
  noticeMinutes: number;
}

/** One person's work that starts on one date. It is plain JSON, so it can be stored as the record of that day. */
export interface Duty {
  date: string;
  interpreterId: string;
  /** The substitute's name, if there is one. */
  name: string;
  substitute: Substitute | null;
  /** Ordered from a rate card, and the agency has yet to say who comes: there is nobody to write to. */
  unnamed: boolean;
  /** Null for staff and for the hospital's own per-diems. */
  agencyId: string | null;
  /** `call-in` and `on-call` mean that there is no shift or order besides. */
  basis: 'roster' | 'hire' | 'call-in' | 'on-call';
  /** False for a hire that has not been accepted yet. It is counted on all the same. */
  confirmed: boolean;
  languages: string[];
  gender: Gender | null;
  /** Those that are valid on `date`. */
  credentials: string[];
  /** Absent from duties that 1.1.0 and earlier stored. */
  homes?: Home[];
  /** When a session may start, in order. The last may end on the next day. Empty for someone who is only on call. */
  windows: TimeInterval[];
  /** The part of `windows` that a call-in adds to what `terms` pay for. */
  extraHours: TimeInterval[];
  lunch: TimeInterval | null;
  onCall: OnCall | null;
  terms: DutyTerms;
}

export type OffReason = 'left' | 'sick' | 'time-off' | 'closed' | 'day-off' | 'not-hired';

export interface Staffing {
  /** In the roster's order, then hires who are not on it. */
  duties: Duty[];
  /** Why each of the others on the roster or in the order does not work. */
  off: Map<string, OffReason>;
}
