import { toMinuteOfDay } from '#time';
import type { ClockPartTimer, DayFile, DayInterpreter } from './day-file/day-file.types.js';
import { listPlaces } from './day-file/travel-table.js';
import { calculateBlockPay } from './block-pay.js';
import { getPayTerms, toBlockRates, toMinuteInterval } from './pay-terms.js';
import { roundUp } from './rounding.js';
import type {
  BlockTerms,
  PlanningProblem,
  Hire,
  Home,
  HireCandidate,
  Shift,
  TimeInterval,
  StaffingDecision,
} from './problem.types.js';

const DEFAULT_BLOCK_STEP = 30;
const LAST_MINUTE_OF_DAY = 24 * 60 - 1;

type ContractContext = Pick<
  DayFile,
  'horizon' | 'noticeHours' | 'blockStepMinutes' | 'maxOverrunMinutes' | 'travelMinutes'
>;

const intersectIntervals = (left: TimeInterval, right: TimeInterval): TimeInterval => ({
  from: Math.max(left.from, right.from),
  to: Math.min(left.to, right.to),
});

const clipIntervals = (intervals: TimeInterval[], to: TimeInterval) =>
  intervals.map((interval) => intersectIntervals(interval, to)).filter(({ from, to }) => from < to);

function mergeIntervals(intervals: TimeInterval[]): TimeInterval[] {
  const result: TimeInterval[] = [];
  for (const { from, to } of intervals.toSorted((left, right) => left.from - right.from)) {
    const last = result.at(-1);
    if (last && from <= last.to) last.to = Math.max(last.to, to);
    else result.push({ from, to });
  }
  return result;
}

const subtractIntervals = (intervals: TimeInterval[], gaps: TimeInterval[]) =>
  gaps.reduce(
    (left, gap) => [
      ...clipIntervals(left, { from: -Infinity, to: gap.from }),
      ...clipIntervals(left, { from: gap.to, to: Infinity }),
    ],
    intervals,
  );

export function buildCandidate(file: ContractContext, person: DayInterpreter, interpreter: number): HireCandidate {
  const horizon = toMinuteInterval({ from: file.horizon.start, to: file.horizon.end });
  const available = person.available?.map(toMinuteInterval) ?? [horizon];
  const isByClock = person.payBy === 'clock';
  const hasBlocks = isByClock && person.employment === 'part-time';
  const { fixedCost, coveredMinutes, perHour } = getPayTerms(file, person);
  const stated = isByClock && person.employment === 'full-time' ? person.shiftEnds?.map(toMinuteOfDay) : undefined;
  const breaks = (person.breaks ?? [])
    .map(({ at, minutes }) => ({ at: toMinuteOfDay(at), minutes: Math.ceil(minutes) }))
    .sort((left, right) => left.at - right.at);
  const { onCall } = person;
  const shift: Shift = {
    interpreter,
    windows: computeDutyWindows(clipIntervals(available, horizon), breaks),
    breaks,
    ends: isByClock
      ? (stated?.sort((left, right) => left - right) ??
        mergeIntervals(available)
          .slice(-1)
          .map(({ to }) => to))
      : [],
    lateRate: isByClock ? perHour / 60 : 0,
    maxOverrun: file.maxOverrunMinutes ?? Infinity,
    covered: isByClock ? 0 : coveredMinutes,
    loadRate: isByClock ? 0 : perHour / 60,
    increment: person.billingIncrementMinutes ?? 0,
    onCall: onCall
      ? {
          windows: computeDutyWindows(
            clipIntervals(onCall.available?.map(toMinuteInterval) ?? [horizon], horizon),
            breaks,
          ),
          fee: onCall.callOutFee ?? 0,
          rate: onCall.perHour / 60,
          minimum: onCall.minimumMinutes ?? 0,
          notice: Math.ceil(onCall.noticeMinutes ?? 0),
        }
      : null,
    homes: listHomes(file, person, mergeIntervals(available), horizon),
  };
  // Staff who are on call from the end of their shift have agreed to stay.
  const isOnCallAt = (minute: number) => shift.onCall?.windows.some(({ from, to }) => from <= minute && minute < to);
  if (person.employment === 'full-time' && shift.ends.every(isOnCallAt)) shift.maxOverrun = Infinity;
  return {
    interpreter,
    id: person.id,
    isPartTime: person.employment === 'part-time',
    languages: person.languages,
    status: person.employment === 'full-time' ? 'staff' : 'open',
    posted: false,
    shift,
    fee: hasBlocks ? (person.callOutFee ?? 0) : fixedCost,
    blocks: hasBlocks ? buildBlockTerms(file, person, available) : null,
  };
}

