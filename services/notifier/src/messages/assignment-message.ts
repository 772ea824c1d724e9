import {
  formatAssignmentReference,
  buildCalendar,
  getCalendarMethod,
  listLocationDetails,
  isCancelledOrDeclined,
  CALENDAR_REPLY_NOTICE,
  formatPatientLocation,
} from '#calendar';
import { getLanguageName } from '#languages';
import type { Site } from '#reference';
import type { PublishedAssignment } from '#tables/notifier';
import type { OutboundMessage } from './message.types.js';
import {
  getSiteDate,
  formatIntervals,
  formatLongDate,
  formatSenderName,
  formatShortDate,
  formatSiteTime,
  type MessageContext,
} from './message-formatting.js';

const PATIENT_CLASS_LABELS = {
  emergency: 'Emergency department',
  outpatient: 'Outpatient clinic',
  inpatient: 'Inpatient unit',
};
/** Keeps an SMS far below Twilio's 1,600 characters, whatever a feed sends. */
const MAX_LOCATION_LENGTH = 200;
const MAX_SMS_DETAILS_LENGTH = 500;

export const PRIVATE_LINK_NOTICE = 'This link is personal. Please do not forward this message.';

export function formatAssignmentLocation(assignment: PublishedAssignment): string {
  return [PATIENT_CLASS_LABELS[assignment.class], formatPatientLocation(assignment).slice(0, MAX_LOCATION_LENGTH)]
    .filter(Boolean)
    .join(', ');
}

export function listAssignmentDetails(assignment: PublishedAssignment, site: Site): [string, string][] {
  return listLocationDetails(assignment, site.timeZone);
}

export function formatAssignmentTime({ start, end }: PublishedAssignment, site: Site): string {
  return formatIntervals([{ from: start, to: end }], site);
}

export function toAssignmentWebhookData(assignment: PublishedAssignment): object {
  const { assignmentId, version, status, class: visitClass, language, location, start, end } = assignment;
  const reference = formatAssignmentReference(assignmentId);
  const { setOffAt, place, unit, room, bed, department, provider, visitType, appointmentAt, callBack } = assignment;
  const directions = { setOffAt, place, unit, room, bed, department, provider, visitType, appointmentAt, callBack };
  return { assignmentId, reference, version, status, class: visitClass, language, location, start, end, ...directions };
}

export function buildAssignmentMessage(
  assignment: PublishedAssignment,
  { site, url, createdAt, from, to }: MessageContext,
): OutboundMessage {
  const { heading, paragraph } = getAssignmentWording(assignment);
  const reference = formatAssignmentReference(assignment.assignmentId);
  const language = getLanguageName(assignment.language);
  // On a night shift this is the day after the assignment's own date.
  const day = getSiteDate(assignment.start, site);
  const directions = isCancelledOrDeclined(assignment) ? [] : listAssignmentDetails(assignment, site);
  const smsDetails = directions.map(([label, value]) => ` ${label}: ${value}.`).join('');
  const formattedStart = `${formatShortDate(day)} at ${formatSiteTime(assignment.start, site)}`;
  const headline = `${heading}: ${language}, ${formattedStart}, ${formatAssignmentLocation(assignment)}`;
  const calendar = {
    siteName: site.name,
    timeZone: site.timeZone,
    assignments: [assignment],
    stamp: createdAt,
    url,
    mailed: { organizer: from, attendee: to },
  };

  return {
    subject: `${headline} [${reference}]`,
    email: {
      sender: formatSenderName(site),
      tone: assignment.class === 'emergency' && !isCancelledOrDeclined(assignment) ? 'warning' : 'plain',
      heading,
      paragraphs: [paragraph],
      facts: [
        ['Time', `${formatAssignmentTime(assignment, site)}, ${formatLongDate(day)}`],
        ['Location', formatAssignmentLocation(assignment)],
        ...directions,
        ['Language', language],
        ['Reference', reference],
      ],
      tables: [],
      notes: isCancelledOrDeclined(assignment) ? [] : [CALENDAR_REPLY_NOTICE],
      action: { label: 'Open my assignments', url },
      footer: PRIVATE_LINK_NOTICE,
    },
    attachments: [],
    invitation: { method: getCalendarMethod(calendar), content: buildCalendar(calendar) },
    sms: `${site.name}. ${headline}.${smsDetails.slice(0, MAX_SMS_DETAILS_LENGTH)} Ref ${reference}. ${url}`,
    webhook: {
      type: 'assignment.changed',
      data: { interpreterId: assignment.interpreterId, date: assignment.date, ...toAssignmentWebhookData(assignment) },
    },
  };
}

function getAssignmentWording(assignment: PublishedAssignment): { heading: string; paragraph: string } {
  if (isCancelledOrDeclined(assignment))
    return { heading: 'Cancelled', paragraph: 'This session is no longer yours. Please do not go.' };
  if (assignment.status === 'provisional') {
    return { heading: 'Provisional assignment', paragraph: 'This session is planned for you. It may still change.' };
  }
  return {
    heading: assignment.class === 'emergency' ? 'Emergency assignment' : 'Assignment',
    paragraph: 'Please accept or decline on your page, and check in there when the session begins.',
  };
}
