import type { DayFile } from '#planning';
import {
  buildReplacementLink,
  canInterpret,
  canTakeOver,
  findUnreplacedLines,
  getFrameInterval,
  intersectIntervals,
  type NewOrderLine,
  subtractIntervals,
  sumIntervalMinutes,
  type TimeInterval,
  toTimeInterval,
} from '#staffing';
import type { OrderLine } from '#tables/optimizer';
import type { DateState } from '../date-state.js';

/** A replacement needs approval if its price before surcharges exceeds the approved price by this factor. */
const MAX_REPLACEMENT_PRICE_RATIO = 1.5;

interface Capacity {
  languages: string[];
  shifts: TimeInterval[];
}

function isOverlapping(hire: Capacity, loss: Capacity): boolean {
  return (
    loss.languages.some((language) => canInterpret(hire, language)) &&
    intersectIntervals(hire.shifts, loss.shifts).length > 0
  );
}

export function isWithinPriceLimit({ terms }: NewOrderLine, lostLine: OrderLine): boolean {
  return terms.fixedCost <= MAX_REPLACEMENT_PRICE_RATIO * buildReplacementLink(lostLine).approvedPrice;
}

/** Links each hire to at most one unreplaced line whose language, hours and requirements it has, so that no loss is replaced twice. */
export function linkToLostLines(
  state: DateState,
  added: NewOrderLine[],
  isAllowed: (hire: NewOrderLine, lostLine: OrderLine) => boolean = () => true,
): NewOrderLine[] {
  const linkedIds = new Set(added.map(({ replacement }) => replacement?.lineId));
  const lostLines = findUnreplacedLines(state.hires);
  return added.map((hire) => {
    const lostLine = lostLines.find(
      (line) =>
        !linkedIds.has(buildReplacementLink(line).lineId) &&
        isOverlapping(hire, line) &&
        canTakeOver(state, hire, line) &&
        isAllowed(hire, line),
    );
    if (hire.replacement || !lostLine) return hire;
    const replacement = buildReplacementLink(lostLine);
    linkedIds.add(replacement.lineId);
    return { requestIds: lostLine.requestIds, requires: lostLine.requires, ...hire, replacement };
  });
}

/**
 * Returns those of a replacement plan's `added` hires that need no approval: one for each lost line, within its price
 * limit, and with automatic approval as many paid minutes as staff have lost between `approvedDay` and `currentDay`.
 */
export function selectReplacements(
  state: DateState,
  added: NewOrderLine[],
  approvedDay: DayFile | null,
  currentDay: DayFile,
): NewOrderLine[] {
  const staffLosses =
    approvedDay && state.site.settings.approval === 'automatic' ? findStaffLosses(state, approvedDay, currentDay) : [];
  return linkToLostLines(state, added, isWithinPriceLimit).flatMap((hire) => {
    if (hire.replacement) return [hire];
    const { includedMinutes, fixedCost } = hire.terms;
    const loss = staffLosses.find((entry) => isOverlapping(hire, entry) && includedMinutes <= entry.minutes);
    if (!loss) return [];
    loss.minutes -= includedMinutes;
    return [{ ...hire, replacement: { interpreterId: loss.interpreterId, lineId: null, approvedPrice: fixedCost } }];
  });
}

/** Omits staff who already have a replacement. */
function findStaffLosses({ site, date, hires }: DateState, approvedDay: DayFile, currentDay: DayFile) {
  const frame = getFrameInterval({ site, date, horizon: currentDay.horizon });
  const getShifts = ({ interpreters }: DayFile, interpreterId: string) => {
    const interpreter = interpreters.find(({ id }) => id === interpreterId);
    if (!interpreter) return [];
    const shifts = interpreter.available?.map((window) => toTimeInterval(date, window, site.timeZone));
    return intersectIntervals(shifts ?? [frame], [frame]);
  };
  return approvedDay.interpreters
    .filter(
      ({ id, employment }) =>
        employment === 'full-time' && !hires.some((line) => line.replacement?.interpreterId === id),
    )
    .map(({ id, languages }) => {
      const shifts = subtractIntervals(getShifts(approvedDay, id), getShifts(currentDay, id));
      return { interpreterId: id, languages, shifts, minutes: sumIntervalMinutes(shifts) };
    });
}