function listHomes(
  file: ContractContext,
  person: DayInterpreter,
  available: TimeInterval[],
  horizon: TimeInterval,
): Home[] {
  const { place, staysThere, homes, onCall } = person;
  if (!file.travelMinutes) return [];
  const onCallSpans = onCall
    ? subtractIntervals(mergeIntervals(onCall.available?.map(toMinuteInterval) ?? [horizon]), available)
    : [];
  const stated =
    place === undefined
      ? (homes ?? []).map((home) => ({ ...home, ...toMinuteInterval(home) }))
      : [...available, ...onCallSpans].map((interval) => ({ ...interval, place, staysThere }));
  const places = listPlaces(file);
  return stated
    .map(({ from, to, ...home }) => ({ from, to, place: places.indexOf(home.place), stays: home.staysThere ?? false }))
    .filter((home) => home.place >= 0)
    .sort((left, right) => left.from - right.from);
}

function computeDutyWindows(intervals: TimeInterval[], breaks: Shift['breaks']): TimeInterval[] {
  const gaps = breaks.map(({ at, minutes }) => ({ from: at, to: at + minutes }));
  return mergeIntervals(subtractIntervals(intervals, gaps));
}

function buildBlockTerms(file: ContractContext, person: ClockPartTimer, within: TimeInterval[]): BlockTerms {
  const { horizon, noticeHours = Infinity, blockStepMinutes = DEFAULT_BLOCK_STEP } = file;
  const { shortNotice, block, booked } = person;
  const shortBy = shortNotice ? shortNotice.underHours - noticeHours : 0;
  return {
    within,
    step: blockStepMinutes,
    minimum: person.minimumMinutes,
    maximum: person.maximumMinutes ?? Infinity,
    rate: person.perHour / 60,
    lateRate: (person.extraPerHour ?? person.perHour) / 60,
    ...(person.premiums && { premiumRates: toBlockRates(person) }),
    surchargeBefore: shortBy > 0 ? toMinuteOfDay(horizon.start) + 60 * shortBy : -Infinity,
    surcharge: 1 + (shortNotice?.surchargePercent ?? 0) / 100,
    pinned: block ? toMinuteInterval(block) : null,
    booked: booked ? { ...toMinuteInterval(booked), fee: booked.cancellationFee ?? 0 } : null,
  };
}

const getSurchargeFactor = (terms: BlockTerms, { from }: TimeInterval) =>
  from < terms.surchargeBefore ? terms.surcharge : 1;

/** The cost of `hire`, or of no hire, before any session. It includes cancellation fees. */
export function computeFixedCost(candidate: HireCandidate, hire: TimeInterval | undefined): number {
  const { blocks, fee } = candidate;
  if (!hire || !blocks) return hire ? fee : computeCancellationFee(candidate, undefined);
  const minutes = Math.max(blocks.minimum, hire.to - hire.from);
  const price = blocks.premiumRates
    ? calculateBlockPay(blocks.premiumRates, [hire]).total
    : fee + blocks.rate * minutes;
  return getSurchargeFactor(blocks, hire) * price + computeCancellationFee(candidate, hire);
}

export function computeCancellationFee({ blocks }: HireCandidate, hire: TimeInterval | undefined): number {
  if (!blocks?.booked) return 0;
  const { booked, rate } = blocks;
  if (!hire) return booked.fee;
  const kept = intersectIntervals(booked, hire);
  return Math.min(booked.fee, rate * (booked.to - booked.from - Math.max(0, kept.to - kept.from)));
}

export const findHire = (
  decision: StaffingDecision,
  { interpreter }: Pick<HireCandidate, 'interpreter'>,
): Hire | undefined => decision.find((hire) => hire.interpreter === interpreter);

export const sumFixedCosts = ({ candidates }: PlanningProblem, decision: StaffingDecision): number =>
  candidates.reduce((total, candidate) => total + computeFixedCost(candidate, findHire(decision, candidate)), 0);

/** Returns the candidate's shift under `hire`. Without a hire, only staff have windows. */
export function buildShift(
  { start, end }: PlanningProblem,
  { status, shift, blocks }: HireCandidate,
  hire: TimeInterval | undefined,
): Shift {
  if (status === 'staff' || (hire && !blocks)) return shift;
  if (!hire || !blocks) return { ...shift, windows: [] };
  const windows = computeDutyWindows(clipIntervals([hire], { from: start, to: end }), shift.breaks);
  const homes = shift.homes.map((home) =>
    home.from < hire.from && hire.from < home.to ? { ...home, from: hire.from } : home,
  );
  return {
    ...shift,
    windows,
    homes,
    ends: [hire.to],
    lateRate: getLateRate(blocks, hire) * getSurchargeFactor(blocks, hire),
  };
}

