import type { ClockPartTimer, DayInterpreter, PartTimer } from '#planning';
import { DAY_LIMITS } from '#planning/terms';
import { addDays, addMinutes } from '#time';
import {
  getBreaksInFrame,
  toFlatFeePrice,
  toHourlyPrice,
  mergeDuties,
  getWindowMinutes,
  getInterpreterTraits,
} from './day-duty.js';
import { type DayFrame, getFrameInterval, toFrameWindows } from './day-frame.js';
import { type DayDemand, computeLoadByLanguage, getMaxUsefulHires } from './demand.js';
import { computeStaffing } from './duties.js';
import type { Duty, OrderLineTerms } from './duty.types.js';
import { toDayHomes } from './homes.js';
import { findLunchInterval } from './hours.js';
import {
  type CandidatePool,
  type HireCandidate,
  findHireCandidate,
  listRateCardCandidates,
  listRosterCandidates,
} from './hire-candidates.js';
import { shortlistCandidates } from './shortlist.js';
import { createInterval, intersectIntervals, subtractIntervals } from './time-intervals.js';
import { priceOrderLine } from './terms.js';
import { isUnnamedId } from './unnamed-interpreters.js';
import { getBlockLimit } from './weekly-cap.js';

const PREVIOUS_NIGHT_ID_SUFFIX = ' (from the night before)';
/** A plan orders no block that starts sooner than someone could come. */
const MIN_NOTICE_MINUTES = 60;

export interface DayCandidatePool extends CandidatePool, DayFrame {
  /** When the order would be placed, for short-notice prices. Without it, in good time. */
  now?: Date;
  /** Ids of candidates that must stay on the shortlist. */
  keep?: readonly string[];
}

/** A day file's interpreters: staff, those already hired (pinned in), and those who could be, for this demand. */
export function buildDayInterpreters(pool: DayCandidatePool, demand: DayDemand): DayInterpreter[] {
  const { date, nightBefore, keep = [] } = pool;
  const lastNight = computeStaffing({
    ...pool,
    date: addDays(date, -1),
    hires: [],
    absences: [],
    callIns: [],
    ...nightBefore,
  });
  const { from: start } = getFrameInterval(pool);
  const overnightDuties = lastNight.duties.filter((duty) =>
    [...duty.windows, ...(duty.onCall?.windows ?? [])].some(({ to }) => to > start),
  );
  const duties = Map.groupBy(
    [...overnightDuties.map(toCarriedOverDuty), ...computeStaffing(pool).duties.map(toPlannedDuty)],
    ({ interpreterId }) => interpreterId,
  );
  const listed = new Map<string, DayInterpreter>();
  for (const [id, interpreterDuties] of duties) {
    const interpreter = mergeDuties(interpreterDuties, pool);
    if (interpreter.available?.length || interpreter.onCall) listed.set(id, interpreter);
  }

  const loads = computeLoadByLanguage(demand);
  const unnamed = [...loads]
    .sort(([left], [right]) => (left < right ? -1 : 1))
    .flatMap(([language, load]) => listRateCardCandidates(pool, language, getMaxUsefulHires(load)));
  const requiredUnnamedIds = keep.filter(
    (id) => isUnnamedId(id) && !unnamed.some((candidate) => candidate.interpreterId === id),
  );
  const candidates = [
    ...listRosterCandidates(pool),
    ...unnamed,
    ...requiredUnnamedIds.flatMap((id) => findHireCandidate(pool, id) ?? []),
  ];
  for (const candidate of shortlistCandidates(candidates, loads, DAY_LIMITS.interpreters - listed.size, keep)) {
    const hireable = toHireableInterpreter(candidate, pool);
    if (hireable) listed.set(hireable.id, { ...hireable, onCall: listed.get(hireable.id)?.onCall });
  }
  const ids = new Set([...pool.roster.map(({ id }) => id), ...listed.keys()]);
  return [...ids].flatMap((id) => listed.get(id) ?? []);
}

/**
 * A line from the previous night is billed to that date. Its id gets a suffix, so the person can also be a candidate.
 */
function toCarriedOverDuty(duty: Duty): Duty {
  if (duty.terms.employment === 'full-time' || duty.basis === 'on-call') return duty;
  return {
    ...toStaffDuty(duty, duty.terms),
    interpreterId: duty.interpreterId + PREVIOUS_NIGHT_ID_SUFFIX,
    onCall: null,
  };
}

/** Call-in hours are fixed: a plan can neither choose nor order them. */
function toPlannedDuty(duty: Duty): Duty {
  if (duty.terms.employment === 'full-time') return duty;
  return duty.basis === 'call-in'
    ? toStaffDuty(duty, duty.terms)
    : { ...duty, windows: subtractIntervals(duty.windows, duty.extraHours) };
}

function toStaffDuty(duty: Duty, { perHour, includedMinutes, extraPerHour }: OrderLineTerms): Duty {
  const regularMinutes = perHour === undefined ? includedMinutes : null;
  return { ...duty, terms: { employment: 'full-time', regularMinutes, overtimePerHour: extraPerHour } };
}

function toHireableInterpreter(candidate: HireCandidate, pool: DayCandidatePool): PartTimer | ClockPartTimer | null {
  const { interpreterId: id, languages, rates, agencyId } = candidate;
  const agency = pool.agencies.find((entry) => entry.id === agencyId);
  const frame = getFrameInterval(pool);
  const { now } = pool;
  const isBlock = rates.perHour != null;
  const tooSoon =
    isBlock && now && now.toISOString() < frame.to ? [createInterval(0, addMinutes(now, MIN_NOTICE_MINUTES))] : [];
  const shifts = subtractIntervals(intersectIntervals(candidate.available, [frame]), tooSoon);
  const terms = priceOrderLine(rates, shifts, agency, now ?? new Date(0));
  const person = pool.roster.find((entry) => entry.id === id && entry.lunch);
  const hasLunch = person && (!isBlock || person.lunch?.at);
  const breaks = getBreaksInFrame(pool, [
    hasLunch ? findLunchInterval(pool.site, pool.date, person, candidate.available) : null,
  ]);
  const minMinutes = isBlock ? (terms.minimumMinutes ?? 0) : 0;
  const available = toFrameWindows(pool, shifts).filter((window) => getWindowMinutes(window) >= minMinutes);
  if (available.length === 0) return null;
  const homes = toDayHomes(candidate.homes, shifts, (intervals) => toFrameWindows(pool, intervals));
  const common = { id, languages, available, ...getInterpreterTraits(candidate), ...homes, breaks };
  return {
    ...common,
    ...(isBlock ? { ...toHourlyPrice(terms, pool), ...getBlockLimit(pool, id) } : toFlatFeePrice(terms)),
  };
}
