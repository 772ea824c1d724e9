import { canServe, isSignLanguage, parseProvisionalLanguage, speaksLanguage } from '#languages';
import type { Agency, Interpreter, Rate } from '#reference';
import { addDays } from '#time';
import { findMissingRuleCredentials, getRateCardCredentials, getShiftCredentials } from './credentials.js';
import { isSick, isWorking } from './duties.js';
import type { Duty, Home, OrderLineData, Rates, StaffingFacts } from './duty.types.js';
import { getRosterHomes } from './homes.js';
import { hasTimeOff, getOpenHours, getRosterShifts } from './hours.js';
import { applyRateChanges, resolveRates } from './rate-schedule.js';
import {
  mergeIntervals,
  sumIntervalMinutes,
  type TimeInterval,
  intersectIntervals,
  subtractIntervals,
} from './time-intervals.js';
import { isPartTimer, type RosterPartTimer } from './terms.js';
import { isUnnamedId, parseUnnamedId, formatUnnamedId, formatUnnamedName } from './unnamed-interpreters.js';
import { getMaxLineMinutes, isWithinWeeklyCap, type WeekFacts } from './weekly-cap.js';

const MAX_UNNAMED_CANDIDATES = 1000;

/** The inputs that determine who can be hired for a date. `hires` has all of its order lines, including ended ones. */
export interface CandidatePool extends WeekFacts {
  agencies: readonly Agency[];
  /** The previous date's lines, absences and call-ins, which may extend past midnight. */
  nightBefore?: Pick<StaffingFacts, 'hires' | 'absences' | 'callIns'>;
}

/** Someone who could be hired: a part-timer on the roster, or an interpreter from an agency's rate card. */
export interface HireCandidate extends Pick<
  Duty,
  'interpreterId' | 'name' | 'agencyId' | 'languages' | 'gender' | 'credentials'
> {
  /** By the clock, where a block may lie. For a flat fee, the shift that it buys. */
  available: TimeInterval[];
  homes: Home[];
  rates: Rates;
  leadDays: number;
}

export function canInterpret({ languages }: { languages: readonly string[] }, language: string): boolean {
  return speaksLanguage(languages, language);
}

/** True if `interpreter` has `language` and the credentials that the site requires for every visit in it. */
export function isQualified(
  { site }: Pick<CandidatePool, 'site'>,
  interpreter: Pick<HireCandidate, 'languages' | 'credentials'>,
  language: string,
): boolean {
  return (
    canInterpret(interpreter, language) &&
    findMissingRuleCredentials(site.settings, language, interpreter.credentials).length === 0
  );
}

/** True if the line was declined, or cancelled for lack of an answer. */
export function isRefused({ status, endReason }: OrderLineData): boolean {
  return status === 'declined' || endReason === 'unanswered';
}

/** The roster's part-timers who are free to be hired. */
export function listRosterCandidates(pool: CandidatePool): HireCandidate[] {
  const blockingLines = (pool.hires ?? []).filter(
    (line) => isWorking(line) || isRefused(line) || line.status === 'replaced',
  );
  const unavailableIds = new Set([...blockingLines, ...(pool.callIns ?? [])].map(({ interpreterId }) => interpreterId));
  return pool.roster
    .filter(isPartTimer)
    .filter(({ id }) => !unavailableIds.has(id) && !isSick(pool.absences, id))
    .map((person) => ({ person, available: getAvailability(pool, person) }))
    .filter(({ person, available }) => {
      const minMinutes = person.perHour === null ? sumIntervalMinutes(available) : person.minimumMinutes || 1;
      return available.length > 0 && minMinutes <= getMaxLineMinutes(pool, person.id);
    })
    .map(({ person, available }) => ({
      interpreterId: person.id,
      name: person.name,
      agencyId: person.agencyId,
      languages: person.languages,
      gender: person.gender,
      credentials: getShiftCredentials(pool.site, pool.date, person, available),
      available,
      homes: getRosterHomes(pool.site, pool.date, person, available),
      rates: resolveRates(
        pool,
        person,
        pool.agencies.find(({ id }) => id === person.agencyId),
        available,
      ),
      leadDays: getLeadDays(pool.agencies, person),
    }));
}

/** When a part-timer can work for a date's order, the small hours of a night that began the day before included. */
export function getAvailability({ site, date, nightBefore }: CandidatePool, person: RosterPartTimer): TimeInterval[] {
  if (hasTimeOff(person, date)) return [];
  const open = getOpenHours(site, date);
  const busy = (nightBefore?.hires ?? []).filter((line) => line.interpreterId === person.id && isWorking(line));
  const [lastNight, todayShifts] = [addDays(date, -1), date].map((day) => getRosterShifts(site, day, person));
  // One fee buys one shift, which is ordered for the date that has the most of it.
  const isMostlyToday = (shift: TimeInterval) =>
    2 * sumIntervalMinutes(intersectIntervals([shift], open)) >= sumIntervalMinutes([shift]);
  const shifts =
    person.perHour === null
      ? [...intersectIntervals(lastNight.filter(isMostlyToday), open), ...todayShifts.filter(isMostlyToday)]
      : [...intersectIntervals(lastNight, open), ...todayShifts];
  return subtractIntervals(
    shifts,
    busy.flatMap((line) => line.shifts),
  );
}

