import { findHome, getTravelMinutes, type Home } from '#staffing';
import type { Assignment, Shift } from '#tables/dispatcher';
import { addMinutes } from '#time';
import type { Board } from './board.js';

/** Returns the home from which the interpreter travels for a session at `start`, or undefined if from `previous`. */
export function findOriginHome(
  board: Board,
  shift: Shift | undefined,
  previous: Assignment | undefined,
  start: Date,
): Home | undefined {
  const home = findHome(shift?.duty?.homes, start);
  if (!home || !previous) return home;
  const travelMinutes = getTravelMinutes(board.site.settings, board.getVisit(previous).placeId, home.placeId);
  return addMinutes(previous.endsAt, travelMinutes) <= new Date(home.from) ? home : undefined;
}
