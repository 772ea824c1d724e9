import type { RequestProgress, Ward } from '#api';
import type { TimeFormatter } from '../text/time-format';
import type { Status } from '../ui/status-badge';

export const formatWardName = ({ unit, building, facility }: Ward) =>
  [unit, building, facility].filter(Boolean).join(', ');

const STAGES: Record<RequestProgress['stage'], Status> = {
  received: ['neutral', 'Received'],
  nobody: ['bad', 'No interpreter free'],
  'not-found': ['bad', 'Patient not found'],
  coming: ['good', 'Coming'],
  call: ['info', 'Phone or video'],
  here: ['info', 'In session'],
  done: ['neutral', 'Done'],
  unserved: ['bad', 'Not served'],
  cancelled: ['neutral', 'Cancelled'],
};

const UNCONFIRMED: Partial<typeof STAGES> = {
  coming: ['neutral', 'Expected'],
  here: ['warning', 'Not checked in'],
  done: ['warning', 'Unconfirmed'],
};

export const getProgressStatus = ({ stage, confirmed }: RequestProgress): Status =>
  (confirmed ? undefined : UNCONFIRMED[stage]) ?? STAGES[stage];

/** Describes a request's progress. An assignment that has not been accepted is worded as unconfirmed. */
export function describeProgress(
  { stage, interpreters, expectedAt, confirmed, vendors }: RequestProgress,
  now: string,
  clock: TimeFormatter,
): string | null {
  const interpreterNames = interpreters.join(' and ') || 'An interpreter';
  const isToday = expectedAt && clock.formatDate(expectedAt) === clock.formatDate(now);
  const when =
    expectedAt && expectedAt > now ? `${isToday ? 'at' : 'on'} ${formatTimeOrDate(now, expectedAt, clock)}` : 'now';
  switch (stage) {
    case 'received':
      return 'An interpreter has not been assigned yet.';
    case 'nobody':
      return 'No interpreter is free. The coordinator can see this.';
    case 'not-found':
      return 'The interpreter came and did not find the patient. The coordinator has been told.';
    case 'coming':
      return confirmed
        ? `${interpreterNames}: coming ${when}.`
        : `${interpreterNames}: expected ${when}, not confirmed yet.`;
    case 'call':
      return `Call ${vendors.at(0)?.name} ${when}.`;
    case 'here':
      return confirmed
        ? `${interpreterNames}: with the patient.`
        : `${interpreterNames}: should be there, but has not checked in.`;
    case 'done':
      return confirmed ? null : 'The scheduled time has passed. If the session did not take place, send a new request.';
    default:
      return null;
  }
}

export function formatTimeOrDate(now: string, instant: string, clock: TimeFormatter): string {
  return clock.formatDate(instant) === clock.formatDate(now)
    ? clock.formatTime(instant)
    : clock.formatDayAndTime(instant);
}
