import { z } from 'zod';
import { idSchema } from '#reference';
import { describeIssue, formatIssue, toSentence } from './validation-messages.js';

test.each([
  [z.string(), undefined, 'is required'],
  [z.number(), null, 'is required'],
  [z.int(), 1.5, 'must be a whole number'],
  [z.number().gt(0), 0, 'must be more than 0'],
  [z.number().max(1440), 2000, 'must be at most 1,440'],
  [z.string().min(1), '', 'must not be empty'],
  [z.string().max(2), 'abc', 'must have at most 2 characters'],
  [z.array(z.string()).min(1), [], 'must have at least 1 entry'],
  [z.enum(['phone', 'video']), 'fax', 'must be "phone" or "video"'],
  [z.uuid(), '7', 'must be an ID in UUID format'],
  [z.strictObject({}), { extra: 1 }, 'must not contain "extra"'],
  [z.union([z.string(), z.number()]), true, 'is not in an accepted form'],
  [z.string().refine(() => false), '', 'is not valid'],
  [z.email('must be a work address'), '', 'must be a work address'],
])('issue %# becomes a sentence', (schema, input, expected) => {
  const [{ message }] = schema.safeParse(input, { error: describeIssue }).error!.issues;
  expect(formatIssue(['rateCard', 1, 'perHour'], message)).toEqual({
    fieldMessage: `This field ${expected}.`,
    summary: `The field "Per hour" (entry 2) ${expected}.`,
  });
});

test('a message that is a clause of its own gets no subject', () => {
  const [{ message }] = idSchema.safeParse('/').error!.issues;
  expect(formatIssue(['agencyId'], message).summary).toMatch(/^Check the field "Agency ID"\. Use up to 64 .*\.$/);
});

test.each([
  ['the plan is final', 'The plan is final.'],
  ['roster.csv, row 3: no name', 'roster.csv, row 3: no name.'],
  ['It is over.', 'It is over.'],
])('toSentence(%j)', (text, expected) => expect(toSentence(text)).toBe(expected));
