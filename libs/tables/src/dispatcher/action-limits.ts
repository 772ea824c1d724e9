import { addMinutes } from '#time';
import type { Assignment } from './assignment.entity.js';
import type { DispatchVisit } from './dispatch-visit.entity.js';

export const UNDO_WINDOW_MINUTES = 15;
const RETRY_MINUTES = 30;
const MAX_RETRIES = 2;

/** The status that each undoable action leaves. Any other status means that the assignment has changed since. */
const STATUS_AFTER_ACTION = {
  accept: 'accepted',
  decline: 'declined',
  'running-late': 'accepted',
  'check-in': 'started',
  'check-out': 'completed',
  'no-show': 'cancelled',
} as const;

export type UndoableAction = keyof typeof STATUS_AFTER_ACTION;

export function getUndoableAction({ lastAction, status }: Assignment, now: Date): UndoableAction | null {
  if (!lastAction || STATUS_AFTER_ACTION[lastAction.action] !== status) return null;
  return now <= addMinutes(new Date(lastAction.at), UNDO_WINDOW_MINUTES) ? lastAction.action : null;
}

/** Returns when a `not-found` visit is queued again, or null if it has no retry left. */
export function getRetryTime({ state, misses }: Pick<DispatchVisit, 'state' | 'misses'>): Date | null {
  const last = state === 'not-found' && misses.length <= MAX_RETRIES ? misses.at(-1) : undefined;
  return last ? addMinutes(new Date(last), RETRY_MINUTES) : null;
}
