import { MINUTE_MS } from '#time';
import type { CheckedLine } from './bill.types.js';

/** One interpreter cannot start two calls of equal length within this time. */
const SAME_INTERPRETER_TOLERANCE_MS = 2 * MINUTE_MS;

const isCompatible = (left: string | null, right: string | null) =>
  left === null || right === null || left.toLowerCase() === right.toLowerCase();

export function hasSameReference(left: CheckedLine, right: CheckedLine): boolean {
  return left.reference !== null && left.reference === right.reference;
}

/** Returns true if `line` and `original` describe the same work. Both have the same language and fee label. */
function isSameWork(line: CheckedLine, original: CheckedLine): boolean {
  const hasEqualLength = line.minutes === original.minutes;
  const hasEqualAmount = Math.abs(line.amount) === Math.abs(original.amount);
  if (line.fee !== null && !hasEqualAmount) return false;
  if (!isCompatible(line.interpreter, original.interpreter)) return false;
  if (hasSameReference(line, original)) return hasEqualLength || (line.start !== null && line.start === original.start);
  if (line.date !== original.date || !hasEqualLength) return false;
  if (!isCompatible(line.unit, original.unit) || !isCompatible(line.mode, original.mode)) return false;
  if (line.start === null || original.start === null)
    return hasEqualAmount && (line.reference === null || original.reference === null);
  const toleranceMs = line.interpreter !== null && original.interpreter !== null ? SAME_INTERPRETER_TOLERANCE_MS : 0;
  return Math.abs(Date.parse(line.start) - Date.parse(original.start)) <= toleranceMs;
}

export interface RepeatedLines {
  /** Maps each line that repeats an earlier one to that line. */
  originals: Map<CheckedLine, CheckedLine>;
  /** The credits, and the lines that a credit reverses in full. They are taken as stated. */
  credited: Set<CheckedLine>;
}

/** Finds repeats in `lines`, which are in billing order. A line that was reversed may be billed again. */
export function findRepeatedLines(lines: readonly CheckedLine[]): RepeatedLines {
  const originals = new Map<CheckedLine, CheckedLine>();
  const credited = new Set<CheckedLine>();
  const index = new Map<string, CheckedLine[]>();
  const getBuckets = ({ language, fee, date, minutes, reference }: CheckedLine) =>
    [[date, minutes], ...(reference === null ? [] : [[reference]])].map((key) =>
      index.getOrInsert(JSON.stringify([language, fee, ...key]), []),
    );
  for (const line of lines) {
    const buckets = getBuckets(line);
    const earlier = buckets.flat().filter((other) => !credited.has(other) && isSameWork(line, other));
    if (line.amount < 0) {
      const reversed = earlier.findLast(({ amount }) => amount === -line.amount);
      credited.add(line);
      if (reversed) originals.delete(reversed);
      if (reversed) credited.add(reversed);
      continue;
    }
    const original = earlier.find((other) => hasSameReference(line, other)) ?? earlier.at(0);
    if (original) originals.set(line, original);
    for (const bucket of buckets) bucket.push(line);
  }
  return { originals, credited };
}