function findRate({ rateCard = [] }: Pick<Partial<Agency>, 'rateCard'>, language: string): Rate | undefined {
  // An agency cannot be asked for a language that is not yet known.
  if (parseProvisionalLanguage(language)) return undefined;
  return (
    rateCard.find((rate) => rate.language === language) ??
    rateCard.find((rate) => rate.language !== null && canServe(rate.language, language)) ??
    rateCard.find((rate) => rate.language === null && !isSignLanguage(language))
  );
}

/** The longest notice that the agency wants for any of these languages. */
export function getLeadDays(agencies: readonly Agency[], line: Pick<OrderLineData, 'agencyId' | 'languages'>): number {
  const agency = agencies.find(({ id }) => id === line.agencyId);
  return Math.max(
    1,
    ...line.languages.map((language) => (agency ? (findRate(agency, language)?.leadDays ?? agency.leadDays) : 1)),
  );
}

/** The agencies that have a rate for a language and have not refused it on this date, in the order to ask them. */
export function rankAgencies(
  { agencies, date, hires = [] }: CandidatePool,
  language: string,
): { agency: Agency; rate: Rate }[] {
  const refusals = hires.filter((line) => isUnnamedId(line.interpreterId) && isRefused(line));
  const hasRefused = ({ id }: Agency) => refusals.some((line) => line.agencyId === id && canInterpret(line, language));
  return agencies
    .flatMap((agency) => {
      const rate = findRate(agency, language);
      return rate && !hasRefused(agency) ? [{ agency, rate: applyRateChanges(rate, date) }] : [];
    })
    .sort((left, right) => left.agency.rank - right.agency.rank || left.rate.perHour - right.rate.perHour);
}

/** Returns `count` unnamed candidates for `language`, from `agencyId` or else from the first-ranked agency. */
export function listRateCardCandidates(
  pool: CandidatePool,
  language: string,
  count: number,
  agencyId?: string,
): HireCandidate[] {
  const first = rankAgencies(pool, language).find(({ agency }) => agency.id === (agencyId ?? agency.id));
  if (!first || getOpenHours(pool.site, pool.date).length === 0) return [];
  const { agency, rate } = first;
  const used = new Set((pool.hires ?? []).map(({ interpreterId }) => interpreterId));
  const ids: string[] = [];
  for (let number = 1; ids.length < count; number++) {
    if (!used.has(formatUnnamedId(agency.id, language, number))) ids.push(formatUnnamedId(agency.id, language, number));
  }
  const rates = resolveRates(pool, rate, agency, []);
  return ids.map((interpreterId) => ({
    interpreterId,
    name: formatUnnamedName(interpreterId),
    agencyId: agency.id,
    languages: [language],
    gender: null,
    credentials: getRateCardCredentials(pool.site.settings, language),
    homes: [],
    available: getRateCardHours(pool),
    rates,
    leadDays: rate.leadDays ?? agency.leadDays,
  }));
}

/** Finds a candidate on the roster or on a rate card. */
export function findHireCandidate(pool: CandidatePool, interpreterId: string): HireCandidate | undefined {
  if (!isUnnamedId(interpreterId))
    return listRosterCandidates({ ...pool, roster: pool.roster.filter(({ id }) => id === interpreterId) }).at(0);
  const { agencyId, language, number } = parseUnnamedId(interpreterId);
  if (number > MAX_UNNAMED_CANDIDATES) return undefined;
  return listRateCardCandidates(pool, language, number, agencyId).find(
    (candidate) => candidate.interpreterId === interpreterId,
  );
}

/** Everyone who could work these hours in a language: the roster first, then one from each agency's rate card. */
export function findHireCandidates(
  pool: CandidatePool,
  language: string,
  hours: readonly TimeInterval[],
): HireCandidate[] {
  const unnamed = rankAgencies(pool, language).flatMap(({ agency }) =>
    listRateCardCandidates(pool, language, 1, agency.id),
  );
  const roster = pool.roster.filter((person) => canInterpret(person, language));
  return [
    ...listRosterCandidates({ ...pool, roster }).filter((candidate) => isQualified(pool, candidate, language)),
    ...unnamed,
  ].filter(
    ({ interpreterId, available }) =>
      subtractIntervals(hours, available).length === 0 && isWithinWeeklyCap(pool, interpreterId, hours),
  );
}

/** The hours that a rate card covers: the date's open hours, and the next day's if they are contiguous. */
export function getRateCardHours({ site, date }: Pick<CandidatePool, 'site' | 'date'>): TimeInterval[] {
  const intervals = mergeIntervals([...getOpenHours(site, date), ...getOpenHours(site, addDays(date, 1))]);
  return getOpenHours(site, date).length > 0 ? intervals.slice(0, 1) : [];
}

export function hasSupply(roster: readonly Interpreter[], agencies: readonly Agency[]): boolean {
  return roster.some(({ active }) => active) || agencies.some(({ rateCard }) => rateCard.length > 0);
}
