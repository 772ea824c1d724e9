import type { Identifier, Instant, OrderFacts } from '#clinical';
import { warnIfRebooked } from './appointment-matching.js';
import { routeToOccurrences } from './appointment-series.js';
import type { EncounterUpdate } from './encounter-facts.js';
import { findBySharedNumber, findOpenEncounters } from './encounter-lookup.js';
import { isOtherResource } from './encounter-matcher.js';
import type { EncounterSet } from './encounter-set.js';
import { getEncounterView } from './encounter-view.js';
import type { EncounterWriter } from './encounter-writer.js';
import type { IdentifierHasher, IdentityKeys } from './identifier-hasher.js';
import { writeRegisters } from './lww-registers.js';
import { hasConflictingNumbers, hashOrderNumbers, isOccurrenceOf, mergeOrderNumbers } from './order-matching.js';
import { linkToParent } from './parent-encounters.js';
import type { EncounterRecord, StoredOrderNumbers } from './state.types.js';

/** Matches each order for an interpreter to its record. `applyOrderRelations` later propagates it to related orders. */
export class OrderResolver {
  /** The series of the occurrences that follow it in the same message. */
  private lastSeries?: EncounterRecord;

  constructor(
    private readonly hasher: IdentifierHasher,
    private readonly records: EncounterSet,
    private readonly writer: EncounterWriter,
    private readonly now: Instant,
  ) {}

  apply(update: EncounterUpdate, order: OrderFacts, keys: IdentityKeys): EncounterRecord {
    const { records } = this;
    const { facts } = update;
    const numbers = hashOrderNumbers(this.hasher, order.numbers);
    const found = facts.series
      ? this.findOccurrences(this.lastSeries).find(({ occurrence }) => occurrence === facts.occurrence)
      : this.findOrder(update, keys, numbers);
    const target = found ?? records.add(update.expiryHours);
    if (found && !facts.series) warnIfRebooked(found, update);
    if (facts.series) {
      target.seriesKey ??= this.hasher.hashIdentifier('appointment', facts.series);
      target.occurrence = facts.occurrence;
    }
    // Release 1.1.0 stored a hold as a cancellation.
    const releasesOldHold = !!found && !found.orderNumbers && order.isOnHold === false && !facts.series;
    target.isOrder = true;
    target.orderNumbers = mergeOrderNumbers(target.orderNumbers, numbers);
    if (facts.occurrences === undefined && this.routeToOccurrences(target, update)) return target;

    const status = facts.status ?? (releasesOldHold ? 'booked' : undefined);
    const encounter = this.write(target, { ...update, facts: { ...facts, status } }, order, keys);
    if (facts.occurrences) this.lastSeries = encounter;
    const parent = encounter.parent ? undefined : this.resolveEncounter(update);
    if (parent) linkToParent(records, parent, encounter);
    return encounter;
  }

  private findOrder(update: EncounterUpdate, keys: IdentityKeys, numbers: StoredOrderNumbers) {
    const { records } = this;
    const { facts, patient, source } = update;
    // A key resolves to only one record, so a number that several orders share is also searched for by patient.
    const countSharedKeys = (candidate: EncounterRecord) =>
      keys.keys.filter((key) => candidate.keys.includes(key)).length;
    const candidates = [...new Set([...records.findByKeys(keys), ...records.listByPatient(patient)])]
      .filter((candidate) => countSharedKeys(candidate) > 0 && !isOtherResource(keys, candidate))
      .filter((candidate) => !hasConflictingNumbers(candidate, numbers))
      .sort((left, right) => countSharedKeys(right) - countSharedKeys(left));
    const patientOrders = candidates.filter(
      (candidate) => !patient || (records.getPatient(candidate) ?? patient) === patient,
    );
    if (patientOrders.length === 0 && candidates.length > 0) {
      const placerKey = candidates[0].orderNumbers?.placer?.key;
      const isOtherOrder = !!facts.opens || (!!placerKey && (numbers.placer?.key ?? placerKey) !== placerKey);
      if (!isOtherOrder) return candidates[0];
      source.warn('Another patient has an order under this number; both were kept');
    }
    const [best, ...others] = patientOrders;
    return others.reduce<EncounterRecord | undefined>((joined, next) => {
      if (joined && !hasConflictingNumbers(joined, next.orderNumbers)) return records.join(joined, next);
      source.warn("Several of the patient's orders have this number; the message was applied to the best match");
      return joined;
    }, best);
  }

