import { type ColumnSpec, parseDecimal, parseYesOrNo } from '#tabular';
import { parseLanguageHeader } from '../roster-columns.js';
import {
  inferDateFromSheet,
  inferModeFromSheet,
  isDate,
  isMostly,
  isTime,
  listFormTimestamps,
  resemblesClass,
  resemblesLanguage,
  resemblesMode,
  resemblesSessionDate,
  resemblesStatus,
} from './column-inference.js';
import { parseBookedAhead, parseSessionClass, parseSessionMode } from './log-keywords.js';

/** `09:10-09:25` */
export const TIME_RANGE_PATTERN = /^(\d{1,2}:?\d\d ?(?:[ap]m?)?) ?(?:[-–]|to) ?(\d{1,2}:?\d\d ?(?:[ap]m?)?)$/i;
const isDateOrTime = (text: string, header: string) =>
  !/\((?:sec|min)\w*\)/i.test(header) && (isTime(text) || isDate(text) || TIME_RANGE_PATTERN.test(text));
const isYesOrNo = (text: string) => parseYesOrNo(text) !== null;
const matchTimeColumn = (words: RegExp) => (header: string, values: string[]) =>
  words.test(header) &&
  !/shift|travel|wait|hold/.test(header) &&
  isMostly(values, (text) => /:|[ap]m/i.test(text) && isTime(text));
const EVENT = '(?:(?:session|call|appt|appointment|visit|service|encounter|job|assignment|actual|connect) )';

