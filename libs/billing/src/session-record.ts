import type { PatientClass } from '#planning';
import type { SessionMode } from '#forecast';

export type SessionStatus = 'served' | 'unconfirmed' | 'waived' | 'unserved' | 'no-show' | 'cancelled';

/** What an amount rests on: an imported charge, agreed terms applied to confirmed work, or an assumption. */
export type CashBasis = 'billed' | 'owed' | 'estimated';

/** One ended visit, or one imported row that is no visit. Every report of sessions and their cost is a sum of these. */
export interface SessionRecord {
  id: string;
  source: 'dispatch' | 'log';
  requestId: string | null;
  /** 2 for the second interpreter of a session, who adds cost but no session. */
  seat: number;
  date: string;
  dueAt: Date;
  /** False if a log gave only the date. `dueAt` is then local midnight. */
  hasTime: boolean;
  class: PatientClass | null;
  language: string;
  location: string | null;
  unit: string | null;
  facility: string | null;
  status: SessionStatus;
  waiver: 'patient-declined' | 'bilingual-clinician' | null;
  confirmed: boolean;
  evidence: {
    kind: 'check-in' | 'check-out' | 'unit' | 'coordinator' | 'vendor-bill';
    by: string | null;
    at: string;
  }[];
  /** This and the following five are facts, and null unless evidence or a log states them. */
  mode: SessionMode | null;
  interpreterId: string | null;
  interpreterName: string | null;
  startedAt: Date | null;
  endedAt: Date | null;
  waitMinutes: number | null;
  /** Whole minutes of a served session. */
  minutes: number | null;
  vendorName: string | null;
  /** The mode and interpreter that the dispatcher arranged. */
  dispatchedMode: SessionMode | null;
  dispatchedInterpreterId: string | null;
  /** The import that lists the session, and its file name. */
  importId: string | null;
  logName: string | null;
  /** The session's own charge in dollars. Null if it has none, or a shift's pay covers it. */
  charge: number | null;
  chargeBasis: CashBasis | null;
  /** Planning penalties in dollars, which nobody is paid. */
  waitPenalty: number;
  remotePenalty: number;
}

export function isRemoteSession({
  mode,
  dispatchedMode,
  vendorName,
}: Pick<SessionRecord, 'mode' | 'dispatchedMode' | 'vendorName'>): boolean {
  const knownMode = mode ?? dispatchedMode;
  return knownMode ? knownMode !== 'in-person' : vendorName !== null;
}
