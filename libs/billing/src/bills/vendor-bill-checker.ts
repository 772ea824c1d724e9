import { UNKNOWN_LANGUAGE } from '#forecast';
import { formatDollars } from '#format';
import { addMinutes, getMinutesBetween } from '#time';
import { type MatchableSession, matchCalls, START_TOLERANCE_MINUTES } from '../call-matcher.js';
import type { BillCheckInput, BillLine, CheckedLine, LineCheck, LineFinding } from './bill.types.js';
import { estimateClockOffset } from './clock-offset.js';
import { findRepeatedLines, hasSameReference } from './duplicate-lines.js';
import {
  AMOUNT_TOLERANCE,
  createDuplicateCheck,
  createFinding,
  createLineCheck,
  createUnmatchedFinding,
  formatQuantity,
} from './line-checks.js';

/** A vendor rounds up to the minute, and the site's record may be short by another. */
const MINUTES_TOLERANCE = 2;
const COARSE_STEP_MINUTES = 5;
const MIN_COARSE_RECORD_COUNT = 10;
const MIN_COARSE_RECORD_SHARE = 0.9;

export interface VendorBillInput extends BillCheckInput {
  /** The site's own records. They must not derive from a bill. */
  sessions: readonly MatchableSession[];
  /** Returns the contract's dollars per minute. */
  getRate: (line: BillLine) => number;
}

/** Widens the tolerance by half a step if the site's records are rounded to five minutes. */
function getMinutesTolerance(sessions: readonly MatchableSession[]): number {
  const lengths = sessions.flatMap(({ minutes }) => minutes ?? []);
  const coarseCount = lengths.filter((minutes) => minutes % COARSE_STEP_MINUTES === 0).length;
  const isCoarse = coarseCount >= Math.max(MIN_COARSE_RECORD_COUNT, MIN_COARSE_RECORD_SHARE * lengths.length);
  return MINUTES_TOLERANCE + (isCoarse ? COARSE_STEP_MINUTES / 2 : 0);
}

/** Accepts the price of the exact length, of the length rounded to a whole minute either way, and a free call. */
function checkRate({ amount, minutes, rate: statedRate }: BillLine, rate: number): LineFinding[] {
  if (minutes === null || amount === 0) return [];
  const isInRange =
    Math.floor(minutes) * rate - AMOUNT_TOLERANCE <= amount && amount <= Math.ceil(minutes) * rate + AMOUNT_TOLERANCE;
  if (isInRange) return [];
  const billedRate = minutes > 0 ? amount / minutes : statedRate;
  const billed = billedRate === null ? 'for no minutes' : `at ${formatDollars(billedRate)} a minute`;
  const detail = `Billed ${billed}. The contract rate is ${formatDollars(rate)}.`;
  return [createFinding('rate', amount - minutes * rate, detail)];
}

/** `payable` is the line's amount at the contract rate. */
function checkMinutes(line: BillLine, recorded: number | null, tolerance: number, payable: number): LineFinding[] {
  const { minutes, elapsedMinutes } = line;
  if (minutes === null || payable === 0) return [];
  const createExcessFinding = (supported: number, source: string) => {
    const detail = `Billed for ${formatQuantity(minutes)} minutes. ${source} ${Math.ceil(supported)}.`;
    return [createFinding('minutes', payable * (1 - Math.ceil(supported) / minutes), detail)];
  };
  if (recorded !== null && minutes > recorded + tolerance) return createExcessFinding(recorded, 'Our record shows');
  return elapsedMinutes !== null && minutes > elapsedMinutes + MINUTES_TOLERANCE
    ? createExcessFinding(elapsedMinutes, 'The line’s own start and end give')
    : [];
}

/** Checks each line of a phone or video vendor's bill. `checks` is parallel to `lines`. */
export function checkVendorBill({ lines, earlierLines, sessions, firstRecordDate, getRate }: VendorBillInput) {
  const allLines: CheckedLine[] = [...earlierLines, ...lines];
  const { originals, credited } = findRepeatedLines(allLines);
  const toCall = (line: CheckedLine, offsetMinutes: number) => ({
    ...{ line, date: line.date, minutes: line.minutes, language: line.language ?? UNKNOWN_LANGUAGE, mode: line.mode },
    startedAt: line.start === null ? null : addMinutes(new Date(line.start), -offsetMinutes),
  });
  const callLines = allLines.filter((line) => line.fee === null && !credited.has(line));
  const uniqueLines = callLines.filter((line) => !originals.has(line));
  const clockOffsetMinutes = estimateClockOffset(
    uniqueLines.map((line) => toCall(line, 0)),
    sessions,
  );
  const tolerance = getMinutesTolerance(sessions);
  const sessionByLine = new Map<CheckedLine, MatchableSession>();
  const matchLines = (candidates: CheckedLine[], acceptsPair?: typeof isCloseMatch) => {
    const matchedSessions = new Set(sessionByLine.values());
    const calls = candidates.filter((line) => !sessionByLine.has(line)).map((line) => toCall(line, clockOffsetMinutes));
    const freeSessions = sessions.filter((session) => !matchedSessions.has(session));
    for (const { call, session } of matchCalls(calls, freeSessions, acceptsPair)) {
      sessionByLine.set(call.line, session);
      originals.delete(call.line);
    }
  };
  const isCloseMatch = (call: MatchableSession, session: MatchableSession) =>
    (call.minutes === null || session.minutes === null || Math.abs(call.minutes - session.minutes) <= tolerance) &&
    (!call.startedAt ||
      !session.startedAt ||
      Math.abs(getMinutesBetween(call.startedAt, session.startedAt)) <= START_TOLERANCE_MINUTES);
  // Lines that agree with a record go first, so that a wrong line cannot take the record of a correct one.
  matchLines(uniqueLines, isCloseMatch);
  // A repeat without the same call number is a simultaneous call if the site has a second record of it.
  const ambiguousLines = callLines.filter((line) => {
    const original = originals.get(line);
    return original && !hasSameReference(line, original);
  });
  matchLines(ambiguousLines, isCloseMatch);
  matchLines(uniqueLines);

  const checkLine = (line: BillLine): LineCheck => {
    if (credited.has(line)) return createLineCheck(line, []);
    const original = originals.get(line);
    if (original) return line.amount === 0 ? createLineCheck(line, []) : createDuplicateCheck(line, original);
    if (line.fee !== null) {
      const finding = createFinding('unmatched', line.amount, `The contract has no such charge: ${line.fee}.`);
      return createLineCheck(line, line.amount === 0 ? [] : [finding]);
    }
    const session = sessionByLine.get(line);
    const checkRateAt = (start: string | null) =>
      checkRate({ ...line, minutes: line.minutes ?? session?.minutes ?? null }, getRate({ ...line, start }));
    // A premium may begin between the start on the vendor's clock and that on the site's, and either is accepted.
    const siteStart = toCall(line, clockOffsetMinutes).startedAt?.toISOString() ?? null;
    const findings = checkRateAt(line.start).length === 0 ? [] : checkRateAt(siteStart);
    const getPayable = () => createLineCheck(line, findings).expected;
    findings.push(...checkMinutes(line, session?.minutes ?? null, tolerance, getPayable()));
    if (!session && line.amount > 0)
      findings.push(createUnmatchedFinding(line, getPayable(), firstRecordDate, 'We have no record of this call.'));
    return createLineCheck(line, findings, { isMatched: session !== undefined, isCall: true });
  };
  return { checks: lines.map(checkLine), clockOffsetMinutes };
}
