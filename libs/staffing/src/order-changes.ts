import { isDeepStrictEqual } from 'node:util';
import { roundToCents } from '#format';
import type { DayFile, PlanResult, TimeWindow } from '#planning';
import { getFrameInterval, toFrameWindows } from './day-frame.js';
import { isWorking, computeStaffing } from './duties.js';
import type { EndReason, OrderLineData, OrderLineTerms, Substitute } from './duty.types.js';
import type { ReplacementLink } from './lost-lines.js';
import { toTimeInterval, clipToOpenHours } from './hours.js';
import { getAvailability, type CandidatePool, type HireCandidate, findHireCandidate } from './hire-candidates.js';
import { sumIntervalMinutes, type TimeInterval, intersectIntervals, subtractIntervals } from './time-intervals.js';
import { getCancellationFee, isPartTimer, priceShifts, priceOrderLine } from './terms.js';
import { isWithinWeeklyCap } from './weekly-cap.js';

/** A date's lines, and the time at which they would be changed. */
export interface OrderContext<Line extends OrderLineData = OrderLineData> extends CandidatePool {
  hires: readonly Line[];
  now: Date;
}

export interface NewOrderLine extends Pick<
  HireCandidate,
  'interpreterId' | 'name' | 'agencyId' | 'languages' | 'leadDays'
> {
  shifts: TimeInterval[];
  terms: OrderLineTerms;
  /** The id that the line must get. Without it, the id is random. */
  lineId?: string;
  /** The coordinator chose it, so no plan drops it. */
  byHand?: boolean;
  replacement?: ReplacementLink;
  /** The appointments that the line is booked for. */
  requestIds?: string[];
  substitute?: Substitute | null;
  requires?: OrderLineData['requires'];
  reportTo?: OrderLineData['reportTo'];
  /** Where to report if no appointment decides it. */
  defaultPlaceId?: string;
}

/** A `fee` is what the change costs in cancellation fees. */
export interface OrderChanges<Line extends OrderLineData = OrderLineData> {
  added: NewOrderLine[];
  moved: {
    line: Line;
    shifts: TimeInterval[];
    terms: OrderLineTerms;
    fee: number;
    reportTo?: OrderLineData['reportTo'];
  }[];
  ended: { line: Line; reason: EndReason; fee: number }[];
}

export interface PlannedTeam {
  dayFile: DayFile;
  result: Pick<PlanResult, 'hires' | 'blocks'>;
  /** The coordinator's blocks, which may reach beyond the hours that were planned. */
  blocks: Record<string, TimeWindow>;
}

export function isOver({ shifts }: Pick<OrderLineData, 'shifts'>, now: Date): boolean {
  return shifts.every(({ to }) => Date.parse(to) <= now.getTime());
}

export function hasBegun({ shifts }: Pick<OrderLineData, 'shifts'>, now: Date): boolean {
  return shifts.some(({ from }) => Date.parse(from) <= now.getTime());
}

/** True if `line` was accepted as ordered and has not begun. */
export function canUndoAcceptance(line: OrderLineData & { replacesLineId: string | null }, now: Date): boolean {
  return line.status === 'accepted' && line.substitute === null && line.replacesLineId === null && !hasBegun(line, now);
}

export function buildNewOrderLine(
  { agencies, now }: OrderContext,
  candidate: HireCandidate,
  shifts: TimeInterval[],
): NewOrderLine {
  const { interpreterId, name, agencyId, languages, leadDays, rates } = candidate;
  const agency = agencies.find(({ id }) => id === agencyId);
  return {
    interpreterId,
    name,
    agencyId,
    languages,
    leadDays,
    shifts,
    terms: priceOrderLine(rates, shifts, agency, now),
  };
}

/** The rate stays as ordered. Hours that are given up late are paid for, up to the fee for cancelling them all. */
export function buildLineMove<Line extends OrderLineData>(
  line: Line,
  shifts: TimeInterval[],
  now: Date,
): OrderChanges<Line>['moved'][number] {
  const terms = { ...line.terms, ...priceShifts(line.terms, shifts), surcharge: line.terms.surcharge };
  const stillPaid = terms.includedMinutes - sumIntervalMinutes(shifts);
  const releasedCost =
    (Math.max(0, sumIntervalMinutes(subtractIntervals(line.shifts, shifts)) - stillPaid) * line.terms.extraPerHour) /
    60;
  return { line, shifts, terms, fee: roundToCents(Math.min(getCancellationFee(line, now), releasedCost)) };
}

