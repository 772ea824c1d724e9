import ical, { type ICalAlarmData, ICalAlarmType, ICalCalendarMethod, ICalEventStatus } from 'ical-generator';
import { getLanguageName } from '#languages';
import type { PatientClass } from '#planning';
import { MINUTE_MS } from '#time';
import { type PatientLocation, listLocationDetails, formatPatientLocation } from './patient-location.js';

export interface CalendarAssignment extends PatientLocation {
  assignmentId: string;
  version: number;
  status: string;
  class: PatientClass;
  language: string;
  location: string | null;
  start: Date | string;
  end: Date | string;
}

interface CalendarShift {
  id: string;
  version: number;
  cancelled: boolean;
  start: Date;
  end: Date;
}

export interface CalendarOptions {
  siteName: string;
  /** Time zone of the times in event descriptions. */
  timeZone?: string;
  assignments: CalendarAssignment[];
  /** The DTSTAMP of every event. */
  stamp: Date;
  /** The interpreter's page. */
  url?: string;
  /** A shift, added as one event alongside the assignments. */
  shift?: CalendarShift;
  /** Several shifts. Takes precedence over `shift`. */
  shifts?: CalendarShift[];
  /** For a file sent by mail (RFC 5546). With `attendee` it is an invitation, which holds one assignment. */
  mailed?: { organizer: string; attendee?: string };
}

const FEED_REFRESH_SECONDS = 900;

/** iCalendar replies go to the sender's mailbox, which Dragoman does not read. */
export const CALENDAR_REPLY_NOTICE =
  'Please answer on your page. The hospital does not see an answer that you give in your calendar.';

/** Returns an 8-character reference that contains no patient data. */
export function formatAssignmentReference(assignmentId: string): string {
  return assignmentId.replaceAll('-', '').slice(-8).toUpperCase();
}

export function isCancelledOrDeclined({ status }: { status: string }): boolean {
  return status === 'cancelled' || status === 'declined';
}

/** An assignment keeps its UID and raises its SEQUENCE, so a later file updates or cancels the same entry. */
export function buildCalendar(options: CalendarOptions): string {
  const { siteName, timeZone, assignments, stamp, url, mailed } = options;
  const calendar = ical({ prodId: { company: 'Dragoman', product: 'Dragoman', language: 'EN' } });
  if (mailed) calendar.method(getCalendarMethod(options));
  else calendar.name(`Interpreting at ${siteName}`).ttl(FEED_REFRESH_SECONDS);
  const commonFields = { stamp, organizer: mailed && { name: 'Language services', email: mailed.organizer } };

  for (const shift of options.shifts ?? (options.shift ? [options.shift] : [])) {
    calendar.createEvent({
      ...commonFields,
      id: `${shift.id}@dragoman`,
      sequence: shift.version,
      start: shift.start,
      end: shift.end,
      summary: `On duty at ${siteName}`,
      description: url,
      status: shift.cancelled ? ICalEventStatus.CANCELLED : ICalEventStatus.CONFIRMED,
    });
  }
  for (const assignment of assignments) {
    const start = new Date(assignment.start);
    calendar.createEvent({
      ...commonFields,
      id: `${assignment.assignmentId}@dragoman`,
      sequence: assignment.version,
      start,
      // DTEND must be later than DTSTART.
      end: new Date(Math.max(new Date(assignment.end).getTime(), start.getTime() + MINUTE_MS)),
      summary: `${getLanguageName(assignment.language)} interpreting (${assignment.class})`,
      location: [formatPatientLocation(assignment), siteName].filter(Boolean).join(', '),
      description: [
        mailed?.attendee && !isCancelledOrDeclined(assignment) && CALENDAR_REPLY_NOTICE,
        ...listLocationDetails(assignment, timeZone).map(([label, value]) => `${label}: ${value}`),
        `Reference ${formatAssignmentReference(assignment.assignmentId)}`,
        url,
      ]
        .filter(Boolean)
        .join('\n'),
      alarms: buildAlarms(assignment),
      x: mailed?.attendee ? { 'X-MICROSOFT-DISALLOW-COUNTER': 'TRUE' } : {},
      status: getEventStatus(assignment),
      attendees: mailed?.attendee ? [{ email: mailed.attendee, rsvp: false }] : [],
    });
  }
  return `${calendar.toString()}\r\n`;
}

/** Returns the iCalendar METHOD, which the attachment's Content-Type must repeat (RFC 6047). */
export function getCalendarMethod({ assignments, mailed }: CalendarOptions): ICalCalendarMethod {
  if (!mailed?.attendee) return ICalCalendarMethod.PUBLISH;
  return assignments.every(isCancelledOrDeclined) ? ICalCalendarMethod.CANCEL : ICalCalendarMethod.REQUEST;
}

function buildAlarms(assignment: CalendarAssignment): ICalAlarmData[] {
  const { start, setOffAt } = assignment;
  const seconds = setOffAt ? (new Date(start).getTime() - new Date(setOffAt).getTime()) / 1000 : 0;
  if (seconds <= 0 || isCancelledOrDeclined(assignment)) return [];
  return [{ type: ICalAlarmType.display, trigger: Math.round(seconds), description: 'Time to leave' }];
}

function getEventStatus(assignment: CalendarAssignment): ICalEventStatus {
  if (isCancelledOrDeclined(assignment)) return ICalEventStatus.CANCELLED;
  return assignment.status === 'provisional' ? ICalEventStatus.TENTATIVE : ICalEventStatus.CONFIRMED;
}
