// zod schemas that take people's spellings, and whose errors say what was expected and what was given.
import { z } from 'zod';
import { InputError } from '#input';
import { formatMinuteOfDay } from '#time';
import { MINUTES_PER_DAY, readClockTime } from './clock-time.js';
import { normalizeKey, readDate, readFlag, readNumber, readText, formatSuggestion } from './value-readers.js';

const MAX_TEXT_LENGTH = 200;

export type Path = (string | number)[];

/** The value in canonical spelling. Throws an `InputError` that names the place, the key and the cause. */
export function parse<Value>(schema: z.ZodType<Value>, input: unknown, sourceName: string): Value {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  const steps = path.map((step) =>
    typeof step === 'number' ? `[${step}]` : `.${String(step).slice(0, MAX_TEXT_LENGTH)}`,
  );
  throw new InputError([sourceName, steps.join('').replace(/^\./, ''), message].filter(Boolean).join(': '));
}

export function addIssue(context: z.RefinementCtx, message: string, ...path: Path): never {
  context.issues.push({ code: 'custom', message, path, input: undefined });
  return z.NEVER;
}

export function formatExpected(description: string, input: unknown): string {
  if (input === undefined || input === null) return `is missing; expected ${description}`;
  if (typeof input === 'object') return `expected ${description}, not ${Array.isArray(input) ? 'a list' : 'an object'}`;
  return `expected ${description}, not ${typeof input === 'number' ? input : JSON.stringify(input).slice(0, 60)}`;
}

export function createLenientSchema<Value>(
  description: string,
  read: (input: unknown) => Value | undefined,
): z.ZodType<Value> {
  return z.transform((input: unknown, context) => read(input) ?? addIssue(context, formatExpected(description, input)));
}

/** Leaves the choice of schema until the value is seen. */
export function selectSchema<Value>(choose: (input: unknown) => z.ZodType<Value>): z.ZodType<Value> {
  return z.transform((input: unknown, context) => {
    const result = choose(input).safeParse(input);
    if (result.success) return result.data;
    const [{ message, path }] = result.error.issues;
    return addIssue(context, message, ...(path as Path));
  });
}

const filterRange = (value: number | undefined, min: number, max: number) =>
  value !== undefined && value >= min && value <= max ? value : undefined;

export const number = (min: number, max: number): z.ZodType<number> =>
  createLenientSchema(`a number from ${min} to ${max}`, (input) => filterRange(readNumber(input), min, max));

export const wholeNumber = (min: number, max: number): z.ZodType<number> =>
  number(min, max).refine(Number.isInteger, { error: ({ input }) => formatExpected('a whole number', input) });

const fraction = number(0, 1);
const percentage = createLenientSchema('a percentage from 0% to 100%', (input) =>
  filterRange(readNumber(String(input).replace(/%\s*$/, '')), 0, 100),
).transform((percent) => percent / 100);

export const share = selectSchema((input) =>
  typeof input === 'string' && /%\s*$/.test(input) ? percentage : fraction,
);

export const text = createLenientSchema('some text', readText).refine(
  ({ length }) => length <= MAX_TEXT_LENGTH,
  `is longer than ${MAX_TEXT_LENGTH} characters`,
);

export const flag = createLenientSchema('true or false', readFlag);

export const date = createLenientSchema('a date as YYYY-MM-DD', readDate);

export const time = createLenientSchema('a time such as "08:00"', (input) => {
  const minute = typeof input === 'string' ? readClockTime(input) : null;
  return minute === null ? undefined : formatMinuteOfDay(minute);
});

/** A time that ends something: midnight is then 24:00. */
export const endTime = time.transform((input) => (input === '00:00' ? formatMinuteOfDay(MINUTES_PER_DAY) : input));

export const choice = <const Choice extends string>(choices: readonly Choice[]): z.ZodType<Choice> =>
  createLenientSchema(`one of ${choices.join(', ')}`, (input) =>
    choices.find((option) => typeof input === 'string' && normalizeKey(option) === normalizeKey(input)),
  );

/** A list that is too long is refused before its items are read. */
export const list = <Item>(item: z.ZodType<Item>, max: number): z.ZodType<Item[]> =>
  z.preprocess((input: unknown, context) => {
    if (!Array.isArray(input)) return addIssue(context, formatExpected('a list', input));
    return input.length <= max
      ? (input as unknown[])
      : addIssue(context, `has ${input.length} entries; the limit is ${max}`);
  }, z.array(item));

const isObject = (input: unknown): input is Record<string, unknown> =>
  typeof input === 'object' && input !== null && !Array.isArray(input);

/** An object whose keys are the user's own. It becomes a map, since `z.record` would lose a key such as `__proto__`. */
export const table = <Value>(value: z.ZodType<Value>): z.ZodType<Map<string, Value>> =>
  z.preprocess(
    (input: unknown, context) =>
      isObject(input) ? new Map(Object.entries(input)) : addIssue(context, formatExpected('an object', input)),
    z.map(z.string(), value),
  );

/** The value under a key in any spelling, before the object is read. */
export function peekValue(input: unknown, key: string): unknown {
  if (!isObject(input)) return undefined;
  return (
    input[key] ??
    Object.entries(input).find(([spelling]) => normalizeKey(spelling) === normalizeKey(key))?.[1] ??
    undefined
  );
}

/**
 * Keys are matched whatever their case, spaces, hyphens or underscores, and `null` is the same as no key. Any other key
 * is an error; `misplaced` has the message for those that belong to another kind of the same thing.
 */
export function object<Shape extends z.ZodRawShape>(
  shape: Shape,
  misplaced: Record<string, string> = {},
): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const keys = [...new Set([...Object.keys(shape), ...Object.keys(misplaced)])];
  const byFold = new Map(keys.map((key) => [normalizeKey(key), key]));
  const required = Object.keys(shape).filter((key) => !(shape[key] instanceof z.ZodOptional));
  return z.preprocess((input: unknown, context) => {
    if (!isObject(input)) return addIssue(context, formatExpected('an object', input));
    const seen = new Set<string>();
    const canonical: Record<string, unknown> = {};
    for (const key of required) canonical[key] = undefined;
    for (const [spelling, value] of Object.entries(input)) {
      if (spelling === '$schema' || spelling === '$comment') continue;
      const key = Object.hasOwn(shape, spelling) ? spelling : byFold.get(normalizeKey(spelling));
      if (key === undefined) return addIssue(context, `unknown key; ${formatSuggestion(spelling, keys)}`, spelling);
      if (seen.has(key)) return addIssue(context, `repeats the key ${key}`, spelling);
      seen.add(key);
      if (value === undefined || value === null) continue;
      if (!Object.hasOwn(shape, key)) return addIssue(context, misplaced[key], spelling);
      canonical[key] = value;
    }
    return canonical;
  }, z.object(shape));
}
