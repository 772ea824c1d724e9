import type { FeedSettings } from '#clinical';
import { RecordSet } from './record-set.js';
import { mergeRegisters } from './lww-registers.js';
import type { EncounterRecord, PatientRecord } from './state.types.js';

const INHERITED_PROPERTIES = [
  'openedBy',
  'seriesKey',
  'occurrence',
  'groupKey',
  'namespace',
  'orderNumbers',
  'answer',
  'visitNumberKey',
  'accountKey',
  'bookedUnderKey',
  'sharesNumber',
  'formerKeys',
  'staleStart',
  'checkIn',
  'parent',
  'hasChildren',
] as const;

/** The loaded encounters, indexed by patient and series, with operations to join and split them. */
export class EncounterSet extends RecordSet<EncounterRecord> {
  /** Encounters by every patient id and series key that they have had, so readers must filter stale entries. */
  private readonly indexed = new Map<string, Set<EncounterRecord>>();

  constructor(
    private readonly patients: RecordSet<PatientRecord>,
    today: string,
  ) {
    super(today);
  }

  override load(encounters: EncounterRecord[], owners: [string, string][] = []): EncounterRecord[] {
    const added = super.load(encounters, owners);
    for (const encounter of added) this.addToIndex(encounter);
    return added;
  }

  add(expiryHours: FeedSettings['expiryHours'], id?: string): EncounterRecord {
    return this.create({ owner: {}, expiryHours, startsAt: null, expiresAt: null, version: 0 }, id);
  }

  addToIndex(encounter: EncounterRecord): void {
    for (const key of [encounter.owner.patientId?.[0], encounter.seriesKey]) {
      if (key) this.indexed.getOrInsertComputed(key, () => new Set()).add(encounter);
    }
  }

  getPatient(encounter: EncounterRecord): PatientRecord | undefined {
    return this.patients.get(encounter.owner.patientId?.[0]);
  }

  /** Returns the patient's encounters, except manually entered requests. */
  listByPatient(patient: PatientRecord | null | undefined): EncounterRecord[] {
    const current = this.patients.get(patient?.id);
    if (!current) return [];
    const found = this.patients.getAllIds(current).flatMap((id) => [...(this.indexed.get(id) ?? [])]);
    return [...new Set(found)].filter(
      (candidate) => !this.retired.has(candidate) && !candidate.entered && this.getPatient(candidate) === current,
    );
  }

  listBySeries(key: string): EncounterRecord[] {
    return [...(this.indexed.get(key) ?? [])].filter(
      (candidate) => !this.retired.has(candidate) && candidate.seriesKey === key,
    );
  }

  /** Joins two records and returns the survivor: preferably the published one, then the appointment. */
  join(left: EncounterRecord, right: EncounterRecord): EncounterRecord {
    if (left === right) return left;
    const getPriority = (candidate: EncounterRecord) =>
      (candidate.version > 0 ? 2 : 0) + (candidate.appointment ? 1 : 0);
    const [kept, dropped] = getPriority(right) > getPriority(left) ? [right, left] : [left, right];
    const [appointmentRecord, arrival] = [kept.appointment ? kept : dropped, kept.appointment ? dropped : kept];
    const isCheckIn = !!appointmentRecord.appointment && !arrival.appointment;
    if (isCheckIn && !appointmentRecord.visit)
      kept.checkIn = { keys: [...arrival.keys], owner: structuredClone(arrival.owner) };
    else if (isCheckIn && appointmentRecord.checkIn)
      kept.checkIn = { ...appointmentRecord.checkIn, keys: [...appointmentRecord.checkIn.keys, ...arrival.keys] };
    // The record keeps the appointment's owner, so that undoing a merge can return each side to its own patient.
    if (isCheckIn) kept.owner = { ...arrival.owner, ...appointmentRecord.owner };
    else mergeRegisters(kept.owner, dropped.owner);
    kept.lastMessages = { ...appointmentRecord.lastMessages, ...arrival.lastMessages };
    if (dropped.visit) mergeRegisters((kept.visit ??= {}), dropped.visit);
    if (dropped.appointment) mergeRegisters((kept.appointment ??= {}), dropped.appointment);
    for (const name of INHERITED_PROPERTIES) Object.assign(kept, { [name]: kept[name] ?? dropped[name] });
    this.addToIndex(kept);
    this.retire(dropped, kept);
    return kept;
  }

  /** Splits the check-in from an appointment and returns it as a separate record. Undefined if `checkIn` is not set. */
  detachCheckIn(appointmentRecord: EncounterRecord): EncounterRecord | undefined {
    const { checkIn, visit, openedBy, staleStart, lastMessages } = appointmentRecord;
    if (!checkIn) return undefined;
    const arrival = Object.assign(this.add(appointmentRecord.expiryHours), {
      visit,
      openedBy,
      staleStart,
      owner: checkIn.owner,
    });
    arrival.lastMessages = { ...lastMessages };
    const isEncounterScheme = (scheme: string) => scheme.startsWith('visit');
    this.transferKeys(appointmentRecord, arrival, {
      keys: checkIn.keys.filter((key) => appointmentRecord.keys.includes(key)),
      looseKeys: appointmentRecord.looseKeys.filter(([, scheme]) => isEncounterScheme(scheme)),
      schemes: appointmentRecord.schemes.filter(isEncounterScheme),
    });
    const schemes = appointmentRecord.schemes.filter((scheme) => !isEncounterScheme(scheme));
    Object.assign(appointmentRecord, { schemes, visit: undefined, checkIn: undefined, staleStart: undefined });
    if (arrival.owner.patientId && appointmentRecord.owner.patientId)
      arrival.owner.patientId[0] = appointmentRecord.owner.patientId[0];
    this.addToIndex(arrival);
    return arrival;
  }
}
