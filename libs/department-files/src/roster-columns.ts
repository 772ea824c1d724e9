import { listLanguages, resolveLanguage } from '#languages';
import { type ColumnSpec, parseDecimal, parseYesOrNo } from '#tabular';
import { inferDaysFromSheet, inferEmploymentFromSheet } from './roster-sheets.js';
import { parseDays } from './weekday-parser.js';

let commonCodes: Set<string> | undefined;

/** Returns the language that heads a yes/no column. Skips short codes and rare names such as "ID" and "Male". */
export function parseLanguageHeader(header: string): string | null {
  commonCodes ??= new Set(listLanguages().map(({ code }) => code));
  const names = [header, header.replace(/\s*\(.*\)|\?/g, '')].filter(
    (name) => name.length > 3 || /^(?:asl|lao)$/i.test(name),
  );
  const readings = names.map((name) => ({ name, ...resolveLanguage(name) }));
  const exactMatch = readings.find(
    ({ language, warnings }) => commonCodes?.has(language ?? '') && warnings.length === 0,
  );
  return (exactMatch ?? readings.findLast(({ candidates }) => candidates?.length))?.name ?? null;
}

const listsLanguages = (words: string, values: string[]) =>
  !/ethnic|race|national|origin|name/.test(words) &&
  values.length > 0 &&
  values.every((text) => text.split(/\s*[,;/]\s*/).every((label) => parseLanguageHeader(label) !== null));
const parseAmount = (text: string) => parseDecimal(text) ?? NaN;
const isAmount = (text: string) => parseDecimal(text) !== null;
const isNoAmount = (text: string) => !(parseAmount(text) < 1000);
/** Matches a numeric column whose header matches the first pattern and not the second. */
const matchAmountColumn =
  (words: RegExp, unless = /^$/) =>
  (header: string, values: string[]) =>
    words.test(header) &&
    !unless.test(header) &&
    2 * values.filter((text) => /^\D{0,2}\d/.test(text)).length >= values.length;
const matchAnyValue = (value: RegExp) => (header: string, values: string[]) =>
  !/cert|licen|credential|visa|badge|account|note|comment/.test(header) && values.some((text) => value.test(text));
const ORDINAL =
  '(?:\\d|\\d ?(?:st|nd|rd|th)|first|second|third|fourth|primary|secondary|other|additional|working|target|spoken)';
const CREDENTIAL =
  '(?:national|cert(?:if[a-z]*)?s?|credentials?|licen[sc]e|cmi|(?:core ?)?chi|cchi|nbcmi|rid|nic|cdi|bei)';
const EXPIRATION = '(?:exp(?:ir[a-z]*)?|renew(?:al)?|(?:valid|good) (?:through|thru|until))(?: (?:dates?|due|on|by))?';
const isWeekdays = (text: string) => Boolean(parseDays(text)?.length);
const isYesOrNo = (text: string) => parseYesOrNo(text) !== null;
const hasDigits = (text: string) => /\d\D+\d/.test(text);
/** Also "Mon 1/11" and "Mon In". */
const createWeekdayColumn = (label: string, ...aliases: string[]) => ({
  label: `Hours on ${label}`,
  aliases: [label, ...aliases],
  pattern: new RegExp(
    `^(?:[\\d ]+ )?${label.slice(0, 3)}(?:[a-z]*day|r?s|r)?(?: (?:[\\d ]+|[a-z]{3} \\d+|hours|hrs|shift|in|start|from))?$`,
    'i',
  ),
});

