import { type DayForecast, type DispatchDay, type DispatchState, isEligible, type OpenVisit } from '#planning';
import type { DispatchVisit, Shift } from '#tables/dispatcher';
import { getEarliest, getLatest } from '#time';
import type { Board } from '../board/board.js';
import type { SiteDay } from '../board/site-day.js';
import { toDayPatient, getHorizonEnd, getAvailableIntervals } from '../board/available-shifts.js';
import { getPreferredInterpreterId, hasToleratedDelay } from '../round/fixed-assignments.js';
import type { LanguageGroup } from './language-groups.js';
import { formatPolicyTime, toPolicyInterpreter } from './policy-interpreters.js';

interface PolicyInput {
  day: DispatchDay;
  state: DispatchState;
}

/**
 * Builds the input of the `#planning` live policy for `group`. A future date starts at its midnight. Visit ids are
 * indexes into `group.visits`: the policy breaks ties by id, so random ids would make it nondeterministic.
 */
export function buildPolicyInput(board: Board, day: SiteDay, group: LanguageGroup): PolicyInput {
  const shiftsByInterpreter = Map.groupBy(group.team, ({ interpreterId }) => interpreterId);
  const interpreters = [...shiftsByInterpreter.values()].map((shifts) => toPolicyInterpreter(board, day, shifts));
  const terms = {
    ...board.terms,
    horizon: getPolicyHorizon(board, day, group.team),
    interpreters: interpreters.map(([interpreter]) => interpreter),
    forecast: filterForecast(board, day, group.languages),
  };
  return {
    day: terms,
    state: {
      now: day === board.today ? Math.floor(day.toMinute(board.now)) : 0,
      interpreters: interpreters.map(([, state]) => state),
      visits: group.visits.flatMap((visit, index) => {
        const constraints = getVisitConstraints(board, day, visit, group.team);
        return constraints ? Object.assign(toPolicyPatient(board, day, visit, index), constraints) : [];
      }),
    },
  };
}

/** Returns the site's opening hours, extended to cover call-ins and on-call intervals. */
function getPolicyHorizon(board: Board, day: SiteDay, team: Shift[]): DispatchDay['horizon'] {
  const hours = team.flatMap(getAvailableIntervals);
  const start = getEarliest(day.opensAt, ...hours.map(({ from }) => new Date(from)));
  const end = getEarliest(getHorizonEnd(board, day), getLatest(day.closesAt, ...hours.map(({ to }) => new Date(to))));
  return { ...board.site.settings.horizon, start: formatPolicyTime(day, start), end: formatPolicyTime(day, end) };
}

/** Restricts the forecast to `languages`, since the policy's run time grows with each language. */
function filterForecast(board: Board, { forecast }: SiteDay, languages: string[]): DayForecast {
  const pickGroupLanguages = <Value>(byLanguage: Record<string, Value> = {}) =>
    Object.fromEntries(Object.entries(byLanguage).filter(([language]) => languages.includes(language)));
  return {
    ...forecast,
    emergencyArrivalsPerHour: pickGroupLanguages(forecast.emergencyArrivalsPerHour),
    emergencyRateCv: pickGroupLanguages(forecast.emergencyRateCv),
    emergencyMinutesByLanguage: pickGroupLanguages(forecast.emergencyMinutesByLanguage),
    outpatientMinutesByLanguage: pickGroupLanguages(forecast.outpatientMinutesByLanguage),
    sameDayBookingsPerHour: pickGroupLanguages(forecast.sameDayBookingsPerHour),
    emergencyPlace: findEmergencyPlaceId(board),
  };
}

/** Returns the place id of the most recent ED visit. */
function findEmergencyPlaceId(board: Board): string | undefined {
  const placeId = board.visits.findLast((visit) => visit.class === 'emergency')?.placeId;
  return board.site.settings.places.find(({ id }) => id === placeId)?.id;
}

function toPolicyPatient(board: Board, day: SiteDay, visit: DispatchVisit, index: number) {
  const vendor = board.findVendor(visit);
  return {
    id: String(index).padStart(6, '0'),
    class: visit.class,
    language: visit.language,
    requires: visit.needs.requires,
    minutes: day.getBookedDuration(visit),
    place: visit.placeId ?? undefined,
    inPersonOnly: !vendor || visit.needs.inPersonOnly,
    teamId: board.requests.getVisitRules(visit).interpreters > 1 ? visit.requestId : undefined,
    vendors: vendor && [vendor.id],
    remotePenaltyPerMinute: vendor && board.requests.getVisitRules(visit).remotePenaltyPerMinute,
  };
}

type VisitConstraints = Pick<
  OpenVisit,
  'at' | 'announced' | 'locked' | 'previousInterpreter' | 'unannounced' | 'declinedBy'
>;

/** Returns the visit's time and assignment constraints, or null for a fixed visit that the policy cannot represent. */
function getVisitConstraints(board: Board, day: SiteDay, visit: DispatchVisit, team: Shift[]): VisitConstraints | null {
  const assignment = board.findAssignment(visit);
  const shifts = team.filter(({ interpreterId }) => interpreterId === assignment?.interpreterId);
  const shift = shifts.find(({ date }) => date === assignment?.date) ?? shifts.at(0);
  const assignedInterpreter = shift && isEligible(shift.terms, toDayPatient(visit)) ? shift.interpreterId : undefined;
  const { override } = visit;
  if (override) {
    if (override.kind !== 'interpreter' || !assignedInterpreter) return null;
    return { at: day.toMinute(override.start ?? visit.dueAt), announced: assignedInterpreter, locked: true };
  }
  if (assignment && hasToleratedDelay(board, visit)) {
    return assignedInterpreter
      ? { at: day.toMinute(assignment.startsAt), announced: assignedInterpreter, locked: true }
      : null;
  }
  // Exclude an interpreter whose reported delay exceeds the maximum wait.
  const lateInterpreterIds = assignedInterpreter && assignment?.lateMinutes ? [assignedInterpreter] : [];
  return {
    at: day.toMinute(visit.dueAt),
    announced: assignedInterpreter,
    previousInterpreter: getPreferredInterpreterId(board, visit),
    // Travel to a due, unannounced visit cannot have started yet.
    unannounced: visit.dueAt <= board.now ? !assignment?.announcedStart : false,
    declinedBy: [...board.getExcludedInterpreterIds(visit), ...lateInterpreterIds],
  };
}
