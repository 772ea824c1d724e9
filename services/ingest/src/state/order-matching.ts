import type { OrderNumbers } from '#clinical';
import { sanitizeText } from '../storage/sql-transaction.js';
import type { IdentifierHasher } from './identifier-hasher.js';
import type { EncounterRecord, StoredOrderNumbers } from './state.types.js';

const SIDES = ['placer', 'filler'] as const;

export function hashOrderNumbers(hasher: IdentifierHasher, numbers: OrderNumbers = {}): StoredOrderNumbers {
  const hashed: StoredOrderNumbers = {};
  for (const side of SIDES) {
    const number = numbers[side];
    if (!number) continue;
    hashed[side] = {
      key: hasher.hashIdentifier('appointment', number.identifier),
      ...(number.namespace && { namespace: sanitizeText(number.namespace) }),
      ...(number.universalId && { universalId: sanitizeText(number.universalId) }),
    };
  }
  return hashed;
}

export function mergeOrderNumbers(stored: StoredOrderNumbers = {}, stated: StoredOrderNumbers): StoredOrderNumbers {
  const merged = { ...stored };
  for (const side of SIDES) if (stated[side]) merged[side] = { ...stored[side], ...stated[side] };
  return merged;
}

/** True if `numbers` cannot name `order`: the filler numbers differ, or one number has two namespaces. */
export function hasConflictingNumbers(order: EncounterRecord, numbers: StoredOrderNumbers = {}): boolean {
  const { orderNumbers: stored, keys, schemes } = order;
  if (!stored) {
    // An order stored by release 1.1.0 has only its keys.
    const hasBothNumbers = schemes.includes('appointment hl7-order') && keys.length > 1;
    return hasBothNumbers && !!numbers.placer && !!numbers.filler && !keys.includes(numbers.filler.key);
  }
  const differ = (left?: string, right?: string) => !!left && !!right && left !== right;
  return (
    differ(stored.filler?.key, numbers.filler?.key) ||
    SIDES.some((side) => {
      const [left, right] = [stored[side], numbers[side]];
      if (!left || left.key !== right?.key) return false;
      if (left.universalId && right.universalId) return left.universalId !== right.universalId;
      return differ(left.namespace, right.namespace);
    })
  );
}

export function isOccurrenceOf(series: EncounterRecord, candidate: EncounterRecord): boolean {
  const { seriesKey, orderNumbers } = candidate;
  return !!seriesKey && series.keys.includes(seriesKey) && !hasConflictingNumbers(series, orderNumbers);
}
