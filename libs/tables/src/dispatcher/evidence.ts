import type { EventData } from '#events';
import type { SessionMode, VendorSnapshot } from './assignment.entity.js';
import type { Shift } from './shift.entity.js';

export type EvidenceKind = EventData<'visit.ended'>['evidence'][number]['kind'];
export type ReportedOutcome = EventData<'visit.settle'>['outcome'];

/** Who interpreted. `interpreterId` is null for phone or video. */
export interface SessionProvider {
  mode: SessionMode;
  interpreterId: string | null;
  interpreterName: string | null;
  vendor: VendorSnapshot | null;
  /** The interpreter's credentials that were valid on the shift's date. Omitted for a call, and by 1.1.0. */
  credentials?: string[];
}

/** What the dispatcher arranged and expected. It is no record that a session took place. */
export interface SessionEstimate extends SessionProvider {
  start: string;
  /** Null while the visit is open. */
  end: string | null;
}

/** One statement about a session. A field that its source did not state is omitted. Instants are ISO strings. */
export interface Evidence {
  kind: EvidenceKind;
  /** Null for a check-in or check-out stored by 1.1.0 or earlier. */
  by: string | null;
  /** When the statement was made. */
  at: string;
  /** Defaults to `interpreted`. */
  outcome?: ReportedOutcome;
  provider?: SessionProvider;
  start?: string;
  end?: string;
  /** The length of a call, from a source that states no times. */
  minutes?: number;
  /** The coordinator's reason. */
  note?: string;
  /** The vendor's own ID for its interpreter. */
  vendorInterpreterId?: string;
  /** For `vendor-bill`: the import, its row, and the dollars billed. */
  importId?: string;
  callId?: string;
  charge?: number;
}

export interface SessionFacts {
  outcome: ReportedOutcome;
  provider: SessionProvider | null;
  start: Date | null;
  end: Date | null;
  /** The length that a source stated in place of times. */
  statedMinutes: number | null;
  vendorInterpreterId: string | null;
}

/** Returns what `evidence` establishes, or null if it is empty. Each fact comes from the best source that states it. */
export function getSessionFacts(evidence: readonly Evidence[]): SessionFacts | null {
  const filterByKind = (kind: EvidenceKind) => evidence.filter((entry) => entry.kind === kind);
  const sources = [
    ...filterByKind('coordinator').slice(-1),
    ...mergeCalls(filterByKind('vendor-bill')),
    ...filterByKind('check-out').reverse(),
    ...filterByKind('check-in'),
    ...filterByKind('unit').slice(-1),
  ];
  if (sources.length === 0) return null;
  const findStated = <Key extends keyof Evidence>(key: Key) => sources.find((source) => source[key])?.[key];
  const outcome = findStated('outcome') ?? 'interpreted';
  if (outcome === 'unserved' || outcome === 'no-show')
    return { outcome, provider: null, start: null, end: null, statedMinutes: null, vendorInterpreterId: null };
  const [start, end] = [findStated('start'), findStated('end')].map((instant) => (instant ? new Date(instant) : null));
  const provider = findStated('provider') ?? null;
  // A source that describes another provider than the established one says nothing about this call.
  const callSources = sources.filter((source) => isSameProvider(source.provider, provider));
  return {
    ...{ outcome, provider, start, end: start && end && end < start ? null : end },
    statedMinutes: callSources.find(({ minutes }) => minutes)?.minutes ?? null,
    vendorInterpreterId: callSources.find((source) => source.vendorInterpreterId)?.vendorInterpreterId ?? null,
  };
}

function isSameProvider(stated: SessionProvider | undefined, established: SessionProvider | null): boolean {
  if (!stated || stated.mode !== established?.mode) return false;
  return !stated.vendor || !established.vendor || stated.vendor.id === established.vendor.id;
}

/** A call that dropped and was redialed is one session, from the first start to the last end. */
function mergeCalls(calls: Evidence[]): Evidence[] {
  const starts = calls.flatMap(({ start }) => start ?? []).sort();
  const ends = calls.flatMap(({ end }) => end ?? []).sort();
  return calls.slice(0, 1).map((call) => ({ ...call, start: starts.at(0), end: ends.at(-1) }));
}

/** Returns the credentials valid on the shift's date. An unnamed slot has only those that its order required. */
export function getShiftCredentials({ duty, terms }: Pick<Shift, 'duty' | 'terms'>): string[] {
  return duty?.unnamed ? [] : (terms.credentials ?? []);
}
