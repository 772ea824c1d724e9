import type { FindingKind } from '#billing';
import { roundToCents } from '#format';
import { getLanguageName } from '#languages';
import { Random } from '#statistics';
import { writeCsv } from '#tabular';
import { addMinutes, toLocalDate, toLocalTime } from '#time';

export interface SyntheticCall {
  startedAt: Date;
  minutes: number;
  language: string;
  unit?: string | null;
}

export interface VendorBillOptions {
  seed: number;
  timeZone: string;
  /** The contract's dollars per minute, or a function of the call's start on the bill. */
  pricePerMinute: number | ((startedAt: Date) => number);
  /** The probability that a call gives rise to an error. */
  errorShare?: number;
  /** How far the vendor's clock is ahead, and the standard deviation of each call's own deviation. */
  skewMinutes?: number;
  jitterMinutes?: number;
  /** False omits the call and interpreter IDs, as some vendors do. */
  hasIds?: boolean;
}

export interface SyntheticBill {
  csv: string;
  errors: { row: number; kind: FindingKind }[];
}

const ERROR_KINDS: FindingKind[] = ['duplicate', 'rate', 'minutes', 'unmatched'];
const RATE_FACTORS = [1.1, 1.25, 1.5, 2, 3];
const FIRST_DATA_ROW = 2;

/** Bills `calls` in whole minutes, rounded up, and plants errors of the four kinds in equal shares. */
export function generateVendorBill(calls: readonly SyntheticCall[], options: VendorBillOptions): SyntheticBill {
  const {
    seed,
    timeZone,
    pricePerMinute,
    errorShare = 0.04,
    skewMinutes = 2,
    jitterMinutes = 1,
    hasIds = true,
  } = options;
  const random = new Random(seed, 'vendor-bill');
  let nextCallId = 700_001;
  const createLine = (call: SyntheticCall, kind: FindingKind | null, rateFactor = 1) => {
    const startedAt = addMinutes(call.startedAt, skewMinutes + jitterMinutes * random.normal());
    const minutes = Math.max(1, Math.ceil(call.minutes));
    const rate = rateFactor * (typeof pricePerMinute === 'number' ? pricePerMinute : pricePerMinute(startedAt));
    const ids = { callId: nextCallId++, interpreterId: 200_000 + random.int(5000) };
    return { ...call, ...ids, startedAt, minutes, amount: roundToCents(minutes * rate), kind };
  };
  const lines = calls.flatMap((call) => {
    const kind = random.next() < errorShare ? ERROR_KINDS[random.int(ERROR_KINDS.length)] : null;
    if (kind === 'rate') return [createLine(call, kind, RATE_FACTORS[random.int(RATE_FACTORS.length)])];
    if (kind === 'minutes') return [createLine({ ...call, minutes: call.minutes + 5 + random.int(26) }, kind)];
    const line = createLine(call, null);
    if (kind === 'duplicate') return [line, { ...line, kind, callId: random.int(2) ? line.callId : nextCallId++ }];
    if (kind === null) return [line];
    const { minutes } = calls[random.int(calls.length)];
    return [line, createLine({ ...call, minutes, startedAt: addMinutes(call.startedAt, random.int(241) - 120) }, kind)];
  });
  lines.sort((left, right) => left.startedAt.getTime() - right.startedAt.getTime());
  const header = ['Call Date', 'Call Time', 'Language', 'Department', 'Minutes', 'Charge'];
  const csv = writeCsv(
    hasIds ? [...header, 'Call ID', 'Interpreter ID'] : header,
    lines.map(({ startedAt, language, unit, minutes, amount, callId, interpreterId }) => [
      ...[toLocalDate(startedAt, timeZone), toLocalTime(startedAt, timeZone), getLanguageName(language), unit],
      ...[minutes, amount.toFixed(2), ...(hasIds ? [callId, interpreterId] : [])],
    ]),
  );
  return { csv, errors: lines.flatMap(({ kind }, index) => (kind ? { row: index + FIRST_DATA_ROW, kind } : [])) };
}
