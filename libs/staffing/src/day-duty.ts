import { roundToCents } from '#format';
import type { DayInterpreter, TimeWindow } from '#planning';
import { calculateBlockPay, toBlockRates, toMinuteInterval } from '#planning/terms';
import { toMinuteOfDay, type Site } from '#reference';
import { type DayFrame, getFrameInterval, toFrameWindows } from './day-frame.js';
import type { Duty, OrderLineTerms } from './duty.types.js';
import { toDayHomes } from './homes.js';
import { sumIntervalMinutes, type TimeInterval } from './time-intervals.js';

const WHOLE_DATE = { start: '00:00', end: '24:00' };

export function toDayInterpreter(duty: Duty, site: Site, date: string): DayInterpreter {
  const interpreter = mergeDuties([duty], { site, date, horizon: WHOLE_DATE }, 1);
  return 'shiftEnds' in interpreter ? { ...interpreter, shiftEnds: undefined } : interpreter;
}

/** Combines one person's `duties`, in date order, into a day-file interpreter, clipped to `frame`. */
export function mergeDuties(
  duties: readonly Duty[],
  frame: DayFrame,
  shareAhead = getShareOfDay(frame),
): DayInterpreter {
  const { interpreterId: id, languages, terms, basis, onCall, ...duty } = duties[duties.length - 1];
  const available = toFrameWindows(
    frame,
    duties.flatMap(({ windows }) => windows),
  );
  const onCallWindows = toFrameWindows(
    frame,
    duties.flatMap((listedDuty) => listedDuty.onCall?.windows ?? []),
  );
  const { windows, ...callOut } = onCall ?? duties[0].onCall ?? { windows: [], perHour: 0 };
  const common = {
    id,
    languages,
    available,
    ...getInterpreterTraits(duty),
    ...toDayHomes(
      duties.flatMap(({ homes = [] }) => homes),
      duties.flatMap((listedDuty) => [...listedDuty.windows, ...(listedDuty.onCall?.windows ?? [])]),
      (intervals) => toFrameWindows(frame, intervals),
    ),
    breaks: getBreaksInFrame(
      frame,
      duties.map(({ lunch }) => lunch),
    ),
    onCall: onCallWindows.length > 0 ? { available: onCallWindows, ...callOut } : undefined,
  };
  if (terms.employment === 'part-time') {
    if (basis === 'on-call' || available.length === 0) {
      return { ...common, employment: 'full-time', payBy: 'clock', overtimePerHour: 0 };
    }
    const block = { from: available[0].from, to: available[available.length - 1].to };
    const price =
      terms.perHour === undefined
        ? toFlatFeePrice(terms)
        : { ...toBlockPrice(terms, block, frame), available: [block] };
    return { ...common, ...price, pin: 'in' };
  }
  const { employment, regularMinutes, overtimePerHour } = terms;
  if (regularMinutes === null) {
    const dutiesWithinFrame = duties.filter((listedDuty) =>
      listedDuty.windows.every(({ to }) => to <= getFrameInterval(frame).to),
    );
    const ends = dutiesWithinFrame.flatMap((listedDuty) => toFrameWindows(frame, listedDuty.windows).at(-1)?.to ?? []);
    // A night that goes on past the frame does not end with it.
    const shiftEnds = ends.length > 1 || dutiesWithinFrame.length < duties.length ? ends : undefined;
    return { ...common, employment, payBy: 'clock', overtimePerHour, shiftEnds };
  }
  const regular = Math.max(
    ...duties.map((listedDuty) => ('regularMinutes' in listedDuty.terms && listedDuty.terms.regularMinutes) || 0),
  );
  return { ...common, employment, regularMinutes: Math.round(regular * shareAhead), overtimePerHour };
}

function getShareOfDay(frame: DayFrame): number {
  return (
    sumIntervalMinutes([getFrameInterval(frame)]) /
    sumIntervalMinutes([getFrameInterval({ ...frame, horizon: undefined })])
  );
}

export function toFlatFeePrice({ fixedCost, surcharge, includedMinutes, extraPerHour, ...terms }: OrderLineTerms) {
  return {
    employment: 'part-time' as const,
    fixedCost: fixedCost + surcharge,
    includedMinutes,
    extraPerHour,
    minimumMinutes: terms.minimumMinutes || undefined,
    billingIncrementMinutes: terms.billingIncrementMinutes ?? undefined,
  };
}

export function toHourlyPrice(terms: OrderLineTerms, { site, date }: DayFrame) {
  // Premiums cover the whole date, because a block can run past the planned hours.
  const wholeDate = { site, date, horizon: WHOLE_DATE };
  const premiums = terms.premiumIntervals?.flatMap((premium) =>
    toFrameWindows(wholeDate, [premium]).map((window) => ({ ...window, perHour: premium.perHour })),
  );
  return {
    employment: 'part-time' as const,
    payBy: 'clock' as const,
    perHour: terms.extraPerHour,
    minimumMinutes: terms.minimumMinutes ?? 0,
    callOutFee: (terms.callOutFee ?? 0) + (terms.travelFee ?? 0) + terms.surcharge || undefined,
    ...(premiums && { premiums }),
    billingIncrementMinutes: terms.billingIncrementMinutes ?? undefined,
  };
}

/** The price of hours outside `block` is added to the call-out fee, so that the total is unchanged. */
export function toBlockPrice(terms: OrderLineTerms, block: TimeWindow, frame: DayFrame) {
  const minimumMinutes = Math.min(terms.minimumMinutes ?? 0, getWindowMinutes(block));
  const price = { ...toHourlyPrice(terms, frame), block, minimumMinutes, callOutFee: undefined };
  const blockPay = calculateBlockPay(toBlockRates(price), [toMinuteInterval(block)]).total;
  const remainingCost = roundToCents(terms.fixedCost + terms.surcharge - blockPay);
  return { ...price, callOutFee: remainingCost > 0 ? remainingCost : undefined };
}

export function getWindowMinutes({ from, to }: TimeWindow): number {
  return toMinuteOfDay(to) - toMinuteOfDay(from);
}

export function getInterpreterTraits({ gender, credentials }: Pick<Duty, 'gender' | 'credentials'>) {
  return { gender: gender ?? undefined, credentials: credentials.length > 0 ? credentials : undefined };
}

export function getBreaksInFrame(frame: DayFrame, lunches: (TimeInterval | null)[]) {
  const windows = toFrameWindows(
    frame,
    lunches.flatMap((lunch) => lunch ?? []),
  );
  return windows.length > 0
    ? windows.map((window) => ({ at: window.from, minutes: getWindowMinutes(window) }))
    : undefined;
}
