import type { SessionMode } from '#forecast';

export const FINDING_KINDS = ['duplicate', 'rate', 'minutes', 'unmatched'] as const;
export type FindingKind = (typeof FINDING_KINDS)[number];

/** One line of a vendor's or agency's bill. It is stored as JSON, and holds no free text that could name a patient. */
export interface BillLine {
  /** The row number that a spreadsheet shows. `sheet` is null unless the bill has several sheets. */
  row: number;
  sheet: string | null;
  /** The payee's call or job number, and the site's order reference. */
  reference: string | null;
  orderReference: string | null;
  /** The local date, and the ISO instant if the bill gives a time. */
  date: string;
  start: string | null;
  language: string | null;
  mode: SessionMode | null;
  unit: string | null;
  facility: string | null;
  /** A name, or the vendor's interpreter ID. */
  interpreter: string | null;
  minutes: number | null;
  /** From the line's own start and end times. */
  elapsedMinutes: number | null;
  /** Dollars per minute on a vendor's bill, and per hour on an agency's. */
  rate: number | null;
  /** Negative for a credit. */
  amount: number;
  /** The label of a charge that is not for interpreting time, such as `mileage`. */
  fee: string | null;
}

export interface LineFinding {
  kind: FindingKind;
  /** The dollars billed above the expected amount. Negative for an undercharge. */
  amount: number;
  /** A sentence that can be sent to the payee. */
  detail: string;
}

/** The result for one line. The amounts of `findings` sum to the line's amount less `expected`. */
export interface LineCheck {
  expected: number;
  findings: LineFinding[];
  isMatched: boolean;
  /** True for a call that counts as a session, and so not for a duplicate, a fee, a credit or a reversed line. */
  isCall: boolean;
  /** The interpreter of the matching order line. */
  interpreterId: string | null;
}

/** A line of the bill, or of an earlier bill of the same payee, which `billName` then names. */
export type CheckedLine = BillLine & { billName?: string };

export interface BillCheckInput {
  lines: readonly BillLine[];
  earlierLines: readonly CheckedLine[];
  /** The date of the site's first record in the bill's period. An earlier unmatched line keeps its contract price. */
  firstRecordDate: string | null;
}

/** Billed dollars that are the charge of no session: an agency's lines, and a vendor's duplicates, fees and credits. */
export interface BilledAmount {
  date: string;
  payee: 'agency' | 'vendor';
  payeeId: string;
  interpreterId: string | null;
  amount: number;
  /** The fees, credits and unmatched lines within `amount`. Each may be an adjustment that is already recorded. */
  extraAmounts: number[];
}
