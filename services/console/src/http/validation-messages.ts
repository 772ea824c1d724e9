import type { z } from 'zod';
import { pluralize } from '#format';

/** Matches a schema message that continues a sentence about its field, such as `must be an email address`. */
const PREDICATE_PATTERN = /^(must|is|needs|has|lists|cannot) /;

const TYPE_NAMES: Partial<Record<string, string>> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'a JSON object',
  record: 'a JSON object',
};

const FORMAT_NAMES: Partial<Record<string, string>> = {
  email: 'an email address',
  url: 'a web address',
  uuid: 'an ID in UUID format',
  date: 'a date as YYYY-MM-DD',
  datetime: 'a date and time, such as 2027-01-11T15:00:00Z',
};

const LABEL_WORDS: Partial<Record<string, string>> = { id: 'ID', it: 'IT', url: 'URL', fhir: 'FHIR' };

const formatChoices = (values: readonly unknown[]) =>
  new Intl.ListFormat('en', { type: 'disjunction' }).format(values.map((value) => JSON.stringify(value)));

/** A zod error map. It replaces zod's default message with a predicate. A schema's own message takes precedence. */
export function describeIssue(issue: z.core.$ZodRawIssue): string {
  switch (issue.code) {
    case 'invalid_type':
      if (issue.input === undefined || issue.input === null) return 'is required';
      return `must be ${TYPE_NAMES[issue.expected] ?? 'of another type'}`;
    case 'too_small':
      if (issue.origin === 'string' && issue.minimum === 1) return 'must not be empty';
      return describeBound(issue.origin, issue.inclusive === false ? 'more than' : 'at least', Number(issue.minimum));
    case 'too_big':
      return describeBound(issue.origin, issue.inclusive === false ? 'less than' : 'at most', Number(issue.maximum));
    case 'invalid_format':
      return `must be ${FORMAT_NAMES[issue.format] ?? 'in the required format'}`;
    case 'invalid_value':
      return issue.input === undefined ? 'is required' : `must be ${formatChoices(issue.values)}`;
    case 'not_multiple_of':
      return `must be a multiple of ${issue.divisor}`;
    case 'unrecognized_keys':
      return `must not contain ${formatChoices(issue.keys)}`;
    case 'invalid_union':
      return Array.isArray(issue.options) ? `must be ${formatChoices(issue.options)}` : 'is not in an accepted form';
    default:
      return 'is not valid';
  }
}

function describeBound(origin: string, comparison: string, bound: number): string {
  if (origin === 'string') return `must have ${comparison} ${pluralize(bound, 'character')}`;
  if (origin === 'array') return `must have ${comparison} ${pluralize(bound, 'entry', 'entries')}`;
  return `must be ${comparison} ${bound.toLocaleString('en-US')}`;
}

/** Capitalizes `text` and ends it with a period. A leading file name or id keeps its case. */
export function toSentence(text: string): string {
  return text.replace(/^\p{Ll}(?=\p{Ll}* )/u, (letter) => letter.toUpperCase()).replace(/(?<![.?!])$/, '.');
}

/** Returns the issue as two texts: `fieldMessage` is shown beside the field, and `summary` names the field. */
export function formatIssue(path: readonly PropertyKey[], message: string): { fieldMessage: string; summary: string } {
  const isPredicate = PREDICATE_PATTERN.test(message);
  const label = formatFieldLabel(path);
  const completeWith = (subject: string) => toSentence(isPredicate ? `${subject} ${message}` : message);
  if (label === null) return { fieldMessage: completeWith('The request'), summary: completeWith('The request') };
  const fieldMessage = completeWith('This field');
  return {
    fieldMessage,
    summary: isPredicate ? completeWith(`The field ${label}`) : `Check the field ${label}. ${fieldMessage}`,
  };
}

/** Formats `['rateCard', 1, 'perHour']` as `"Per hour" (entry 2)`. Returns null if `path` has no property name. */
function formatFieldLabel(path: readonly PropertyKey[]): string | null {
  const name = path.findLast((key) => typeof key === 'string');
  if (!name) return null;
  const words = name
    .split(/(?=\p{Lu})/u)
    .map((word) => LABEL_WORDS[word.toLowerCase()] ?? word.toLowerCase())
    .join(' ');
  const index = path.findLast((key) => typeof key === 'number');
  return `"${words[0].toUpperCase()}${words.slice(1)}"${index === undefined ? '' : ` (entry ${index + 1})`}`;
}
