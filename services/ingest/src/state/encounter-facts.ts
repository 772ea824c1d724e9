import type { EncounterFacts, EncounterChange, FeedSettings } from '#clinical';
import { sanitizeText } from '../storage/sql-transaction.js';
import { toEarliestWinsTimestamp, writeRegisters, type LwwRegisters, type LwwTimestamp } from './lww-registers.js';
import type { EncounterRecord, PatientRecord, MessageContext, StoredEncounterFacts } from './state.types.js';
import { correctFutureTimestamps, correctWrongYear, demoteTestTimestamps, getMessageTime } from './clock-skew.js';

export interface EncounterUpdate {
  kind: EncounterChange['kind'];
  facts: EncounterFacts;
  patient: PatientRecord | null;
  /** Key of the identifier by which the message names the patient. */
  patientKey?: string;
  /** Zero-based index of the patient within the message. */
  position?: number;
  source: MessageContext;
  expiryHours: FeedSettings['expiryHours'];
}

/** Writes the update's facts to the encounter's last-writer-wins registers. */
export function writeEncounterFacts(encounter: EncounterRecord, update: EncounterUpdate): void {
  const { kind, facts, patient, patientKey } = update;
  const registers: LwwRegisters<StoredEncounterFacts> = (encounter[kind] ??= {});
  const owner = (kind === 'visit' && encounter.checkIn?.owner) || encounter.owner;
  demoteTestTimestamps(encounter, [registers, owner], update.source);
  correctFutureTimestamps(registers, update.source);
  correctFutureTimestamps(owner, update.source);
  const source = correctWrongYear(update.source, registers.lastHeardAt?.[0] ?? -Infinity);
  const [time, order] = source.stamp;
  if (facts.opens) encounter.openedBy ??= order;
  const timestamp: LwwTimestamp = [time, encounter.openedBy === order ? 0 : order];
  const { implied = {} } = facts;
  const start = facts.start === encounter.staleStart ? undefined : facts.start;
  const isEmergency = !facts.isPlan && (facts.class ?? implied.class) === 'emergency';
  const location = facts.location && sanitizeText(facts.location);
  const place = facts.place && sanitizeTextFields(facts.place);

  if (facts.isPlan) {
    const plannedClass = facts.class ?? implied.class;
    writeRegisters(
      registers,
      { plannedStatus: facts.status, plannedClass, plannedLocation: location, plannedPlace: place },
      timestamp,
    );
    // A pre-admission's start may be only its registration time, so it gets the lowest timestamp.
    writeRegisters(registers, { expectedStart: start ?? undefined }, [0, order]);
  } else {
    const emergencyStart = isEmergency ? (start ?? undefined) : facts.emergencyStart;
    const wasInpatient = facts.class === 'inpatient' || undefined;
    const { status, end } = facts;
    writeRegisters(
      registers,
      { class: facts.class, status, start, end, location, place, emergencyStart, wasInpatient },
      timestamp,
    );
    writeRegisters(
      registers,
      {
        impliedClass: implied.class,
        impliedStatus: implied.status,
        hasArrived: (kind === 'visit' && status === 'active') || undefined,
      },
      timestamp,
    );
  }
  const { expectedStart, minutes, virtual, interpreterFlag, language, mentionsInterpreter } = facts;
  const { leaveUntil, excluded, occurrences } = facts;
  writeRegisters(
    registers,
    { expectedStart, minutes, virtual, interpreterFlag, language, mentionsInterpreter },
    timestamp,
  );
  writeRegisters(
    registers,
    { leaveUntil, excluded, occurrences, impliedMinutes: implied.minutes, lastHeardAt: getMessageTime(source) },
    timestamp,
  );
  if (facts.listsAllPatients) writeRegisters(registers, { listsAllPatients: true }, timestamp);
  if (patient && registers.isUnlisted) writeRegisters(registers, { isUnlisted: false }, timestamp);
  if (facts.details) writeRegisters(registers, sanitizeTextFields(facts.details), timestamp);
  const firstEmergencyAt = isEmergency ? (implied.start ?? getMessageTime(source)) : undefined;
  writeRegisters(
    registers,
    { bookedAt: facts.bookedAt, impliedStart: implied.start, firstEmergencyAt },
    toEarliestWinsTimestamp(time),
  );
  writeRegisters(owner, { patientId: patient?.id, patientKey }, timestamp);

  encounter.expiryHours = update.expiryHours;
  if (kind === 'visit' || !encounter.visit) {
    const last = (encounter.lastMessages ??= {});
    if (order >= (last[source.format] ?? 0)) {
      Object.assign(last, { [source.format]: order }, source.format === 'hl7' && { pid: update.position || undefined });
    }
  }
}

export function sanitizeTextFields<Texts extends object>(texts: Texts): Texts {
  const stored = {} as Record<keyof Texts, unknown>;
  for (const name in texts) stored[name] = typeof texts[name] === 'string' ? sanitizeText(texts[name]) : texts[name];
  return stored as Texts;
}
