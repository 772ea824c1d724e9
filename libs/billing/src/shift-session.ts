import type { TimeInterval } from '#staffing';
import type { SessionStatus } from './session-record.js';

/** A coordinator's statement about a session. */
export interface SessionCorrection {
  at: string;
  by: string | null;
  note: string | null;
}

/** A completed in-person assignment. `date` is that of the shift, which may be the day before the session. */
export interface ShiftSession {
  date: string;
  interpreterId: string;
  status: SessionStatus;
  unit: string | null;
  facility: string | null;
  /** The assignment's times, which are an estimate unless `isTimed`. */
  interval: TimeInterval;
  /** True if evidence states both the start and the end. */
  isTimed: boolean;
  corrections: SessionCorrection[];
}

export function getShiftKey({ date, interpreterId }: { date: string; interpreterId: string }): string {
  return `${date}/${interpreterId}`;
}