  private findOccurrences(series: EncounterRecord | undefined): EncounterRecord[] {
    if (!series) return [];
    const patient = this.records.getPatient(series);
    return series.keys
      .flatMap((key) => this.records.listBySeries(key))
      .filter((candidate) => isOccurrenceOf(series, candidate) && this.records.getPatient(candidate) === patient);
  }

  /** Applies a message without a repeat pattern to the occurrences. Returns true if it does not concern the series. */
  private routeToOccurrences(series: EncounterRecord, update: EncounterUpdate): boolean {
    const occurrences = series.appointment?.occurrences?.[0] ? this.findOccurrences(series) : [];
    const { facts, source } = update;
    if (occurrences.length === 0 || source.format === 'fhir') return false;
    if ((facts.status ?? 'booked') !== 'booked') return routeToOccurrences(this.records, occurrences, update);
    routeToOccurrences(this.records, occurrences, { ...update, facts: { ...facts, start: undefined } });
    return false;
  }

  private write(target: EncounterRecord, update: EncounterUpdate, order: OrderFacts, keys: IdentityKeys) {
    const { facts, source } = update;
    const { start, minutes, occurrences } = facts;
    const omitted = order.isStatusUpdate && { start: undefined, minutes: undefined, occurrences: undefined };
    const encounter = this.writer.write(target, { ...update, facts: { ...facts, ...omitted } }, keys);
    const registers = (encounter.appointment ??= {});
    const [time, journalId] = source.stamp;
    const timestamp: typeof source.stamp = [time, encounter.openedBy === journalId ? 0 : journalId];
    // The timing in a status update gets the lowest timestamp, so it counts only if no other message has one.
    const timingTimestamp: typeof source.stamp = order.isStatusUpdate ? [0, journalId] : timestamp;
    if (order.isStatusUpdate) writeRegisters(registers, { start, minutes, occurrences }, timingTimestamp);
    writeRegisters(registers, { orderQuestion: order.question, notedLanguage: order.notedLanguage }, timingTimestamp);
    if (order.isStatusUpdate && start != null && start !== registers.start?.[0] && facts.status === undefined)
      source.warn('A status update gives another start, which was not applied');
    if (facts.series) return encounter;

    const hashAll = (identifiers?: Identifier[]) =>
      identifiers?.map((identifier) => this.hasher.hashIdentifier('appointment', identifier));
    const { isOnHold, isReplacementRefused, parents, replaces } = order;
    writeRegisters(
      registers,
      { isOnHold, isReplacementRefused, parentOrderKeys: hashAll(parents), replacedOrderKeys: hashAll(replaces) },
      timestamp,
    );
    return encounter;
  }

  /** Returns the order's parent encounter. An unknown one gets an empty record, which its first message will match. */
  private resolveEncounter({ facts, patient, expiryHours }: EncounterUpdate): EncounterRecord | undefined {
    if (!facts.order?.visit) {
      const openEncounters = findOpenEncounters(this.records, patient, this.now).filter(
        (candidate) => getEncounterView(candidate).class !== 'outpatient',
      );
      return openEncounters.length === 1 ? openEncounters[0] : undefined;
    }
    const keys = this.hasher.hashIdentity('visit', facts.order.visit);
    const matches = [...findBySharedNumber(this.records, patient, keys.keys[0]), ...this.records.findByKeys(keys)];
    const visit = matches.at(0) ?? this.records.add(expiryHours);
    if (visit.keys.length === 0) this.records.assignKeys(visit, keys);
    return visit;
  }
}
