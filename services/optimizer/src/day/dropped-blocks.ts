import type { ClockPartTimer, PartTimer } from '#planning';
import {
  canInterpret,
  type DayFrame,
  intersectIntervals,
  subtractIntervals,
  sumIntervalMinutes,
  type TimeInterval,
  toFrameWindows,
  toTimeInterval,
} from '#staffing';
import type { DroppedBlock } from '#tables/optimizer';

/** The hours in which interpreter `id` would fill a dropped block. */
export function getDroppedHours(
  droppedBlocks: Record<string, DroppedBlock>,
  id: string,
  languages: string[],
): TimeInterval[] {
  return Object.values(droppedBlocks)
    .filter((block) => block.languages.some((language) => canInterpret({ languages }, language)))
    .flatMap(({ shifts, keptShifts }) =>
      subtractIntervals(shifts, Object.hasOwn(keptShifts, id) ? keptShifts[id] : []),
    );
}

/** Removes `droppedHours` from an unpinned candidate's availability, or pins the candidate out if no shift remains. */
export function withoutDroppedHours<Candidate extends PartTimer | ClockPartTimer>(
  candidate: Candidate,
  droppedHours: TimeInterval[],
  frame: DayFrame,
): Candidate {
  const shifts = (candidate.available ?? []).map((window) => toTimeInterval(frame.date, window, frame.site.timeZone));
  if (candidate.pin || intersectIntervals(shifts, droppedHours).length === 0) return candidate;
  const minMinutes = candidate.payBy === 'clock' ? candidate.minimumMinutes : Infinity;
  const remaining = subtractIntervals(shifts, droppedHours).filter(
    (shift) => sumIntervalMinutes([shift]) >= minMinutes,
  );
  return remaining.length > 0
    ? { ...candidate, available: toFrameWindows(frame, remaining) }
    : { ...candidate, pin: 'out' };
}
