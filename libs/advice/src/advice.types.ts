import type { PastSession } from '#forecast';
import type { TaskRunner } from '#planning';
import type { Agency, Interpreter, Site, WeeklyHours } from '#reference';

/** Plain data, so that it can go to a worker thread. */
export interface AdviceInput {
  site: Site;
  /** False when the site's hours were not given, and are to be taken from the log and the roster. */
  hasHours: boolean;
  /** Settings that a file states. One that is not listed and has its default value counts as assumed. */
  givenSettings?: string[];
  roster: Interpreter[];
  /** Ids of agency and per-diem interpreters whose rate the roster file omits. */
  assumedRateIds?: string[];
  agencies: Agency[];
  sessions: PastSession[];
  /** Cancelled sessions. Only their charges are used. */
  cancelled: PastSession[];
  /** If false, every session has class `emergency`, and its unit decides whether it was booked ahead. */
  hasClasses: boolean;
  isCallLog: boolean;
  /** What an hour of a new employee costs. */
  staffPerHour?: number;
  /** What was assumed in reading the files. */
  notes: string[];
}

export interface AdviceOptions {
  seed?: number;
  /** Scales how many days are replayed and positions tried. Default 1. */
  effort?: number;
  /** Runs the plans and simulations. The advice does not depend on it. Default: the caller's thread. */
  runner?: TaskRunner;
  onProgress?: (progress: AdviceProgress) => void;
}

export interface AdviceProgress {
  stage: string;
  done: number;
  total: number;
}

export const STRATEGIES = ['dragoman', 'meanDay', 'remoteOnly'] as const;
export type Strategy = (typeof STRATEGIES)[number];

/** Dollars a year, with a 90% interval. */
export interface AnnualEstimate {
  value: number;
  interval90: [low: number, high: number];
}

export interface ServiceMetrics {
  /** To agencies, per-diems and vendors, and overtime. Staff wages are the same whatever is done, and are left out. */
  paid: number;
  meanWaitMinutes: number;
  /** From 0 to 1. */
  inPersonShare: number;
  unservedShare: number;
}

export interface StrategyResult extends ServiceMetrics {
  interval90: AnnualEstimate['interval90'];
  paidParts: { hires: number; vendors: number; overtime: number };
  /** Waiting and remote-quality penalties in dollars. They are not paid to anyone. */
  priced: number;
}

/** Exact counts of the log's rows, without cancellations and no-shows. */
export interface LogTotals {
  sessions: number;
  sessionsWithMode: number;
  inPersonSessions: number;
  chargedSessions: number;
  /** Dollars. */
  charges: number;
}

export interface StrategyBreakdown extends Record<Strategy, ServiceMetrics> {
  /** Includes the days that only train the forecaster. Null in advice from release 1.1.0. */
  log: LogTotals | null;
  /** Counted in the log, not in the sample. */
  sessions: number;
  /** False if the sample has none of these sessions, so that the strategies' figures are unknown. */
  isReplayed: boolean;
  /** Null if no row has a charge. */
  reallyPaid: number | null;
  /** What Dragoman pays for the sessions that have a charge. */
  paidForCharged: number | null;
}

/** Annual dollars for only those sessions that have a charge in the log. */
export interface ChargeComparison {
  logged: number;
  replayedWithoutOrder: number;
  replayedWithOrder: number;
  /** `logged` minus `replayedWithoutOrder`. It results from the replay's assumptions, not from any order. */
  assumedOfStaff: AnnualEstimate;
}

export type SavingKey = 'eveningOrder' | 'assumedOfStaff' | 'positions' | 'shiftChanges';

export interface VariedInput {
  id: string;
  name: string;
  assumed: string;
  /** How the user can supply the input. */
  remedy: string;
  /** Annual cash savings with the input at `value`. */
  variations: { value: string; savings: Record<SavingKey, number | null> }[];
}

/** Spans a saving's 90% interval and its value under every variation. */
export interface SavingRange {
  low: number;
  high: number;
  /** The id of the input that moves the saving most, if any moves it beyond its interval. */
  largestInput: string | null;
  /** The id of the largest such input that changes the saving's sign. */
  decidingInput: string | null;
}

export interface Sensitivity {
  replayedDays: number;
  inputs: VariedInput[];
  ranges: Record<SavingKey, SavingRange | null>;
}

/** Hours in which no staff interpreter of `language` would remain on shift. */
export interface LostCover {
  language: string;
  /** In the notation of a roster file. */
  hours: string;
  isNight: boolean;
}

export interface ProposedPosition {
  language: string;
  weeklyHours: WeeklyHours;
  /** `weeklyHours` in the notation of a roster file. */
  shift: string;
  hoursAWeek: number;
  yearlyWages: number;
  /** Net of wages, measured on the holdout days. Includes waiting and remote-quality penalties. */
  yearlySaving: number;
  interval90: AnnualEstimate['interval90'];
  /** `yearlySaving` without the penalties. */
  yearlyMoneySaving: number;
  moneyInterval90: AnnualEstimate['interval90'];
  /** Sessions a year that would be in person instead of remote or unserved. */
  moreInPerson: number;
}

export interface ShiftChange {
  interpreterId: string;
  name: string;
  languages: string[];
  presentShift: string;
  shift: string;
  weeklyHours: WeeklyHours;
  yearlySaving: number;
  interval90: AnnualEstimate['interval90'];
  lostCover: LostCover[];
}

export interface Advice {
  /** One for each person to employ, the largest saving first. The savings add up. */
  positions: ProposedPosition[];
  /** The combined saving of `positions`. */
  positionsSaving: (AnnualEstimate & { money: AnnualEstimate }) | null;
  /** Positions that saved money on the training days but not on the holdout days. */
  unconfirmed: ProposedPosition[];
  /** Each is compared with the current roster, without the new positions. */
  shiftChanges: ShiftChange[];
  /** False when the log is too short to split into training and holdout days. */
  judgesStaff: boolean;
  /** The log lacks the staff's own sessions. */
  isCallLog: boolean;
  staffPerHour: number;
  period: { from: string; to: string; days: number; replayedDays: number; sessions: number };
  /** The whole log. Null in advice from release 1.1.0, as is `sensitivity`. */
  log: (LogTotals & { from: string; to: string }) | null;
  sensitivity: Sensitivity | null;
  /** Amounts are annual. */
  replay: Record<Strategy, StrategyResult>;
  /** The log's charges, scaled to a year. */
  reallyPaid: AnnualEstimate | null;
  charges: ChargeComparison | null;
  /** Null unless most rows of the log have a mode. */
  reallyInPersonShare: number | null;
  /** False when the roster and the rate cards offer nobody. */
  canBook: boolean;
  /** Baseline cost minus Dragoman's. The `WithPriced` keys include waiting and remote-quality penalties. */
  savings: Record<'remoteOnly' | 'remoteOnlyWithPriced' | 'meanDay' | 'meanDayWithPriced', AnnualEstimate> & {
    /** For only those sessions that have a charge. It includes `charges.assumedOfStaff`. */
    reallyPaid: AnnualEstimate | null;
  };
  /** Totals over each month's days in the log. */
  byMonth: (StrategyBreakdown & { month: string; days: number })[];
  /** Annual totals, busiest language first. `paidByHour` is Dragoman's spending per local hour. */
  byLanguage: (StrategyBreakdown & { language: string; paidByHour: number[] })[];
  assumptions: string[];
  /** What the reader must know before trusting the figures. */
  cautions: string[];
  warnings: string[];
}
