import type { Instant } from '#clinical';
import type { EncounterSet } from './encounter-set.js';
import { buildFactsView } from './encounter-view.js';
import { isCancelledOrDeleted } from './identifier-hasher.js';
import { writeRegisters } from './lww-registers.js';
import { isOccurrenceOf } from './order-matching.js';
import type { EncounterRecord } from './state.types.js';

const MAX_PARENT_DEPTH = 8;

type Order = EncounterRecord;

const getStart = ({ appointment }: Order) => buildFactsView('appointment', appointment).start ?? 0;
const isProposal = ({ appointment }: Order) => appointment?.orderQuestion?.[0] === 'proposal';

/**
 * Derives `inheritedStatus` for the orders of each patient who has a changed order. It is computed from the current
 * state, so it does not depend on the order of arrival, and a release undoes a hold.
 */
export function applyOrderRelations(records: EncounterSet): void {
  const getPatient = (order: Order) => records.getPatient(order);
  const orders = records.listAll().filter(({ isOrder }) => isOrder);
  for (const patientOrders of Map.groupBy(orders, getPatient).values()) {
    if (!patientOrders.some((order) => records.changed.has(order))) continue;
    const relations = new OrderRelations(patientOrders);
    for (const order of patientOrders) if (relations.inheritCode(order)) records.markChanged(order);
    const superseded = relations.findSuperseded();
    for (const order of patientOrders) {
      const status = superseded.has(order) ? 'deleted' : relations.isWithdrawn(order) ? 'cancelled' : undefined;
      if (status === order.inheritedStatus) continue;
      order.inheritedStatus = status;
      records.markChanged(order);
    }
  }
}

/** The series, parents and replacements among one patient's orders. */
class OrderRelations {
  /** The orders that are not occurrences. */
  private readonly placed: Order[];

  constructor(private readonly orders: Order[]) {
    this.placed = orders.filter(({ occurrence }) => !occurrence);
  }

  /** A child without a code of its own has its parent's. Returns true if `order` changed. */
  inheritCode({ appointment = {} }: Order): boolean {
    const parents = appointment.excluded ? [] : this.findByKeys(appointment.parentOrderKeys?.[0]);
    if (!parents.some((parent) => parent.appointment?.excluded?.[0] === false)) return false;
    writeRegisters(appointment, { excluded: false }, [0, 0]);
    return true;
  }

  /** A child supersedes its parent, or the parent's nearest occurrence. So does a shortened series its surplus. */
  findSuperseded(): Set<Order> {
    const superseded = new Set<Order>();
    for (const parent of this.placed) {
      const count = parent.appointment?.occurrences?.[0];
      const occurrences = this.orders.filter((candidate) => isOccurrenceOf(parent, candidate));
      for (const order of occurrences) if ((order.occurrence ?? 0) > (count ?? Infinity)) superseded.add(order);
      const children = this.placed.filter((child) => isEffective(child) && this.findParent(child) === parent);
      for (const start of children.map(getStart).sort((left, right) => left - right)) {
        const getDistance = (order: Order) => Math.abs(getStart(order) - start);
        const remaining = (count ? occurrences : [parent]).filter((order) => !superseded.has(order));
        const nearest = remaining.toSorted((left, right) => getDistance(left) - getDistance(right)).at(0);
        if (nearest) superseded.add(nearest);
      }
    }
    return superseded;
  }

  /** True if `order` was replaced, or if its series or parent was stopped before it was due. */
  isWithdrawn(order: Order): boolean {
    if (this.getReplacementTime(order) !== undefined) return true;
    const parent = this.findParent(order);
    if (!parent) return false;
    const start = order.appointment?.start?.[0] ?? Infinity;
    // An order that fell within a hold stays cancelled after the release.
    if (order.inheritedStatus === 'cancelled' && start < (parent.appointment?.lastHeardAt?.[0] ?? 0)) return true;
    const stoppedAt = this.getStopTime(parent, !!order.occurrence);
    return stoppedAt !== undefined && start >= stoppedAt && stoppedAt >= (order.appointment?.status?.[1] ?? 0);
  }

  /** A completed series has no more occurrences, but a completed parent may only have handed over to its children. */
  private getStopTime(order: Order, isSeries: boolean, depth = 0): Instant | undefined {
    const { status, isOnHold } = order.appointment ?? {};
    if (isProposal(order) && !isSeries) return undefined;
    if (status && (isCancelledOrDeleted(status[0]) || (isSeries && status[0] === 'finished'))) return status[1];
    if (isOnHold?.[0]) return isOnHold[1];
    const parent = depth < MAX_PARENT_DEPTH ? this.findParent(order) : undefined;
    return this.getReplacementTime(order) ?? (parent && this.getStopTime(parent, false, depth + 1));
  }

  /** Returns when `order` was replaced, or when the replacement that it is was refused. */
  private getReplacementTime(order: Order): Instant | undefined {
    const listReplaced = (replacement: Order) =>
      this.findByKeys(replacement.appointment?.replacedOrderKeys?.[0]).filter((replaced) => replaced !== replacement);
    const getRefusal = ({ appointment }: Order) =>
      appointment?.isReplacementRefused?.[0] ? appointment.isReplacementRefused[1] : undefined;
    const refusals = listReplaced(order).map(getRefusal);
    if (refusals.length > 0 && !refusals.includes(undefined)) return refusals[0];
    if (order.occurrence || getRefusal(order) !== undefined) return undefined;
    const replacement = this.placed.find((other) => isEffective(other) && listReplaced(other).includes(order));
    return replacement?.appointment?.replacedOrderKeys?.[1];
  }

  private findParent(order: Order): Order | undefined {
    if (order.occurrence) return this.placed.find((series) => isOccurrenceOf(series, order));
    return this.findByKeys(order.appointment?.parentOrderKeys?.[0]).find((parent) => parent !== order);
  }

  private findByKeys(keys: string[] = []): Order[] {
    return keys.length === 0 ? [] : this.placed.filter((order) => order.keys.some((key) => keys.includes(key)));
  }
}

/** Only a real order for an interpreter can supersede or replace another. */
function isEffective(order: Order): boolean {
  const { excluded, status } = order.appointment ?? {};
  return excluded?.[0] === false && status?.[0] !== 'deleted' && !isProposal(order);
}
