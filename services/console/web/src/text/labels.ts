import type { Assignment, AssignmentAction, OrderLine, Role, Visit } from '#api';
import type { Status } from '../ui/status-badge';

export const VISIT_CLASSES = { emergency: 'Emergency', outpatient: 'Outpatient', inpatient: 'Inpatient' };
export const MODES = { 'in-person': 'In person', phone: 'Phone', video: 'Video' };
export const GENDERS = { female: 'Female', male: 'Male', other: 'Other' };
export const EMPLOYMENTS = { 'full-time': 'Staff', 'part-time': 'Per-diem or agency' };
export const CHANNELS = { email: 'Email', sms: 'Text message', webhook: 'Webhook' };
export const ROLES: Record<Role, string> = {
  coordinator: 'Coordinator',
  it: 'IT',
  administrator: 'Administrator',
  requester: 'Requester',
  compliance: 'Compliance',
};
export const WEEKDAYS = {
  mon: 'Monday',
  tue: 'Tuesday',
  wed: 'Wednesday',
  thu: 'Thursday',
  fri: 'Friday',
  sat: 'Saturday',
  sun: 'Sunday',
};
export const DISTRIBUTIONS = { lognormal: 'Lognormal', gamma: 'Gamma', normal: 'Normal', uniform: 'Uniform' };
export const FEED_KINDS = { hl7: 'HL7 v2', fhir: 'FHIR' };
export const COST_PARTS = {
  fixed: 'Booked shifts',
  extraTime: 'Extra time',
  overtime: 'Staff overtime',
  remote: 'Phone and video',
  waiting: 'Waiting penalty',
};

export const ACTIONS: Record<AssignmentAction, string> = {
  accept: 'Accept',
  decline: 'Decline',
  'check-in': 'Check in',
  'check-out': 'Check out',
  'no-show': 'Patient did not come',
};

export const UNDO_LABELS: Record<NonNullable<Assignment['undoable']>, string> = {
  accept: 'Undo accept',
  decline: 'Undo decline',
  'running-late': 'Undo running late',
  'check-in': 'Undo check-in',
  'check-out': 'Undo check-out',
  'no-show': 'Undo no-show',
};

export const ASSIGNMENT_STATUSES: Record<Assignment['status'], Status> = {
  provisional: ['neutral', 'Planned'],
  assigned: ['warning', 'Not answered'],
  accepted: ['good', 'Accepted'],
  started: ['info', 'In session'],
  completed: ['neutral', 'Done'],
  declined: ['neutral', 'Declined'],
  cancelled: ['bad', 'Cancelled'],
};

export const VISIT_STATUSES: Record<Visit['status'], Status> = {
  waiting: ['warning', 'Waiting'],
  'in-session': ['info', 'In session'],
  served: ['good', 'Served'],
  unconfirmed: ['warning', 'Unconfirmed'],
  waived: ['neutral', 'Waived'],
  unserved: ['bad', 'Not served'],
  'no-show': ['neutral', 'No-show'],
};

export const LINE_STATUSES: Record<OrderLine['status'], Status> = {
  ordered: ['warning', 'Awaiting answer'],
  accepted: ['good', 'Accepted'],
  declined: ['bad', 'Declined'],
  'timed-out': ['bad', 'No answer'],
  replaced: ['neutral', 'Replaced'],
  cancelled: ['neutral', 'Cancelled'],
};

export function getKeys<Key extends string>(labels: Record<Key, unknown>): Key[] {
  return Object.keys(labels) as Key[];
}

export const capitalize = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

export const ZONE_OPTIONS = ['UTC', ...Intl.supportedValuesOf('timeZone').filter((zone) => zone !== 'UTC')].map(
  (zone) => [zone, zone.replaceAll('_', ' ')] as const,
);
