import type { Instant } from '#clinical';
import { sanitizeText } from '../storage/sql-transaction.js';
import {
  isFormerSlotCancellation,
  warnIfRebooked,
  markUnlistedMembers,
  createGroup,
  isOtherAppointment,
  isSameByPlacer,
  findGroupMembers,
  rescheduleGroup,
  copyGroupSlot,
} from './appointment-matching.js';
import type { EncounterUpdate } from './encounter-facts.js';
import { EncounterSet } from './encounter-set.js';
import { EncounterWriter } from './encounter-writer.js';
import { isOtherResource } from './encounter-matcher.js';
import { isCancelled, buildFactsView, getEncounterView } from './encounter-view.js';
import { OrderResolver } from './order-resolver.js';
import type { PatientResolver } from './patient-resolver.js';
import {
  applyParentAppointmentStatus,
  applySeriesStatus,
  findOccurrences,
  routeToOccurrences,
} from './appointment-series.js';
import type { EncounterRecord } from './state.types.js';
import {
  getAnchorTime,
  isCancelledOrDeleted,
  type IdentityKeys,
  isKnownByPatientAlone,
  type IdentifierHasher,
} from './identifier-hasher.js';
import {
  isLeavingEmergency,
  findSoleOpenEncounter,
  partitionByPatient,
  getNewEncounterStart,
} from './encounter-lookup.js';
import { getMessageTime } from './clock-skew.js';

/** Matches each clinical change of one transaction to its encounter or appointment record. */
export class EncounterResolver {
  readonly records: EncounterSet;
  readonly writer: EncounterWriter;
  private readonly orders: OrderResolver;

  constructor(
    private readonly keys: IdentifierHasher,
    private readonly patients: PatientResolver,
    private readonly now: Instant,
    today: string,
  ) {
    this.records = new EncounterSet(patients.records, today);
    this.writer = new EncounterWriter(this.records, patients.merges);
    this.orders = new OrderResolver(keys, this.records, this.writer, now);
  }

  /** Returns the records that the update applied to. */
  apply(update: EncounterUpdate): EncounterRecord[] {
    const keys = this.keys.hashIdentity(update.kind, update.facts);
    if (update.facts.order) return [this.orders.apply(update, update.facts.order, keys)];
    const named = this.records.findByKeys(keys).filter((candidate) => !isOtherResource(keys, candidate));
    return update.kind === 'visit'
      ? [this.applyEncounter(update, keys, named)]
      : this.applyAppointment(update, keys, named);
  }

  private applyEncounter(input: EncounterUpdate, keys: IdentityKeys, numbered: EncounterRecord[]): EncounterRecord {
    const { facts, patient, source } = input;
    const { named, apart } = partitionByPatient(this.records, input, keys, numbered);
    const starts = named.map((earlier) => getNewEncounterStart(input, earlier));
    const superseded = named.filter((_, index) => starts[index] !== null);
    for (const earlier of superseded) this.records.releaseKeys(earlier, keys);
    const start = starts.find((candidate) => candidate !== null) ?? facts.start;
    const update = start === facts.start ? input : { ...input, facts: { ...facts, start } };
    const matches = named.filter((candidate) => !superseded.includes(candidate));

    const open =
      isKnownByPatientAlone(facts) && !facts.opens ? findSoleOpenEncounter(this.records, update, this.now) : undefined;
    const survivor = facts.absorbs && matches.length > 1 ? { ...matches[0].visit } : undefined;
    const found =
      open ??
      matches.reduce<EncounterRecord | undefined>((joined, next) => this.records.join(joined ?? next, next), undefined);
    if (found?.visit && survivor) Object.assign(found.visit, { end: undefined }, survivor);
    if (found && isLeavingEmergency(update, found)) return found;
    const owner = found && this.records.getPatient(found);
    if (owner && patient && owner !== this.patients.records.get(patient.id) && !facts.identifiers.at(1)) {
      source.warn('The visit was known under another patient, and is now taken to be the latest one named');
    }
    const previousLocation = found?.visit?.location?.[0];
    const target = found ?? this.records.add(update.expiryHours);
    if (update !== input) target.staleStart = facts.start ?? undefined;
    if (!found && apart.length > 0) source.warn('Another patient has a visit under this number; both were kept');
    for (const candidate of apart.length > 0 ? [target, ...apart] : []) {
      candidate.sharesNumber = true;
      this.records.markChanged(candidate);
    }
    const encounter = this.writer.write(target, update, open ? null : keys, [...superseded, ...apart]);

    if (!found && facts.class === 'emergency' && !facts.status && getAnchorTime(facts) === null) {
      source.warn('An update is the only news of this ED visit and gives no time; it was taken to have begun now');
    }
    if (
      facts.status === 'cancelled' &&
      !facts.isPlan &&
      encounter.visit?.plannedStatus &&
      !encounter.visit.hasArrived
    ) {
      source.warn('It undoes an arrival that is not known, so it was taken to cancel the pre-admission');
    }
    const isMoved = !!facts.location && facts.location !== previousLocation && facts.leaveUntil === undefined;
    if (isMoved && !facts.status && encounter.visit?.leaveUntil?.[0]) {
      source.warn('It moves a patient who is on leave; the stay resumes only with their return');
    }
    const current = this.patients.records.get(patient?.id);
    if (current && buildFactsView('visit', encounter.visit).class === 'inpatient' && !facts.isPlan && !facts.excluded) {
      const isAdmission = facts.class === 'inpatient' && facts.status === 'active';
      // A cancelled admission leaves the patient in the ED.
      const admittedAt = isAdmission ? getMessageTime(source) : isCancelledOrDeleted(facts.status) ? 0 : undefined;
      if (admittedAt !== undefined) this.patients.writeFacts(current, update.patientKey, { admittedAt }, source.stamp);
    }
    return encounter;
  }

