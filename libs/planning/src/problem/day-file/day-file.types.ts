import type { Distribution } from '#statistics';

export const PATIENT_CLASSES = ['emergency', 'outpatient', 'inpatient'] as const;
export type PatientClass = (typeof PATIENT_CLASSES)[number];

export const GENDERS = ['female', 'male', 'other'] as const;
export type Gender = (typeof GENDERS)[number];

/** Local times as `HH:MM`; `to` may be `24:00`. */
export interface TimeWindow {
  from: string;
  to: string;
}

/** Due at `at`. A session under way then is finished first, and the whole break follows it. */
export interface DayBreak {
  at: string;
  minutes: number;
}

/** A call-out costs `callOutFee`, and `perHour` from its first session on, for `minimumMinutes` or more. */
export interface OnCallTerms {
  /** Without it, whenever the person is off duty. */
  available?: TimeWindow[];
  perHour: number;
  callOutFee?: number;
  minimumMinutes?: number;
  /** From the call to the start of the session. */
  noticeMinutes?: number;
}

/** Where the hours from `from` to `to` start. */
export interface DayHome extends TimeWindow {
  place: string;
  staysThere?: boolean;
}

interface DayInterpreterBase {
  id: string;
  languages: string[];
  /** When a session may start. Without it, the whole horizon. */
  available?: TimeWindow[];
  gender?: Gender;
  credentials?: string[];
  /** Where each window of `available` starts. Without it, at the first session. */
  place?: string;
  /** Takes no session at any other place than `place`. */
  staysThere?: boolean;
  /** Replaces `place` and `staysThere` for someone whose shifts differ in them. */
  homes?: DayHome[];
  /** Overtime or extra time is billed in whole steps of this length. */
  billingIncrementMinutes?: number;
  breaks?: DayBreak[];
  /** Holds whether or not a part-timer is hired. */
  onCall?: OnCallTerms;
}

export interface FullTimer extends DayInterpreterBase {
  employment: 'full-time';
  payBy?: 'session';
  regularMinutes: number;
  overtimePerHour: number;
}

export interface ClockFullTimer extends DayInterpreterBase {
  employment: 'full-time';
  payBy: 'clock';
  overtimePerHour: number;
  /** When overtime begins, for someone who has parts of two shifts. Without it, at the end of the last window. */
  shiftEnds?: string[];
}

interface Hireable extends DayInterpreterBase {
  employment: 'part-time';
  /** Raises the fee and the hourly rate when the shift starts less than `underHours` after the order. */
  shortNotice?: { underHours: number; surchargePercent: number };
  pin?: 'in' | 'out';
}

export interface PartTimer extends Hireable {
  payBy?: 'session';
  fixedCost: number;
  includedMinutes: number;
  extraPerHour: number;
  /** Billed even when less is worked. */
  minimumMinutes?: number;
}

/** Hired for one block of hours, which the plan chooses. */
export interface ClockPartTimer extends Hireable {
  payBy: 'clock';
  perHour: number;
  minimumMinutes: number;
  /** The longest block that the plan may choose. */
  maximumMinutes?: number;
  callOutFee?: number;
  /** Dollars an hour on top of `perHour` within each window. Time after the block has the premium of its end. */
  premiums?: (TimeWindow & { perHour: number })[];
  /** For time after the block. Without it, `perHour`. */
  extraPerHour?: number;
  /** Hired for just this block, which need not be on the grid. */
  block?: TimeWindow;
  /** Ordered earlier. Dropping it costs `cancellationFee`; giving up a part costs that part's pay, up to the fee. */
  booked?: TimeWindow & { cancellationFee?: number };
}

export type DayInterpreter = FullTimer | PartTimer | ClockFullTimer | ClockPartTimer;

/** What a visit allows of phone and video. */
export interface RemoteTerms {
  inPersonOnly?: boolean;
  /** A video visit: nobody goes on site. */
  remoteOnly?: boolean;
  /** In place of the vendor's quality penalty. */
  remotePenaltyPerMinute?: number;
  /** Ids of the vendors that may serve it. Without it, any. */
  vendors?: string[];
}

/** What a visit requires of an interpreter besides the language. Every listed credential is required. */
export interface Requirements {
  gender?: Gender;
  credential?: string | string[];
}

