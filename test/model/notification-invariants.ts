import { readLastNotifiedStates } from '#services/notifier';
import { getMinutesBetween } from '#time';
import { getNow, type ModelState } from './operations.js';

const UNSTARTED_STATUSES = ['provisional', 'assigned', 'accepted'];
/**
 * Changes to a day ahead are gathered for an hour, and then settle for another. The clock moves in jumps, and one jump
 * can end only one of the two, so it counts for an hour at most. The first may overshoot by nearly that much.
 */
const MAX_CLOCK_STEP_MINUTES = 60;
const MAX_DEBOUNCE_MINUTES = 3 * MAX_CLOCK_STEP_MINUTES;
const MIN_ANNOUNCED_CHANGE_MINUTES = 10;

type Difference = { text: string; isDueNow?: boolean };

/**
 * Checks that the last notified state matches the board: immediately if urgent, otherwise after the debounce interval.
 */
export class NotificationChecker {
  private ageMinutesByDifference = new Map<string, number>();
  private lastCheckedAt: Date | undefined;

  async findViolations(state: ModelState, boards): Promise<string[]> {
    const now = getNow(state);
    const passed = Math.min(MAX_CLOCK_STEP_MINUTES, getMinutesBetween(this.lastCheckedAt ?? now, now));
    this.lastCheckedAt = now;
    const differences = (await Promise.all(boards.map((board) => findDifferences(state, board)))).flat();
    const before = this.ageMinutesByDifference;
    this.ageMinutesByDifference = new Map(
      differences.map(({ text }) => [text, before.has(text) ? before.get(text) + passed : 0]),
    );
    return differences
      .filter(({ text, isDueNow }) => isDueNow || this.ageMinutesByDifference.get(text) >= MAX_DEBOUNCE_MINUTES)
      .map(({ text }) => text);
  }
}

async function findDifferences(state: ModelState, board): Promise<Difference[]> {
  const { installation, site, queryRows: rows } = state.department;
  const notifiedStates = await readLastNotifiedStates(installation.dataSource.manager, site.id, board.date);
  const shifts = await rows('SELECT * FROM shift WHERE site_id = $1 AND date = $2', board.date);
  const [isOrdered] = await rows(
    'SELECT 1 FROM plan WHERE site_id = $1 AND date = $2 AND approved_at IS NOT NULL',
    board.date,
  );
  const isFuture = (instant: string) => new Date(instant) > getNow(state);
  const isCurrent = (notified, shift) =>
    notified.interpreterId === shift.interpreter_id && notified.substitute?.name === shift.substitute?.name;
  const differences: Difference[] = [];

  for (const notified of notifiedStates) {
    const shift = shifts.find((row) => isCurrent(notified, row));
    const label = `${notified.substitute?.name ?? notified.interpreterId} on ${board.date}`;
    const hours = shift?.status === 'on-duty' ? shift.hours : [];
    const [notifiedHours, actualHours] = [notified.shifts ?? hours, hours].map((intervals) =>
      JSON.stringify(intervals.filter(({ to }) => isFuture(to)).map(({ from, to }) => [from, to])),
    );
    if (notifiedHours !== actualHours)
      differences.push({ text: `${label} was told to work ${notifiedHours}, and works ${actualHours}` });
    for (const { assignmentId, location, start } of notified.sessions.filter(({ end }) => isFuture(end))) {
      const isOnBoard = shift && board.assignments.some(({ id }) => id === assignmentId);
      if (isOnBoard || state.endedByInterpreter.has(assignmentId)) continue;
      const isDueNow = getMinutesBetween(getNow(state), new Date(start)) < 20;
      differences.push({ text: `${label} still expects ${location} at ${start}`, isDueNow });
    }
  }

  for (const assignment of board.assignments.filter(
    ({ status, endsAt }) => UNSTARTED_STATUSES.includes(status) && isFuture(endsAt),
  )) {
    const shift = shifts.find((row) => row.interpreter_id === assignment.interpreterId);
    const isSent = assignment.status === 'assigned';
    const awaitsOffer = shift?.duty?.basis === 'hire' && shift.agency_id === null && !shift.duty.confirmed;
    // A patient who is already waiting is announced only when someone is free to go.
    const isBooked = isFuture(board.visits.find(({ assignmentId }) => assignmentId === assignment.id)?.dueAt);
    if (!shift || shift.duty?.unnamed || !(isSent || (isBooked && isOrdered && !awaitsOffer))) continue;
    const session = notifiedStates
      .find((notified) => isCurrent(notified, shift))
      ?.sessions.find(({ assignmentId }) => assignmentId === assignment.id);
    const earlier = session ? getMinutesBetween(new Date(assignment.startsAt), new Date(session.start)) : Infinity;
    if (session?.location === assignment.location && earlier < MIN_ANNOUNCED_CHANGE_MINUTES) continue;
    const text = `${shift.name} has ${assignment.location} at ${assignment.startsAt}, and was told ${session?.start}`;
    differences.push({ text, isDueNow: isSent });
  }
  return differences;
}
