import { findNextStart, type RouteState } from '../problem/shift-rules.js';
import { NEVER } from '../problem/time-constants.js';
import { removeAt, type PendingVisit, type PolicyInterpreter } from './policy-state.js';

/** One visit of a route, if every session takes its mean duration. */
export interface RouteStop {
  visit: PendingVisit;
  setOff: number;
  start: number;
  isCallOut: boolean;
}

/** Sets `state` to the start of the interpreter's route, and returns it. */
export function resetRouteState(state: RouteState, interpreter: PolicyInterpreter): RouteState {
  state.place = interpreter.place;
  state.lastStart = interpreter.lastStart;
  state.free = Math.ceil(interpreter.ready);
  state.lastEnd = interpreter.session ? state.free : interpreter.lastEnd;
  state.calledAt = interpreter.calledAt;
  return state;
}

/** Advances `state` through `visit`. Returns null if it cannot start. */
export function scheduleStop(state: RouteState, visit: PendingVisit): RouteStop | null {
  const { demandClass, booking, at } = visit.visit;
  const minutes = Math.round(visit.mean);
  // A coordinator's choice is exempt from `maxOverrun`.
  const expected = { demandClass, booking, at, minutes, expectedMinutes: visit.isLocked ? 0 : minutes };
  const start = state.findBestStart(expected);
  if (start >= NEVER) return null;
  const travel = state.getTravelMinutes(expected, start);
  const { calledAt } = state;
  state.serve(expected, start);
  const isCallOut = state.calledAt !== calledAt && state.calledAt === start;
  const leadMinutes = isCallOut ? Math.max(travel, state.shift.onCall?.notice ?? 0) : travel;
  return { visit, start, setOff: start - leadMinutes, isCallOut };
}

/** Commits the interpreter to the first stop of their route. */
export function startSession(interpreter: PolicyInterpreter, { visit, start, isCallOut }: RouteStop): void {
  removeAt(interpreter.route, 0);
  interpreter.session = visit.duration;
  interpreter.lastVisit = visit;
  interpreter.place = visit.place;
  interpreter.lastStart = start;
  if (isCallOut) interpreter.calledAt = start;
  else if (findNextStart(interpreter.shift.windows, start) === start) interpreter.calledAt = -NEVER;
}
