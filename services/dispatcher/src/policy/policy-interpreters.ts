import type { DayInterpreter, InterpreterState, TimeWindow } from '#planning';
import {
  groupCallOuts,
  containsInstant,
  mergeIntervals,
  type TimeInterval,
  createInterval,
  toDayHomes,
} from '#staffing';
import type { Assignment, Shift } from '#tables/dispatcher';
import { getMinutesBetween, formatMinuteOfDay } from '#time';
import { type Board, isAssignmentDropped } from '../board/board.js';
import type { SiteDay } from '../board/site-day.js';
import { scheduleLunch } from '../board/timeline.js';
import { getAvailableIntervals, getShiftEnd, getHorizonEnd } from '../board/available-shifts.js';

/** Formats `instant` as HH:MM relative to `day`. The result may exceed 24:00. */
export function formatPolicyTime(day: SiteDay, instant: Date | string): string {
  return formatMinuteOfDay(Math.round(day.toMinute(instant)));
}

/** Builds the policy's input for one interpreter. With two shifts, pay terms come from the first unfinished one. */
export function toPolicyInterpreter(board: Board, day: SiteDay, shifts: Shift[]): [DayInterpreter, InterpreterState] {
  const current = shifts.find((shift) => getShiftEnd(shift) > board.now) ?? shifts[shifts.length - 1];
  const [first, last] = [day.getInstantAt('00:00').toISOString(), getHorizonEnd(board, day).toISOString()];
  const toTimeWindows = (intervals: TimeInterval[]): TimeWindow[] =>
    mergeIntervals(intervals)
      .filter(({ from, to }) => from < last && to > first)
      .map(({ from, to }) => ({ from: formatPolicyTime(day, from), to: formatPolicyTime(day, to < last ? to : last) }));

  const interpreter: DayInterpreter = {
    ...current.terms,
    ...{ place: undefined, staysThere: undefined, homes: undefined },
    ...toDayHomes(
      shifts.flatMap(({ duty }) => duty?.homes ?? []),
      shifts.flatMap(getAvailableIntervals),
      toTimeWindows,
    ),
    available: toTimeWindows(shifts.flatMap(({ hours }) => hours)),
  };
  interpreter.breaks = shifts.flatMap((shift) => getRemainingBreaks(board, day, shift));
  const onCall = shifts.flatMap(({ duty }) => duty?.onCall ?? []);
  if (onCall.length > 0) {
    const { perHour, callOutFee, minimumMinutes, noticeMinutes } = onCall[0];
    const available = toTimeWindows(onCall.flatMap(({ windows }) => windows));
    interpreter.onCall = { available, perHour, callOutFee, minimumMinutes, noticeMinutes };
  }
  if (interpreter.payBy === 'clock') {
    if (interpreter.employment === 'part-time') delete interpreter.block;
    else
      interpreter.shiftEnds = shifts.flatMap(({ hours }) => hours.slice(-1).map(({ to }) => formatPolicyTime(day, to)));
  }
  return [interpreter, day === board.today ? getInterpreterState(board, day, current) : { id: interpreter.id }];
}

/** Returns the remaining lunch break: at its actual start if in progress, otherwise at its scheduled time. */
function getRemainingBreaks(board: Board, day: SiteDay, shift: Shift): NonNullable<DayInterpreter['breaks']> {
  const dispatched = board
    .getShiftAssignments(shift)
    .filter((assignment) => !isAssignmentDropped(assignment) && assignment.sentAt);
  const lunch = scheduleLunch(shift, dispatched);
  if (!lunch || !shift.duty?.lunch) return [];
  const [from, to] = [new Date(lunch.from), new Date(lunch.to)];
  if (to <= board.now || to <= day.getInstantAt('00:00') || from >= getHorizonEnd(board, day)) return [];
  return [
    {
      at: formatPolicyTime(day, from <= board.now ? from : shift.duty.lunch.from),
      minutes: getMinutesBetween(from, to),
    },
  ];
}

function getInterpreterState(board: Board, day: SiteDay, shift: Shift): InterpreterState {
  const { interpreterId: id, workedMinutes } = shift;
  const state: InterpreterState = { id, workedMinutes };
  const dispatched = board
    .getShiftAssignments(shift)
    .filter((assignment) => !isAssignmentDropped(assignment) && assignment.sentAt)
    .sort((left, right) => +left.startsAt - +right.startsAt);
  const getPlaceId = (assignment: Assignment) => board.getVisit(assignment).placeId ?? undefined;

  const last = dispatched.findLast(({ status }) => status === 'completed');
  if (last)
    state.lastSession = { from: day.toMinute(last.startsAt), to: day.toMinute(last.endsAt), place: getPlaceId(last) };
  if (shift.duty?.onCall) {
    const offShift = dispatched.filter(({ startsAt }) => !containsInstant(shift.hours, startsAt));
    const callOut = groupCallOuts(
      shift.duty.onCall,
      offShift.map(({ startsAt, endsAt }) => createInterval(startsAt, endsAt)),
    ).at(-1);
    if (callOut) state.calledOutAt = day.toMinute(callOut.from);
  }
  const assignment = board.findActiveAssignment(id);
  if (!assignment) return state;
  const visit = board.getVisit(assignment);
  const since = day.toMinute(assignment.startsAt);
  // The policy's day starts at midnight, so only the remainder of an earlier session counts.
  const beganEarlier = assignment.startsAt < day.getInstantAt('00:00') || assignment.wholeDay;
  const minutes = beganEarlier ? Math.max(1, day.toMinute(assignment.endsAt) - since) : day.getBookedDuration(visit);
  return {
    ...state,
    session: { class: visit.class, language: visit.language, minutes, since, place: getPlaceId(assignment) },
  };
}
