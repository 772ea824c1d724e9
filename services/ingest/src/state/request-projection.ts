import { type Instant, type InterpreterRequirement, resolveInterpreterRequirement } from '#clinical';
import { formatProvisionalLanguage, resolveLanguage } from '#languages';
import { DAY_MS, HOUR_MS } from '#time';
import { type EncounterView, getEncounterView } from './encounter-view.js';
import { getRegisterValues } from './lww-registers.js';
import { reviewOrder } from './order-review.js';
import type {
  EncounterRecord,
  PatientRecord,
  CoordinatorQuestion,
  InterpreterRequest,
  StoredPatientFacts,
} from './state.types.js';

export interface RequestProjection {
  request: InterpreterRequest;
  /** True if the request must be published even though it never has been. */
  matters: boolean;
  startsAt: Instant | null;
  /** When the request next changes if no message arrives. */
  expiresAt: Instant | null;
  question?: CoordinatorQuestion;
}

type Patient = Partial<StoredPatientFacts>;
type Lifecycle = Pick<EncounterView, 'status' | 'end'> & { expiresAt: Instant | null; expired?: boolean };

/** Messages extend an ED encounter's expiry if they arrive between `fromMs` and `toMs` after its start. */
const BOARDING = { fromMs: HOUR_MS, toMs: 7 * DAY_MS };

/** Derives the interpreter request from an encounter and its patient, as of `now`. */
export function projectRequest(
  encounter: EncounterRecord,
  patient: PatientRecord | undefined,
  now: Instant,
): RequestProjection {
  const stated = getEncounterView(encounter);
  const hasExpired =
    encounter.visit?.plannedStatus && stated.status === 'active' && computeExpiry(stated, encounter) <= now;
  const view = hasExpired ? getEncounterView(encounter, true) : stated;
  const facts = getRegisterValues(patient?.facts);
  const { entered, parent } = encounter;
  const { status, end, expiresAt, expired } = resolveLifecycle(encounter, view, patient, now);
  const { question, ...need } = reviewOrder(encounter, resolveRequirement(view, facts, !!patient?.disputed, !!entered));
  const { location, place } = usesParentLocation(encounter, view) && parent ? parent : view;
  const barred = [...new Set([...(facts.barredInterpreterIds ?? []), ...(entered?.barredInterpreterIds ?? [])])];
  const preferred = entered?.preferredInterpreterId ?? facts.preferredInterpreterId;
  // Unknown optional fields are omitted, so that adding a field does not change the stored fingerprints.
  const request: InterpreterRequest = {
    requestId: encounter.id,
    patientId: patient?.id ?? null,
    kind: view.kind,
    class: view.class,
    status,
    language: need.language,
    interpreter: need.interpreter,
    languageInReview: need.languageInReview,
    provisionalLanguage: need.language === null && need.languageInReview ? getProvisionalLanguage(facts) : undefined,
    start: toIso(view.start),
    end: toIso(end),
    expired: expired || undefined,
    minutes: view.minutes,
    bookedAt: toIso(view.bookedAt),
    emergencyArrivalAt: toIso(view.emergencyArrivalAt),
    location,
    enteredBy: entered?.by ?? null,
    confirmation: getConfirmation(encounter),
    gender: entered?.gender ?? null,
    credential: entered?.credential ?? null,
    inPersonOnly: entered?.inPersonOnly ?? false,
    unit: place?.unit,
    room: place?.room,
    bed: place?.bed,
    building: place?.building,
    facility: place?.facility,
    department: view.department,
    provider: view.provider,
    visitType: view.visitType,
    callBack: view.callBack,
    virtual: view.virtual || undefined,
    origin: entered ? (entered.origin ?? 'hand') : encounter.isOrder && 'order',
    parentRequestId: entered || parent?.class !== 'outpatient' ? parent?.id : undefined,
    preferredInterpreterId: preferred && !barred.includes(preferred) ? preferred : undefined,
    barredInterpreterIds: barred.length > 0 ? barred : undefined,
    interpretersNeeded: entered?.interpretersNeeded,
  };
  const isPublishable = need.interpreter !== 'not-needed' && !view.isUnconfirmed && !view.isHidden;
  const isOpen = isPublishable && (status === 'booked' || status === 'active');
  return { request, matters: isPublishable, startsAt: view.start, expiresAt, question: isOpen ? question : undefined };
}

function getConfirmation({ entered }: EncounterRecord): InterpreterRequest['confirmation'] {
  if (!entered?.confirmsSession || entered.status !== 'finished' || entered.endedAt === undefined) return undefined;
  return { by: entered.by, at: new Date(entered.endedAt).toISOString(), usedMode: entered.usedMode };
}

export function toIso(instant: Instant | null): string | null {
  return instant === null ? null : new Date(instant).toISOString();
}

/**
 * Coding and billing updates continue for weeks after a short encounter, so only inpatient and ED boarding encounters
 * are extended.
 */
export function computeExpiry(view: EncounterView, { expiryHours }: EncounterRecord): Instant {
  const start = view.start ?? view.lastHeardAt;
  if (view.kind === 'appointment' && view.class === 'inpatient') return start + expiryHours.outpatient * HOUR_MS;
  const activeMs = Math.max(0, view.lastHeardAt - start);
  const boarded = activeMs > BOARDING.fromMs ? Math.min(activeMs, BOARDING.toMs) : 0;
  return (
    start + { inpatient: activeMs, emergency: boarded, outpatient: 0 }[view.class] + expiryHours[view.class] * HOUR_MS
  );
}

function getProvisionalLanguage(facts: Patient): string | undefined {
  // An unresolved value is stored as `code^text`.
  const [code, text] = (resolveInterpreterRequirement(facts).spoken?.raw ?? '').split('^');
  return formatProvisionalLanguage(resolveLanguage([{ code, text }]).candidates);
}