export const HISTORY_COLUMNS = {
  start: {
    label: 'Date',
    resembles: resemblesSessionDate,
    listFalseMatches: listFormTimestamps,
    fromSheet: inferDateFromSheet,
    required: true,
    holds: isDate,
    aliases: [
      ...['start date time', 'date time', 'started', 'started at', 'session start', 'timestamp', 'arrival'],
      ...['start date', 'date', 'session date', 'call date', 'start time', 'arrival time', 'date of service', 'dos'],
    ],
    pattern: new RegExp(
      `^${EVENT}?(?:start(?:ed)? ?)?(?:date|day|when|begin|time|date (?:and )?time)?(?: [a-z]{2,3}t| utc)?$|^date of (?:the )?(?:session|call|appointment|visit|encounter)$`,
    ),
  },
  time: {
    label: 'Start time',
    resembles: matchTimeColumn(/\b(?:beg[ai]n|start(?:ed)?)\b|^what time(?!.*\b(?:end|finish))/),
    holds: isDateOrTime,
    aliases: [
      'start time',
      'time of day',
      'call time',
      'arrival time',
      'start',
      'time in',
      'in',
      'from',
      'begin',
      'time arrived',
    ],
    pattern: new RegExp(
      `^(?:${EVENT}|scheduled )?(?:(?:start(?:ed)?|begin|check in|arrived)(?: time)?|time(?: started| requested| of \\w+)?|request(?:ed)? time)(?: [ecmp][sd]?t| utc| (?:pacific|mountain|central|eastern)(?: time)?)?$`,
    ),
  },
  half: { label: 'AM or PM', holds: (text) => /^[ap]\.?m?\.?$/i.test(text), aliases: ['am/pm', 'am or pm'] },
  actualStart: { label: 'Actual start time', holds: isDateOrTime, pattern: /^actual (?:start|begin)(?: time)?$/ },
  zone: { label: 'Time zone', aliases: ['time zone', 'tz'] },
  end: {
    label: 'End time',
    resembles: matchTimeColumn(/\b(?:end|finish)(?:ed)?\b/),
    holds: isDateOrTime,
    aliases: ['end time', 'time out', 'out', 'to', 'until'],
    pattern: new RegExp(
      `^${EVENT}?(?:time )?(?:end(?:ed)?|finish(?:ed)?|completed|stop|check out|disconnect)(?: at| date)?(?: time)?(?: [ecmp][sd]?t| utc)?$`,
    ),
  },
  language: {
    label: 'Language',
    resembles: resemblesLanguage,
    fromSheet: parseLanguageHeader,
    required: true,
    aliases: ['lang', 'language name', 'language code', 'patient language', 'preferred language'],
    pattern:
      /^(?:(?:pt|target|requested|primary|spoken) lang(?:uage)?|languages|language pair|to language|lang(?:uage)? (?:requested|needed|spoken|used))$/,
  },
  sourceLanguage: { label: 'Language, where the other is English', aliases: ['from language'] },
  class: {
    label: 'ED, outpatient or inpatient',
    aliases: ['patient class', 'visit class', 'encounter class', 'patient type', 'setting', 'pt class', 'pt type'],
  },
  visitType: {
    label: 'Kind of visit',
    resembles: resemblesClass,
    fromSheet: (sheetName) => parseSessionClass(sheetName.replace(/(?<=clinic)s/i, '')),
    holds: (text) => parseSessionClass(text) !== null,
    aliases: [
      'encounter type',
      'type',
      'care setting',
      'ip/op',
      'ip/op/ed',
      'ed/ip/op',
      'category',
      'appointment type',
      'service type',
    ],
  },
  minutes: {
    label: 'Length',
    resembles: (words: string) =>
      /\b(?:duration|length|how long|hours|hrs|minutes|mins)\b/.test(words) &&
      !/stay|wait|travel|late|after|sched|book|estim|expect|request|minimum|rate|connect|hold|notice/.test(words),
    aliases: [
      ...['duration', 'duration minutes', 'duration min', 'length', 'session minutes', 'session length', 'mins'],
      ...['min', 'hours', 'hrs', 'seconds', 'time min', 'time minutes', 'time hours', 'time hrs'],
    ],
    pattern:
      /^(?:(?:total|actual|call|session|visit|appt|appointment|encounter|talk|interpret\w+|billed|billable) )*(?:(?:duration|length|elapsed|time spent)(?: in)? ?)?(?:minutes|mins?|hours|hrs|seconds|secs?|mm ss)?$|^(?:total|talk|elapsed) time$/,
  },
  wholeHours: {
    label: 'Whole hours, beside the minutes',
    holds: (text) => /^\d$/.test(text),
    aliases: ['hours', 'hrs'],
  },
  count: {
    label: 'Number of sessions in the row',
    holds: (text) => /^\d{1,3}$/.test(text),
    pattern:
      /^(?:number (?:of )?|no of |total )?(?:encounters|sessions|calls|visits|requests)$|^(?:encounter|session|call|visit) count$/,
  },
  job: { label: 'Job number', pattern: /^(?:job|call|booking|request|assignment|confirmation) (?:id|number|no)$/ },
  bookedMinutes: {
    label: 'Booked length',
    aliases: ['booked length', 'scheduled minutes'],
    pattern: /^(?:booked|scheduled|estimated|expected|requested) (?:duration|length|minutes|mins?|hours|hrs)$/,
  },
  status: {
    label: 'Status',
    resembles: resemblesStatus,
    aliases: ['outcome', 'result', 'disposition'],
    pattern: new RegExp(`^(?:${EVENT}|request |final )(?:status|outcome|result)$`),
  },
  noShow: {
    label: 'No-show (yes or no)',
    aliases: ['dna', 'ns'],
    pattern: /^(?:patient |pt )?no ?show(?:ed| y n| flag)?$/,
  },
  showed: {
    label: 'Came (yes or no)',
    pattern: /^(?:patient |pt )?(?:show(?:ed)?|attended|came|kept|completed)(?: up)?$/,
  },
  filled: { label: 'Filled (yes or no)', holds: isYesOrNo, aliases: ['covered', 'fulfilled', 'interpreter provided'] },
  cancelled: { label: 'Cancelled (yes or no)', aliases: ['canceled', 'cancel', 'cxl', 'late cancel'] },
  unit: {
    label: 'Unit or department',
    aliases: ['department', 'dept', 'clinic', 'location', 'cost center', 'cost centre', 'ward', 'area'],
    pattern: /^(?:requesting )?(?:department|dept|unit|clinic|location)(?: name| unit| clinic)?$/,
  },
  facility: {
    label: 'Facility or building',
    aliases: ['campus', 'building', 'site', 'hospital'],
    pattern: /^(?:requesting |service )?(?:facility|campus|building|site|hospital)(?: name)?$/,
  },
  mode: {
    label: 'In person, phone or video',
    resembles: resemblesMode,
    fromSheet: inferModeFromSheet,
    holds: (text) => parseSessionMode(text) !== null,
    aliases: ['modality', 'method', 'service type', 'service', 'type', 'call type', 'channel', 'delivery', 'product'],
  },
  modeTick: {
    label: 'A tick under the name of a mode',
    many: true,
    resembles: (words: string, values: string[]) =>
      parseSessionMode(words) !== null && !/call|voice|live/.test(words) && values.every(isYesOrNo),
  },
  charge: {
    label: 'Amount paid',
    isAdditive: true,
    holds: (text) => parseDecimal(text) !== null,
    aliases: ['cost', 'amount', 'charges', 'paid', 'total', 'billed', 'fee', 'price'],
    pattern: /^(?:(?:total|invoiced?|billed|call|line) )?(?:charges?|cost|amount|total)(?: paid| billed| due| usd)?$/,
  },
  bookedAhead: {
    label: 'Booked ahead, or the date of booking',
    holds: (text) => parseBookedAhead(text) !== null || isDate(text),
    aliases: ['booked', 'scheduled', 'prescheduled', 'request type', 'booking type', 'urgency', 'priority', 'type'],
    pattern: /^(?:(?:booked|booking|request(?:ed)?|ordered|created) (?:on|at|date)|date (?:booked|requested|ordered))$/,
  },
} satisfies Record<string, ColumnSpec>;

export type HistoryColumn = keyof typeof HISTORY_COLUMNS;
