import { createHash } from 'node:crypto';
import { formatAssignmentReference, buildCalendar, isCancelledOrDeclined } from '#calendar';
import { pluralize } from '#format';
import { getLanguageName } from '#languages';
import type { Site } from '#reference';
import type { DeliveryContent, PublishedSchedule, PublishedAssignment } from '#tables/notifier';
import {
  toAssignmentWebhookData,
  listAssignmentDetails,
  formatAssignmentLocation,
  PRIVATE_LINK_NOTICE,
  formatAssignmentTime,
} from './assignment-message.js';
import type { EmailTable, OutboundMessage } from './message.types.js';
import {
  formatIntervals,
  formatLongDate,
  formatSenderName,
  formatShortDate,
  type MessageContext,
} from './message-formatting.js';

type ScheduleContent = Extract<DeliveryContent, { type: 'schedule' }>;

const OFF_DUTY_WORDING: Record<
  NonNullable<PublishedSchedule['reason']>,
  [heading: string, summary: string, paragraph: string]
> = {
  released: ['Shift cancelled', 'you are not needed', 'You are no longer needed on this date.'],
  sick: ['Sick day recorded', 'get well soon', 'You are recorded as off sick. Your sessions go to others.'],
  'time-off': ['Time off recorded', 'you are off duty', 'You have time off on this date. Your sessions go to others.'],
  closed: ['Shift cancelled', 'the service is closed', 'The interpreting service is closed on this date.'],
  replaced: [
    'Shift cancelled',
    'someone else is covering',
    'Someone else is now covering your shift. Please do not come.',
  ],
};

export function buildScheduleMessage(
  content: ScheduleContent,
  { site, url: link, createdAt, from }: MessageContext,
): OutboundMessage {
  const { data: schedule, sessionsOnly } = content;
  const { interpreterId, date, version, shifts, onCall, lunch, reason, calledIn } = schedule;
  const assignments = schedule.assignments.toSorted((left, right) => Date.parse(left.start) - Date.parse(right.start));
  const planned = assignments.filter((assignment) => !isCancelledOrDeclined(assignment));
  const [heading, summary, paragraph] = getScheduleWording(content, planned.length, site);
  // A replaced interpreter's link is no longer valid.
  const url = reason === 'replaced' ? undefined : link;
  const facts: [string, string][] = [['Date', formatLongDate(date)]];
  if (shifts.length > 0) facts.push(['On duty', formatIntervals(shifts, site)]);
  if (shifts.length > 0 && lunch) facts.push(['Break', `about ${formatIntervals([lunch], site)}`]);
  if (onCall.length > 0) facts.push(['On call', formatIntervals(onCall, site)]);
  const calendar = buildCalendar({
    siteName: site.name,
    timeZone: site.timeZone,
    assignments,
    stamp: createdAt,
    url,
    shifts: sessionsOnly ? [] : buildShiftCalendarEntries(content, site),
    mailed: { organizer: from },
  });
  const isChanged = ({ assignmentId }: PublishedAssignment) => content.changed.includes(assignmentId);
  const isUpdate = sessionsOnly || content.formerShifts.length > 0;
  const changed = isUpdate ? planned.filter(isChanged) : [];
  const unchanged = planned.filter((assignment) => !changed.includes(assignment));

  return {
    subject: `${heading} for ${formatShortDate(date)}: ${summary}, ${site.name}`,
    email: {
      sender: formatSenderName(site),
      tone: isCallIn(content) ? 'warning' : 'plain',
      heading,
      paragraphs: [paragraph],
      facts,
      tables: [
        buildAssignmentTable(changed, site, 'New or changed'),
        buildAssignmentTable(assignments.filter(isCancelledOrDeclined), site, 'Cancelled'),
        buildAssignmentTable(unchanged, site, isUpdate ? 'As before' : undefined),
      ].filter(({ rows }) => rows.length > 0),
      notes: [],
      action: url ? { label: 'Open my assignments', url } : null,
      footer: `Open the attached file to add the day to your calendar, or to update it there.${url ? ` ${PRIVATE_LINK_NOTICE}` : ''}`,
    },
    attachments: [
      {
        filename: `schedule-${date}.ics`,
        contentType: 'text/calendar; charset=utf-8; method=PUBLISH',
        content: calendar,
      },
    ],
    sms: `${site.name}. ${heading} for ${formatShortDate(date)}: ${summary}. ${url ?? ''}`.trim(),
    webhook: {
      type: sessionsOnly ? 'sessions.changed' : 'schedule.published',
      data: {
        interpreterId,
        date,
        version,
        ...(!sessionsOnly && { shifts, onCall, lunch, reason, calledIn }),
        assignments: assignments.map(toAssignmentWebhookData),
      },
    },
  };
}