export interface DayPatient extends RemoteTerms {
  id: string;
  language: string;
  requires?: Requirements;
  /** Without it, `forecast.emergencyPlace` for an emergency, and else the place that is nearest to all others. */
  place?: string;
  /** Bookings with the same `teamId` are one session that needs several interpreters, who should start together. */
  teamId?: string;
}

/** With `at` and `minutes` one known session, without them the whole day. */
export interface DayInpatient extends DayPatient {
  at?: string;
  minutes?: number;
}

export interface DayOutpatient extends DayPatient {
  at: string;
  minutes?: Distribution | number;
}

/** A patient who comes unannounced. */
export interface DayEmergency extends DayPatient {
  /** Without it, `emergency`. */
  class?: PatientClass;
  at: string;
  minutes: number;
}

/** One rate for the day, or 24: one for each local hour. */
export type HourlyRate = number | number[];

export interface DayForecast {
  emergencyArrivalsPerHour: Record<string, HourlyRate>;
  outpatientMinutes: Distribution;
  emergencyMinutes: Distribution;
  /** Gamma uncertainty in each language's rate, as a coefficient of variation. */
  emergencyRateCv?: Record<string, number>;
  /** A gamma factor that all languages' emergency rates share. */
  busyDayCv?: number;
  emergencyMinutesByLanguage?: Record<string, Distribution>;
  outpatientMinutesByLanguage?: Record<string, Distribution>;
  noShowRate?: number;
  sameDayBookingsPerHour?: Record<string, HourlyRate>;
  emergencyPlace?: string;
  sameDayPlace?: string;
  emergencyTermsByLanguage?: Record<string, RemoteTerms & { requires?: Requirements }>;
}

export interface DayScenario {
  outpatientMinutes: Record<string, number>;
  emergencies: DayEmergency[];
}

export const VENDOR_MODES = ['phone', 'video'] as const;
export type VendorMode = (typeof VENDOR_MODES)[number];

/** Phone or video interpreting, for a patient whom nobody serves on site. */
export interface RemoteService {
  /** Without it, both. The phone serves no sign language. */
  mode?: VendorMode;
  pricePerMinute: number;
  /** What a remote minute is judged to lose against one in person, in dollars. */
  qualityPenaltyPerMinute?: number;
  /** Without it, every language. */
  languages?: string[];
}

export interface DayVendor extends RemoteService {
  id: string;
}

export interface ServiceTarget {
  /** From 0 to 1. */
  share: number;
  withinMinutes: number;
}

export interface DayFile {
  version: 1;
  date: string;
  horizon: { start: string; end: string; periodMinutes: number };
  waitCostPerHour: { outpatient: number; emergency: number; inpatient?: number };
  unservedFactor: number;
  interpreters: DayInterpreter[];
  inpatients: DayInpatient[];
  outpatients: DayOutpatient[];
  /** May be left out when `scenarios` are listed. */
  forecast?: DayForecast;
  scenarios?: DayScenario[];
  /** Hours from placing the order to the start of the horizon. */
  noticeHours?: number;
  remote?: RemoteService;
  /** Beside `remote`. A visit gets the cheapest that may serve it, quality penalty included. */
  vendors?: DayVendor[];
  serviceTargets?: Partial<Record<PatientClass, ServiceTarget>>;
  /** A patient who can have phone or video gets it rather than wait this long. */
  longestWaitMinutes?: Partial<Record<PatientClass, number>>;
  /** Nobody paid by the clock starts a session that is expected to end later than this after their hours. */
  maxOverrunMinutes?: number;
  /** Blocks begin and end on this grid, counted from midnight. Default 30. */
  blockStepMinutes?: number;
  /** One direction stands for both. A place to itself is the walk between its rooms. */
  travelMinutes?: Record<string, Record<string, number>>;
  /** The dollars that a change must gain before an announced assignment moves. */
  changeCost?: number;
}

export const DAY_LIMITS = {
  megabytes: 32,
  periods: 288,
  interpreters: 1000,
  bookings: 2000,
  languages: 300,
  places: 60,
  vendors: 50,
  expectedArrivals: 2000,
  scenarios: 2000,
  listedPatients: 250_000,
  sessionMinutes: 1440,
  dollars: 1_000_000,
} as const;
