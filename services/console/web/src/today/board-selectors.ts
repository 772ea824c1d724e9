import { Bed, CalendarClock, Siren } from 'lucide-react';
import type { Assignment, Board, Visit } from '#api';
import { MODES } from '../text/labels';
import type { Status } from '../ui/status-badge';

export type Shift = Board['interpreters'][number];

export const CLASS_ICONS = { emergency: Siren, outpatient: CalendarClock, inpatient: Bed };

/** Opens the board's dialogs. `choice` preselects an option of the reassign dialog. */
export interface BoardActions {
  openVisit: (visitId: string) => void;
  openShift: (interpreterId: string) => void;
  reassign: (visitId: string, choice?: string) => void;
}

export const toInterpreterChoice = (interpreterId: string) => `interpreter ${interpreterId}`;

/** Splits waiting visits into `due`, in queue order with emergencies first, and `later`, in time order. */
export function splitQueue(board: Board, visits = board.visits) {
  const waiting = visits.filter(({ status }) => status === 'waiting');
  const getQueueIndex = ({ id }: Visit) => board.queue.indexOf(id);
  return {
    due: waiting
      .filter(({ dueAt }) => dueAt <= board.now)
      .sort((left, right) => getQueueIndex(left) - getQueueIndex(right)),
    later: waiting.filter(({ dueAt }) => dueAt > board.now),
  };
}

export function canMove(board: Board, visit: Visit): boolean {
  return (
    (visit.status === 'waiting' || visit.status === 'in-session') && findAssignment(board, visit)?.status !== 'started'
  );
}

const assignmentIndexCache = new WeakMap<Assignment[], Map<string | null, Assignment>>();

/** Returns the visit's assignment. The index is built once per fetched board, because every timeline block calls this. */
export function findAssignment({ assignments }: Board, { assignmentId }: Visit): Assignment | undefined {
  const byId =
    assignmentIndexCache.get(assignments) ??
    new Map<string | null, Assignment>(assignments.map((assignment) => [assignment.id, assignment]));
  assignmentIndexCache.set(assignments, byId);
  return byId.get(assignmentId);
}

export function formatAssignee({ interpreters }: Board, assignment: Assignment): string {
  const { interpreterId, mode, vendor, formerAssignee } = assignment;
  if (formerAssignee) return formerAssignee.name;
  if (interpreterId === null) return vendor?.dial ? `${MODES[mode]} ${vendor.dial}` : MODES[mode];
  return interpreters.find((shift) => shift.interpreterId === interpreterId)?.name ?? interpreterId;
}

/** A session counts as under way once its time has come, whether or not anyone checked in. */
export function findCurrentAssignment(board: Board, { interpreterId }: Shift): Assignment | undefined {
  return board.visits
    .filter(({ status }) => status === 'in-session')
    .map((visit) => findAssignment(board, visit))
    .find((assignment) => assignment?.interpreterId === interpreterId);
}

export const AVAILABILITIES = {
  sick: ['bad', 'Sick'],
  released: ['neutral', 'Released'],
  busy: ['info', 'In session'],
  travelling: ['info', 'On the way'],
  resting: ['neutral', 'On a break'],
  'on-call': ['neutral', 'On call'],
  free: ['good', 'Free'],
  off: ['neutral', 'Off duty'],
} satisfies Record<string, Status>;

export function getAvailability(board: Board, shift: Shift): keyof typeof AVAILABILITIES {
  if (shift.status === 'absent') return 'sick';
  if (findCurrentAssignment(board, shift)) return 'busy';
  if (shift.status === 'released') return 'released';
  const isNow = ({ from, to }: Shift['hours'][number]) => from <= board.now && board.now < to;
  const isSent = (visit: Visit) =>
    ['offered', 'on-the-way'].includes(visit.state) &&
    findAssignment(board, visit)?.interpreterId === shift.interpreterId;
  if (board.visits.some(isSent)) return 'travelling';
  if (shift.breaks.some(isNow)) return 'resting';
  if (shift.hours.some(isNow)) return 'free';
  return shift.onCall.some(isNow) ? 'on-call' : 'off';
}