function getScheduleWording(content: ScheduleContent, plannedCount: number, site: Site): [string, string, string] {
  const { shifts, onCall, reason } = content.data;
  const { formerShifts, sessionsOnly } = content;
  const isUpdate = formerShifts.length > 0;
  const sessions = pluralize(plannedCount, 'session');
  if (sessionsOnly) return ['Changed sessions', `${sessions} ahead`, 'Your sessions have changed.'];
  if (shifts.length === 0 && onCall.length > 0)
    return [
      'On call',
      `${formatIntervals(onCall, site)}, ${sessions}`,
      'You are on call. You will get a message if you are needed.',
    ];
  if (shifts.length === 0 && plannedCount > 0)
    return ['Updated schedule', `no shift, ${sessions}`, 'You have no shift on this date, only these sessions.'];
  if (shifts.length === 0) return OFF_DUTY_WORDING[reason ?? 'released'];
  const summary = `${formatIntervals(shifts, site)}, ${sessions}`;
  const booked = `${plannedCount > 0 ? 'These sessions are' : 'No session is'} booked for you so far. Emergencies and changes reach you during the day.`;
  if (isCallIn(content)) return ['You are called in', summary, `Please come in. ${booked}`];
  return [isUpdate ? 'Updated provisional schedule' : 'Provisional schedule', summary, booked];
}

function isCallIn({ data: { calledIn, shifts }, formerShifts }: ScheduleContent): boolean {
  return (
    calledIn &&
    shifts.length > 0 &&
    JSON.stringify(toIntervalPairs(shifts)) !== JSON.stringify(toIntervalPairs(formerShifts))
  );
}

const toIntervalPairs = (shifts: PublishedSchedule['shifts']) => shifts.map(({ from, to }) => [from, to]);

/** One entry for each block of hours. Blocks that an earlier message had, and this one lacks, are cancelled. */
function buildShiftCalendarEntries(content: ScheduleContent, site: Site) {
  const { interpreterId, date, version, shifts } = content.data;
  const owner = createHash('sha256').update(`${site.id}/${interpreterId}`).digest('hex').slice(0, 16);
  const blocks = [...shifts, ...content.formerShifts.slice(shifts.length)];
  return blocks.map(({ from, to }, index) => ({
    id: `shift-${date}-${owner}${index > 0 ? `-${index + 1}` : ''}`,
    version,
    cancelled: index >= shifts.length,
    start: new Date(from),
    end: new Date(to),
  }));
}

function buildAssignmentTable(assignments: PublishedAssignment[], site: Site, caption?: string): EmailTable {
  const formatDetails = (assignment: PublishedAssignment) =>
    isCancelledOrDeclined(assignment)
      ? []
      : listAssignmentDetails(assignment, site).map(([label, value]) => `${label}: ${value}`);
  return {
    caption,
    header: ['Time', 'Location', 'Language', 'Reference'],
    rows: assignments.map((assignment) => [
      formatAssignmentTime(assignment, site),
      [formatAssignmentLocation(assignment), ...formatDetails(assignment)].join(';\n'),
      getLanguageName(assignment.language),
      formatAssignmentReference(assignment.assignmentId),
    ]),
  };
}