/** A fee is owed when the hospital calls a hire off, and not when the interpreter or the agency fails it. */
export function buildLineCancellation<Line extends OrderLineData>(
  line: Line,
  reason: EndReason,
  now: Date,
): OrderChanges<Line>['ended'][number] {
  return { line, reason, fee: reason === 'not-needed' || reason === 'closed' ? getCancellationFee(line, now) : 0 };
}

/** Returns the lines to cancel because the interpreter is sick, away or inactive, or the site is closed. */
export function findLostLines<Line extends OrderLineData>(context: OrderContext<Line>): OrderChanges<Line>['ended'] {
  const { hires, now } = context;
  const workingLines = hires.filter((line) => isWorking(line) && !isOver(line, now));
  const hired = new Set(workingLines.map(({ interpreterId }) => interpreterId));
  const roster = context.roster.filter(({ id }) => hired.has(id)).map((person) => ({ ...person, onCall: null }));
  const { off } = computeStaffing({ ...context, roster, hires: workingLines, callIns: [] });
  return workingLines.flatMap((line) => {
    const reason = off.get(line.interpreterId);
    return reason ? [buildLineCancellation(line, reason, now)] : [];
  });
}

/** Returns the active lines whose hours are no longer within the person's roster availability. */
export function findLinesOutsideAvailability<Line extends OrderLineData>(context: OrderContext<Line>): Line[] {
  return context.hires.filter((line) => {
    const person = context.roster.find(({ id }) => id === line.interpreterId);
    if (!person || !isPartTimer(person) || line.substitute || !isWorking(line) || isOver(line, context.now))
      return false;
    return (
      subtractIntervals(clipToOpenHours(context.site, context.date, line.shifts), getAvailability(context, person))
        .length > 0
    );
  });
}

/**
 * Returns the changes that make the date's orders match a plan. `unavailable` lists hires who can no longer be ordered.
 */
export function diffPlanAgainstOrders<Line extends OrderLineData>(
  { dayFile, result, blocks }: PlannedTeam,
  context: OrderContext<Line> & { horizon: { start: string; end: string } },
): OrderChanges<Line> & { unavailable: string[] } {
  const { site, date, now } = context;
  const planned = { site, date, horizon: dayFile.horizon };
  const lost = findLostLines(context);
  const workingLines = context.hires.filter(
    (line) => isWorking(line) && !lost.some((cancellation) => cancellation.line === line),
  );
  const changes = {
    added: [] as NewOrderLine[],
    moved: [] as OrderChanges<Line>['moved'],
    ended: lost,
    unavailable: [] as string[],
  };

  for (const id of result.hires) {
    const line = workingLines.find(({ interpreterId }) => interpreterId === id);
    const block = result.blocks?.find(({ interpreter }) => interpreter === id);
    const matchesBlock = (spans: TimeInterval[]) =>
      isDeepStrictEqual(toFrameWindows(planned, spans), [{ from: block?.from, to: block?.to }]);
    const pinned = Object.hasOwn(blocks, id) ? [toTimeInterval(date, blocks[id], site.timeZone)] : [];
    const hours =
      block && ([pinned, line?.shifts ?? []].find(matchesBlock) ?? [toTimeInterval(date, block, site.timeZone)]);
    if (line) {
      // Another date may have used up the week's hours since the plan was made.
      if (hours && !isDeepStrictEqual(hours, line.shifts) && isWithinWeeklyCap(context, id, hours))
        changes.moved.push(buildLineMove(line, hours, now));
      continue;
    }
    const candidate = findHireCandidate(context, id);
    const { from } = getFrameInterval(context);
    const remainingShifts = intersectIntervals(hours ?? candidate?.available ?? [], [
      { from, to: '9999-01-01T00:00:00Z' },
    ]);
    const isAsPlanned =
      candidate &&
      (candidate.rates.perHour == null) === !block &&
      isWithinWeeklyCap(context, id, remainingShifts) &&
      subtractIntervals(remainingShifts, candidate.available).length === 0;
    if (isAsPlanned && remainingShifts.length > 0)
      changes.added.push({
        ...buildNewOrderLine(context, candidate, remainingShifts),
        defaultPlaceId: dayFile.forecast?.emergencyPlace,
      });
    else changes.unavailable.push(id);
  }
  // A shift that had ended before the planned hours was never up for choice.
  const wasCandidate = (id: string) =>
    dayFile.interpreters.some((interpreter) => interpreter.id === id && interpreter.employment === 'part-time');
  const dropped = workingLines.filter(({ interpreterId: id }) => !result.hires.includes(id) && wasCandidate(id));
  changes.ended.push(...dropped.map((line) => buildLineCancellation(line, 'not-needed', now)));
  return changes;
}
