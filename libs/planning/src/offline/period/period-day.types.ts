// The input of the period solver: periods 1..T and dollars. Interpreters are indexed within the problem's candidates.

export interface PeriodDay {
  /** T. */
  periods: number;
  interpreters: PeriodInterpreter[];
  demandClasses: { eligible: number[] }[];
  /** Visits that each keep one interpreter from the first period to the last. */
  wholeDay: PeriodVisit[];
}

export interface PeriodInterpreter {
  id: string;
  partTime: boolean;
  /** Owed once hired; 0 for a full-timer. */
  fixedCost: number;
  /** By period; entry 0 is false. */
  mayStart: boolean[];
  /** Periods of load that cost nothing more. May be fractional. */
  covered: number;
  /** Dollars for each period beyond `covered`. */
  rate: number;
  /** Load beyond `covered` is billed in multiples of this many periods; 0 for no rounding. */
  increment: number;
}

export interface PeriodVisit {
  demandClass: number;
  arrival: number;
  length: number;
  /** Starting in period t costs `waitCost × (t − arrival)`. */
  waitCost: number;
  /** The cost when nobody comes on site: the lesser of the unserved penalty and phone or video. */
  unservedCost: number;
}

export type PeriodScenario = PeriodVisit[];
