import type { Board } from '#api';
import { HOUR_MS, MINUTE_MS } from '#time';

const MIN_DISPLAYED_MS = 10 * MINUTE_MS;

/** Creates a scale of whole hours over the opening hours, widened to fit unfinished sessions, or all sessions if `wholeDay`. */
export function createTimeScale(board: Board, wholeDay: boolean) {
  const [opens, closes] = [Date.parse(board.opensAt), Date.parse(board.closesAt)];
  const includedAssignments = board.assignments.filter(({ status }) => wholeDay || status !== 'completed');
  const earliest = Math.min(opens, ...includedAssignments.map(({ startsAt }) => Date.parse(startsAt)));
  const shiftEnds = board.interpreters.flatMap(({ hours }) => hours.map(({ to }) => Date.parse(to)));
  const latest = Math.max(closes, ...shiftEnds, ...includedAssignments.map(({ endsAt }) => Date.parse(endsAt)));
  // Counted from the opening time, since not every zone's hours are whole hours of UTC.
  const start = opens - Math.min(24, Math.ceil((opens - earliest) / HOUR_MS)) * HOUR_MS;
  const hours = Math.min(48, Math.ceil((latest - start) / HOUR_MS));
  const end = start + hours * HOUR_MS;
  const toPercent = (instant: number) => (100 * (Math.min(end, Math.max(start, instant)) - start)) / (end - start);
  return {
    hours: Array.from({ length: hours }, (_, hour) => start + hour * HOUR_MS),
    isVisible: (from: string, to: string) => Date.parse(to) > start && Date.parse(from) < end,
    getPosition(from: string, to: string) {
      const left = toPercent(Date.parse(from));
      return { left: `${left}%`, width: `${toPercent(Date.parse(to)) - left}%` };
    },
  };
}

export type TimeScale = ReturnType<typeof createTimeScale>;

/** Assigns overlapping sessions to separate lanes. `sessions` must be sorted by start. */
export function assignLanes<Session extends { startsAt: string; endsAt: string }>(sessions: Session[]) {
  const laneEnds: number[] = [];
  const placed = sessions.map((session) => {
    const start = Date.parse(session.startsAt);
    const freeLane = laneEnds.findIndex((end) => end <= start);
    const lane = freeLane < 0 ? laneEnds.length : freeLane;
    laneEnds[lane] = Math.max(Date.parse(session.endsAt), start + MIN_DISPLAYED_MS);
    return { session, lane };
  });
  return { placed, lanes: Math.max(1, laneEnds.length) };
}