/** Dollars a minute after `block`, with the premiums in force when it ends. */
function getLateRate({ lateRate, premiumRates }: BlockTerms, block: TimeInterval): number {
  if (!premiumRates?.premiums) return lateRate;
  const minute = Math.min(block.to, LAST_MINUTE_OF_DAY);
  return premiumRates.premiums.reduce(
    (rate, { from, to, perHour }) => (from <= minute && minute < to ? rate + perHour / 60 : rate),
    lateRate,
  );
}

/** Returns the shifts of the interpreters who can take a session under `decision`. */
export function buildShifts(problem: PlanningProblem, decision: StaffingDecision): Shift[] {
  return problem.candidates
    .filter(({ posted }) => !posted)
    .map((candidate) => buildShift(problem, candidate, findHire(decision, candidate)))
    .filter(({ windows, onCall }) => windows.length > 0 || onCall);
}

/** Whether a block may be ordered. A pinned or booked one always may. */
export function isBlockAllowed({ start }: PlanningProblem, terms: BlockTerms, { from, to }: TimeInterval): boolean {
  const { pinned, booked, step, minimum, within } = terms;
  const agreed = pinned ?? booked;
  if (agreed && agreed.from === from && agreed.to === to) return true;
  if (pinned || to <= from || to - from < minimum || to - from > terms.maximum) return false;
  // What has begun cannot be taken back.
  if (booked && booked.from < start && (from !== booked.from || to < Math.min(start, booked.to))) return false;
  if ((from % step !== 0 && from !== booked?.from) || (to % step !== 0 && to !== booked?.to)) return false;
  const isKept = (minute: number) => booked !== null && booked.from <= minute && minute <= booked.to;
  return within.some(
    (interval) => (interval.from <= from || (isKept(from) && isKept(interval.from))) && to <= interval.to,
  );
}

/** Lists the allowed hires that overlap the horizon or continue a booked block. */
export function listHireOptions(problem: PlanningProblem, { interpreter, status, blocks }: HireCandidate): Hire[] {
  if (status === 'staff' || status === 'barred') return [];
  if (!blocks) return [{ interpreter, from: problem.start, to: problem.end }];
  const { pinned, booked, step, within } = blocks;
  if (pinned) return [{ interpreter, ...pinned }];
  const boundaries = new Set(booked ? [booked.from, booked.to] : []);
  for (const { from, to } of within)
    for (let boundary = roundUp(from, step); boundary <= to; boundary += step) boundaries.add(boundary);
  const sorted = [...boundaries].sort((left, right) => left - right);
  const isUseful = ({ from, to }: TimeInterval) => (from < problem.end && to > problem.start) || from === booked?.from;
  const hires: Hire[] = [];
  for (const [index, from] of sorted.entries()) {
    for (let end = index; end < sorted.length; end++) {
      const hire = { interpreter, from, to: sorted[end] };
      if (isUseful(hire) && isBlockAllowed(problem, blocks, hire)) hires.push(hire);
    }
  }
  return hires;
}

export const sortHires = (hires: Iterable<Hire>): StaffingDecision =>
  [...hires].sort((left, right) => left.interpreter - right.interpreter);

export const getDecisionKey = (decision: StaffingDecision): string =>
  decision.map(({ interpreter, from, to }) => `${interpreter}@${from}-${to}`).join();

/** By candidate: the index of the first candidate that differs from it only in its id. */
export function findEquivalentCandidates({ candidates, demandClasses }: PlanningProblem): number[] {
  const keys = candidates.map((candidate) => {
    const serves = demandClasses.map(({ eligible }) => Number(eligible.includes(candidate.interpreter))).join('');
    return JSON.stringify([
      serves,
      { ...candidate, interpreter: 0, id: '', languages: [], shift: { ...candidate.shift, interpreter: 0 } },
    ]);
  });
  return keys.map((key) => keys.indexOf(key));
}

/** True if `decision` hires this interpreter for at least the interval of `hire`. */
export function isHireCovered(decision: StaffingDecision, hire: Hire): boolean {
  const existing = findHire(decision, hire);
  return existing !== undefined && existing.from <= hire.from && hire.to <= existing.to;
}