/** What an export holds, keyed by the field that each fills. Any case and spelling matches: `fixed_cost` is `fixedCost`. */
const FIELD_COLUMNS = {
  id: {
    label: 'Id',
    aliases: ['interpreter id', 'staff id', 'employee id', 'badge', 'code'],
    pattern:
      /^(?:emp(?:l|loyee)?|ee|staff|badge|interpreter|worker|personnel|payroll|file|person|id) (?:id|number|no|num|nbr|code)(?: number)?$/,
  },
  name: {
    label: 'Name',
    resembles: (words: string) => /^(?:payroll|legal|display|worker|person|linguist|contractor) name$/.test(words),
    aliases: [
      'interpreter',
      'interpreter name',
      'full name',
      'employee name',
      'staff name',
      'employee',
      'staff member',
    ],
  },
  employment: {
    label: 'Staff, per diem or agency',
    fromSheet: inferEmploymentFromSheet,
    resembles: (words: string, values: string[]) =>
      matchAnyValue(/^(?:\w - )?(?:(?:full|part)[ -]?time|per[ -]?diem|prn)$/i)(words, values) ||
      (values.length > 0 &&
        values.every((text) => /^(?:staff|employee|agency|contractor|freelancer?|ft|pt)$/i.test(text))),
    aliases: ['type', 'employment type', 'ft/pt', 'contract'],
    pattern:
      /^(?:(?:emp(?:loyee|loyment)?|staff|worker|interpreter|position|contract) (?:type|class|category)|classification|category|ft pt \w+)$/,
  },
  languages: {
    label: 'Language',
    fromSheet: parseLanguageHeader,
    resembles: (words: string, values: string[]) =>
      parseLanguageHeader(words) !== null && values.every((text) => text.length <= 20),
    fallback: listsLanguages,
    required: true,
    many: true,
    aliases: ['language', 'languages spoken', 'speaks', 'language pair', 'language pairs'],
    pattern: new RegExp(
      `^(?:${ORDINAL} )?lang(?:uage)?s?(?: (?:number )?(?:\\d|[abc]|i+|one|two|three|spoken|interpreted))?$`,
    ),
  },
  perHour: {
    label: 'Hourly rate',
    resembles: matchAmountColumn(
      /\b(?:rate|wage|hourly)\b/,
      /\b(?:ot|overtime|extra|add\w*|call|type|mile\w*|travel|night|weekend|holiday|after|rush|cancel\w*|phone|video|date)\b/,
    ),
    aliases: ['hourly rate', 'rate', 'pay rate', 'hourly', 'wage', '$/hr', '$/hour'],
    pattern:
      /^(?:(?:base|regular|hourly|hrly|hr|bill|billing|pay) )+(?:rate|pay|wage)$|^(?:rate|pay|cost|wage) (?:per )?(?:hr|hour)$/,
  },
  regularMinutes: {
    label: 'Regular hours',
    aliases: ['regular hours', 'regular time', 'regular'],
    pattern:
      /^(?:reg(?:ular)?|standard|std|sched(?:uled)?|contracted|budgeted) (?:weekly )?(?:hours|hrs)(?: (?:per )?(?:week|wk|day))?$|^(?:hours|hrs) (?:per |a )?(?:week|wk|day)$/,
  },
  overtimePerHour: {
    label: 'Overtime rate',
    aliases: ['overtime rate', 'overtime', 'ot rate', 'ot', 'rate ot', 'overtime pay', 'ot hourly rate'],
  },
  agency: { label: 'Agency', aliases: ['agency name', 'agency id', 'vendor', 'vendor name', 'company', 'supplier'] },
  agencyEmail: { label: "Agency's email", aliases: ['vendor email', 'booking email', 'agency email address'] },
  fixedCost: {
    label: 'Fee for the day',
    aliases: ['fixed fee', 'day rate', 'fee', 'daily rate', 'flat fee', 'flat rate'],
  },
  includedMinutes: {
    label: 'Included time',
    resembles: matchAmountColumn(/\bincl(?:uded|udes)?\b/),
    aliases: ['included hours', 'included time', 'included', 'hours included', 'included hrs'],
  },
  extraPerHour: {
    label: 'Extra rate',
    resembles: matchAmountColumn(/\b(?:extra|addl|add l|additional)\b/, /\blang/),
    aliases: ['extra rate', 'extra time rate', 'additional hour', 'additional rate'],
  },
  callOutFee: { label: 'Call-out fee', aliases: ['call out', 'trip fee', 'trip charge', 'travel fee', 'call in fee'] },
  minimumMinutes: {
    label: 'Minimum time',
    aliases: ['minimum hours', 'minimum'],
    pattern:
      /^min(?:imum)?(?: (?:hours|hrs?|minutes|mins|time|booking|billed|billable|charge|call)){0,2}$|^(?:hours?|hrs?) min(?:imum)?$/,
  },
  billingIncrementMinutes: {
    label: 'Billing increment',
    aliases: ['billing increment', 'increment minutes', 'increment'],
  },
  maxWeeklyHours: {
    label: 'Most hours in a week',
    aliases: ['weekly cap', 'hours cap', 'weekly limit'],
    pattern: /^max(?:imum)? (?:weekly )?(?:hours|hrs)(?: (?:per |a )?(?:week|wk))?$/,
  },
  weeklyHours: {
    label: 'Shift or availability',
    resembles: (words: string, values: string[]) =>
      /\b(?:schedule|shift|availab\w+|hours)\b/.test(words) &&
      !/quiet|call|lunch/.test(words) &&
      values.some((text) => /^[a-z].*\d\D{0,5}[-–] ?\d/i.test(text)),
    holds: isNoAmount,
    aliases: ['available', 'availability', 'hours', 'shift', 'shifts', 'schedule'],
    pattern: /^(?:work(?:ing)?|shift|regular|usual|weekly|available|days(?: and)?) (?:hours|schedule|times?|shift)$/,
  },
  lunch: {
    label: 'Lunch',
    aliases: ['break', 'meal'],
    pattern: /^(?:lunch|meal|break) (?:break|time|period|minutes|mins?|hours?)$/,
  },
  onCall: { label: 'On call', aliases: ['on call hours', 'on call schedule', 'standby'] },
  onCallFee: { label: 'On call: fee', aliases: ['on call call out fee', 'call back fee'] },
  // An "On call rate" is as often the pay for standing by, so it is left for the user to choose.
  onCallPerHour: { label: 'On call: hourly rate when called', aliases: ['call back rate'] },
  onCallMinimumMinutes: {
    label: 'On call: minimum time',
    aliases: ['on call minimum', 'on call minimum hours', 'call back minimum'],
  },
  onCallNoticeMinutes: { label: 'On call: time to arrive', aliases: ['on call notice', 'response time'] },
  timeOff: {
    label: 'Time off',
    holds: (text: string) => isNoAmount(text) && !isWeekdays(text),
    aliases: ['leave', 'vacation', 'pto', 'pto dates', 'unavailable', 'days off'],
  },
  gender: { label: 'Gender', aliases: ['sex', 'm/f'] },
  credentials: { label: 'Credentials', aliases: ['credential', 'certifications', 'certification', 'cert', 'certs'] },
  credentialExpirations: {
    label: 'Credential expiration',
    many: true,
    aliases: ['expiration', 'expiration date', 'expires', 'expiry', 'expiry date', 'exp date'],
    pattern: new RegExp(
      `^(?:(?:${CREDENTIAL} )+${EXPIRATION}|(?:exp(?:ir[a-z]*)?(?: date)?(?: of)?)(?: ${CREDENTIAL})+)(?: \\d)?$`,
    ),
  },
  homeLocation: {
    label: 'Home location',
    aliases: ['location', 'campus', 'site', 'facility', 'building', 'based at', 'report to location'],
    pattern:
      /^(?:home|primary|base|work|assigned|main|default) (?:location|site|campus|facility|hospital|building|base)$/,
  },
  staysThere: {
    label: 'Stays there (yes or no)',
    holds: isYesOrNo,
    aliases: ['stays', 'stays on site', 'no travel', 'does not travel', 'site only'],
  },
  email: {
    label: 'Email',
    aliases: ['email address', 'mail', 'work email'],
    pattern: /^(?:primary|personal|contact|interpreter) e ?mail$/,
  },
  phone: {
    label: 'Phone',
    aliases: ['mobile', 'cell', 'phone number', 'mobile phone', 'cell phone'],
    pattern:
      /^(?:(?:cell|mobile|contact|work|primary|personal) )?(?:(?:tele)?phone|tel|cell|mobile|contact(?= n))(?: number| no)?$/,
  },
  webhookUrl: { label: 'Webhook', aliases: ['webhook'] },
  channel: { label: 'Notify by', aliases: ['notify by', 'contact by'] },
  quietHours: { label: 'Quiet hours' },
  active: { label: 'Active (yes or no)' },
} satisfies Record<string, ColumnSpec>;

