import { getLanguageName } from '#languages';
import type { DayFile } from '../problem/day-file/day-file.types.js';
import type { SimulationRun } from './outcome-summary.js';
import type { PlanWarning } from './plan.types.js';
import type { PlayedVisit } from './replay.types.js';

const MAX_START_DIFFERENCE_MINUTES = 15;
/** A team that is apart in a larger share of the scenarios gets a warning. */
const MAX_APART_SHARE = 0.2;

/** Returns true if the seats are served by a vendor alone, or on site from nearly the same start. */
function isTogether(seats: PlayedVisit[]): boolean {
  if (seats.every(({ mode }) => mode === 'remote')) return true;
  const starts = seats.flatMap(({ mode, start }) => (mode === 'on-site' && start !== null ? start : []));
  return starts.length === seats.length && Math.max(...starts) - Math.min(...starts) <= MAX_START_DIFFERENCE_MINUTES;
}

/** Warns of each session whose interpreters are not expected to start together. */
export function findTeamWarnings({ outpatients, inpatients }: DayFile, { days }: SimulationRun): PlanWarning[] {
  const bookings = [...outpatients, ...inpatients].filter(({ teamId, at }) => teamId !== undefined && at !== undefined);
  return [...Map.groupBy(bookings, ({ teamId }) => teamId).values()].flatMap((team): PlanWarning[] => {
    const ids = new Set(team.map(({ id }) => id));
    // No-shows are sampled for each seat, so only the scenarios with every seat count.
    const outcomes = days
      .map(({ visits }) => visits.filter(({ patient }) => ids.has(patient)))
      .filter((seats) => seats.length === ids.size);
    const apartCount = outcomes.filter((seats) => !isTogether(seats)).length;
    if (team.length < 2 || apartCount <= MAX_APART_SHARE * outcomes.length) return [];
    const [{ language, at }] = team;
    const message = `The ${getLanguageName(language)} session at ${at} needs ${team.length} interpreters, who are not expected to start together. Book another interpreter for it, or ask the unit to move it.`;
    return [{ severity: 'warning', code: 'team-apart', language, message }];
  });
}