function resolveRequirement(view: EncounterView, facts: Patient, isDisputed: boolean, isEntered: boolean) {
  const feedRequirement = resolveInterpreterRequirement(facts, view.interpreterFlag);
  const spoken = feedRequirement.spoken?.language;
  const { setLanguage } = facts;
  const hasLapsed = !!spoken && spoken !== 'en' && spoken !== setLanguage?.over;
  const manualLanguage = isEntered || hasLapsed ? undefined : setLanguage?.language;
  const language = manualLanguage ?? view.language ?? spoken ?? null;
  let interpreter: InterpreterRequirement = feedRequirement.interpreter;
  if (manualLanguage) interpreter = manualLanguage !== 'en' || view.interpreterFlag ? 'needed' : 'not-needed';
  const isMentionedInNote =
    !manualLanguage && interpreter !== 'needed' && (view.mentionsInterpreter || !!facts.mentionsInterpreter);
  const question: CoordinatorQuestion | undefined = isMentionedInNote
    ? 'note'
    : isDisputed && !manualLanguage && !isEntered
      ? 'merge'
      : undefined;
  return {
    // Deaf patients are often recorded as speaking English. Nobody can be booked for that, so it counts as unknown.
    language: language === 'en' && (interpreter === 'needed' || isMentionedInNote) ? null : language,
    interpreter: isMentionedInNote ? 'unknown' : interpreter,
    languageInReview: isMentionedInNote || (language === null && spoken === null),
    question,
  };
}

/** Applies implicit endings (expiry, death, admission, parent's discharge, leave) and returns the next expiry time. */
function resolveLifecycle(
  encounter: EncounterRecord,
  view: EncounterView,
  patient: PatientRecord | undefined,
  now: Instant,
): Lifecycle {
  const { status, start, end, leave } = view;
  if (view.isHidden) return { status: 'deleted', end, expiresAt: null };
  if (status !== 'active' && status !== 'booked') return { status, end, expiresAt: null };
  const diedAt = getRelevantDeathTime(encounter, view, patient);
  const admittedAt = patient?.facts.admittedAt?.[0] ?? -Infinity;
  const leftAt = getParentDischargeTime(encounter, admittedAt);
  if (status === 'booked' && isImplicitlyCancelled(encounter, view, diedAt, leftAt))
    return { status: 'cancelled', end, expiresAt: null };

  const expiry = Math.min(view.endsBy ?? Infinity, status === 'active' ? computeExpiry(view, encounter) : Infinity);
  const wasAdmitted = view.kind === 'visit' && view.class === 'emergency' && admittedAt > (start ?? Infinity);
  const endings = [
    wasAdmitted ? admittedAt : null,
    diedAt,
    (leftAt ?? -Infinity) > (start ?? Infinity) ? leftAt : null,
  ];
  const earlyEndAt = status === 'active' ? Math.min(...endings.map((ending) => ending ?? Infinity)) : Infinity;
  if (earlyEndAt < Infinity || expiry <= now) {
    const isInBuilding = view.kind === 'visit' && view.class !== 'outpatient' && view.endsBy === undefined && !leave;
    const expired = isInBuilding && earlyEndAt === Infinity;
    return { status: 'finished', end: Math.min(expiry, earlyEndAt), expiresAt: null, expired };
  }
  // A return from leave may go unreported, so the encounter resumes at the expected return time.
  if (leave && status === 'active' && (leave.until === null || leave.until > now)) {
    return { status: 'finished', end: leave.from, expiresAt: Math.min(expiry, leave.until ?? Infinity) };
  }
  return { status, end, expiresAt: expiry < Infinity ? expiry : null };
}

/** Someone who is booked or who arrives after the news of their death is taken to be alive. */
function getRelevantDeathTime(
  { entered }: EncounterRecord,
  view: EncounterView,
  patient?: PatientRecord,
): Instant | null {
  const [diedAt = null, reportedAt = 0] = patient?.facts.diedAt ?? [];
  const openedAt = entered?.at ?? (view.status === 'active' ? view.start : view.bookedAt);
  return diedAt !== null && (openedAt ?? 0) <= reportedAt
    ? Math.max(diedAt, view.status === 'active' ? (view.start ?? 0) : 0)
    : null;
}

/** Returns the discharge time of the parent encounter, or null if the child request outlives it. */
function getParentDischargeTime({ parent, entered }: EncounterRecord, admittedAt: Instant): Instant | null {
  if (parent?.dischargedAt == null) return null;
  // An ED visit also ends by an admission, and its orders are often for the follow-up.
  const continuesAfterDischarge =
    parent.class === 'emergency' && (!entered || admittedAt > parent.dischargedAt - DAY_MS);
  return continuesAfterDischarge ? null : parent.dischargedAt;
}

/** True if the appointment starts after the patient's death, or after their discharge from its parent encounter. */
function isImplicitlyCancelled(
  { entered }: EncounterRecord,
  { start, bookedAt }: EncounterView,
  diedAt: Instant | null,
  leftAt: Instant | null,
): boolean {
  if (diedAt !== null && (start ?? Infinity) >= diedAt) return true;
  if (leftAt === null || start === null || (entered?.at ?? bookedAt ?? 0) > leftAt) return false;
  // An order for days later is probably a follow-up. A manually entered request is always at the bedside.
  return start > leftAt && (!!entered || start < leftAt + DAY_MS);
}

/** A child request uses its parent's location, unless its own was set after the patient's last transfer. */
function usesParentLocation({ parent, entered, appointment }: EncounterRecord, view: EncounterView): boolean {
  if (!parent?.location) return false;
  return view.location === null || parent.movedAt > (entered?.at ?? appointment?.location?.[1] ?? 0);
}