/** Columns that are imported but not exported. */
const IMPORT_ONLY_COLUMNS = {
  firstName: { label: 'First name', aliases: ['first', 'given name', 'forename', 'fname', 'legal first name'] },
  lastName: { label: 'Last name', aliases: ['last', 'surname', 'family name', 'lname', 'legal last name'] },
  status: {
    label: 'Status',
    resembles: matchAnyValue(/^(?:terminated|termed|inactive|resigned|on leave|loa)$/i),
    many: true,
    pattern: /^(?:emp(?:loyee|loyment)?|work(?:er)?|position|assignment|staff|hr|job|ft pt|active) status$/,
  },
  lastDay: {
    label: 'Last day of work',
    aliases: [
      'termination date',
      'term date',
      'separation date',
      'date left',
      'date terminated',
      'end date',
      'contract end',
      'contract end date',
    ],
  },
  inactive: {
    label: 'Inactive (yes or no)',
    holds: isYesOrNo,
    aliases: ['terminated', 'termed', 'on leave', 'loa', 'do not use'],
  },
  perDiem: { label: 'Per diem (yes or no)', holds: isYesOrNo, aliases: ['prn', 'casual'] },
  notes: { label: 'Notes, checked for people who have left', aliases: ['note', 'comments', 'comment', 'remarks'] },
  fte: { label: 'Share of full time', aliases: ['fte status', 'full time equivalent'] },
  hoursWorked: { label: 'Hours a day or week', holds: isAmount, aliases: ['hours', 'weekly hours', 'hrs'] },
  salary: { label: 'Yearly salary', aliases: ['annual salary', 'yearly salary', 'annual pay'] },
  cancellation: {
    label: 'Notice to cancel',
    pattern: /^(?:late )?(?:cancel(?:l?ation)?|cxl)(?: (?:policy|notice|window|hours|terms))?$/,
  },
  days: {
    label: 'Days of the week',
    fromSheet: inferDaysFromSheet,
    aliases: ['day', 'work days', 'days worked', 'days available', 'available days', 'working days'],
  },
  daysOff: {
    label: 'Days off in each week',
    aliases: [
      'day off',
      'off days',
      'off',
      'regular days off',
      'rdo',
      'unavailable',
      'not available',
      'days unavailable',
    ],
  },
  from: {
    label: 'Start of shift',
    holds: isNoDate,
    aliases: ['available from', 'shift start', 'start time', 'start', 'time in', 'in'],
  },
  to: {
    label: 'End of shift',
    holds: isNoDate,
    aliases: ['available to', 'available until', 'shift end', 'end time', 'end', 'until', 'time out', 'out'],
  },
  mon: createWeekdayColumn('Monday'),
  tue: createWeekdayColumn('Tuesday', 'tues'),
  wed: createWeekdayColumn('Wednesday'),
  thu: createWeekdayColumn('Thursday', 'thur', 'thurs'),
  fri: createWeekdayColumn('Friday'),
  sat: createWeekdayColumn('Saturday'),
  sun: createWeekdayColumn('Sunday'),
  dayEnd: {
    label: "End of one weekday's shift",
    many: true,
    pattern: /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]* (?:out|end|to)$/,
  },
  weekdayHours: {
    label: 'Hours on Monday to Friday',
    holds: hasDigits,
    pattern: /^(?:week ?days?|m f|mon fri)(?: (?:hours|hrs|shift|schedule|availability))?$/,
  },
  weekendHours: {
    label: 'Hours at the weekend',
    holds: hasDigits,
    pattern: /^(?:week ?ends?|sat sun)(?: (?:hours|hrs|shift|schedule|availability))?$/,
  },
  // `SCHEDULE_COLUMNS` gives these their other headers.
  shiftDate: { label: 'Schedule: date of the shift' },
  shiftEndDate: { label: 'Schedule: date on which it ends' },
  shiftPlace: { label: 'Schedule: location' },
  shiftLabel: { label: 'Schedule: position or task' },
  shiftStatus: { label: 'Schedule: published or not' },
  leaveReason: { label: 'Schedule: reason for time off' },
  datedHours: { label: "Schedule: hours on the header's date", many: true },
} satisfies Record<string, ColumnSpec>;

/** "Start" may be the day on which somebody was hired. */
function isNoDate(text: string): boolean {
  return !/^\d+[-/]\d+[-/]\d+$/.test(text);
}

export const ROSTER_COLUMNS = { ...FIELD_COLUMNS, ...IMPORT_ONLY_COLUMNS };
export type RosterColumn = keyof typeof ROSTER_COLUMNS;
export const EXPORTED_COLUMNS = Object.keys(FIELD_COLUMNS) as RosterColumn[];