  private applyAppointment(update: EncounterUpdate, keys: IdentityKeys, named: EncounterRecord[]): EncounterRecord[] {
    const { records } = this;
    const { facts, patient, source } = update;
    const [key] = keys.keys;
    const members = findGroupMembers(records, key, named);
    const isSamePatient = (candidate: EncounterRecord) =>
      !isOtherAppointment(candidate, facts) && (!patient || (records.getPatient(candidate) ?? patient) === patient);
    const [patientRecords, otherRecords] = [
      members.filter(isSamePatient),
      members.filter((candidate) => !isSamePatient(candidate)),
    ];
    if (!patient && patientRecords.some(({ groupKey }) => groupKey))
      return patientRecords.map((candidate) => this.writeAppointment(candidate, update, keys));

    const found = patientRecords.reduce<EncounterRecord | undefined>(
      (joined, next) => records.join(joined ?? next, next),
      undefined,
    );
    const target = found ?? this.findByPlacerId(update, key) ?? records.add(update.expiryHours);
    if (found) warnIfRebooked(found, update);
    if (isFormerSlotCancellation(target, key, update)) return [target];
    if (facts.moved && found)
      rescheduleGroup(
        records,
        found,
        otherRecords.filter((candidate) => candidate.namespace === found.namespace),
        update,
      );
    if (!found && otherRecords.length > 0 && facts.start === undefined) copyGroupSlot(target, otherRecords[0]);
    const encounter = this.writeAppointment(target, update, keys);
    if (otherRecords.length === 0) return [encounter];

    createGroup(records, key, [encounter, ...otherRecords]);
    const isUntouched = ({ lastMessages }: EncounterRecord) => lastMessages?.[source.format] !== source.stamp[1];
    // The patient list is complete only once its last patient has been applied.
    const mayBeWhole = facts.listsAllPatients !== false;
    if (mayBeWhole && markUnlistedMembers(records, [encounter, ...otherRecords]) && source.format === 'hl7') {
      source.warn("A list of the appointment's patients leaves some out; their bookings were cancelled");
    } else if (
      facts.listsAllPatients === undefined &&
      !facts.occurrence &&
      (!found || facts.status !== 'booked') &&
      otherRecords.every(isUntouched) &&
      source.hasSinglePatient
    ) {
      source.warn('Other patients are booked under this appointment id; their bookings were kept');
    }
    return [encounter];
  }

  private findByPlacerId(update: EncounterUpdate, key: string): EncounterRecord | undefined {
    const { facts, patient, expiryHours } = update;
    const existing = facts.placerId
      ? this.records.findByKey(this.keys.hashLooseId('appointment', facts.placerId))
      : undefined;
    if (!existing?.schemes.includes(`appointment ${facts.scheme}`) || this.records.getPatient(existing) !== patient)
      return undefined;
    if (isSameByPlacer(existing, key, update)) return existing;
    const isShared = existing.sharesPlacer || !isCancelled(getEncounterView(existing));
    return Object.assign(this.records.add(expiryHours), isShared && { sharesPlacer: true });
  }

  private writeAppointment(target: EncounterRecord, update: EncounterUpdate, keys: IdentityKeys): EncounterRecord {
    const { records } = this;
    const { facts, patient } = update;
    const [key] = keys.keys;
    const occurrences = findOccurrences(records, target, key);
    const isSeries = !!target.appointment?.occurrences && !facts.occurrences && occurrences.length > 0;
    if (isSeries && routeToOccurrences(records, occurrences, update)) return target;

    if (facts.series) target.seriesKey = this.keys.hashIdentifier('appointment', facts.series);
    if (facts.bookedUnder) target.bookedUnderKey = this.keys.hashIdentifier('appointment', facts.bookedUnder);
    if (facts.occurrence) target.occurrence = facts.occurrence;
    if (facts.visitNumber) target.visitNumberKey = this.keys.hashLooseId('visit', facts.visitNumber);
    if (facts.account) target.accountKey = this.keys.hashAccount(facts.account);
    if (facts.namespace) target.namespace ??= sanitizeText(facts.namespace);
    if (facts.moved) target.wasMoved = true;
    const encounter = this.writer.write(target, update, keys);

    for (const occurrence of findOccurrences(records, encounter, key))
      applySeriesStatus(records, encounter, occurrence);
    const { seriesKey } = encounter;
    const seriesRecord = facts.series && seriesKey ? records.findByKey(seriesKey) : undefined;
    for (const series of seriesRecord && seriesKey ? findGroupMembers(records, seriesKey, [seriesRecord]) : []) {
      if ((records.getPatient(series) ?? patient) === patient) applySeriesStatus(records, series, encounter);
    }
    applyParentAppointmentStatus(records, encounter, update);
    return encounter;
  }
}
