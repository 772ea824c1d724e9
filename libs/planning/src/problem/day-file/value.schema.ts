import type { z } from 'zod';
import { resolveLanguage } from '#languages';
import type { Distribution } from '#statistics';
import { DAY_LIMITS, GENDERS } from './day-file.types.js';
import {
  choice,
  selectSchema,
  formatExpected,
  flag,
  list,
  number,
  object,
  peekValue,
  addIssue,
  table,
  text,
} from './lenient.schema.js';
import type { Path } from './lenient.schema.js';
import { normalizeKey } from './value-readers.js';

const LANGUAGE_CODE = /^[a-z]{2,3}(-x(-[a-z0-9]{1,8}){1,2})?$/;
const NUMBERED_CODE = /^[a-z]{1,12}[-_]?\d{1,6}$/;
/** Codes already seen to name themselves. A file of many scenarios repeats a few of them thousands of times. */
const plainCodes = new Set<string>();

export const dollars = number(0, DAY_LIMITS.dollars);

export const minutes = number(0, DAY_LIMITS.sessionMinutes);

/** A code or a name. A well-formed code that names no single language (`zh`, a site's own `L7`) stands for itself. */
function resolveLanguageCode(label: string, context: z.RefinementCtx, ...path: Path): string {
  if (plainCodes.has(label)) return label;
  const code = label.trim().toLowerCase();
  const { language, warnings } = resolveLanguage([{ code: label, system: 'urn:ietf:bcp:47' }]);
  if (language === label) plainCodes.add(label);
  if (language !== null && warnings.length === 0) return language;
  if (LANGUAGE_CODE.test(code) || NUMBERED_CODE.test(code)) return code;
  return addIssue(context, `${warnings[0] ?? 'expected a language'}; give its code, such as "es"`, ...path);
}

export const language = text.transform((label, context) => resolveLanguageCode(label, context));

export const languages = list(language, DAY_LIMITS.languages).transform((codes) => [...new Set(codes)]);

export const byLanguage = <Value>(value: z.ZodType<Value>): z.ZodType<Record<string, Value>> =>
  table(value).transform((entries, context) => {
    if (entries.size > DAY_LIMITS.languages) {
      return addIssue(context, `has more than ${DAY_LIMITS.languages} languages, the limit`);
    }
    const values = new Map<string, Value>();
    for (const [label, entry] of entries) {
      const code = resolveLanguageCode(label, context, label);
      if (values.has(code)) return addIssue(context, `repeats the language ${code}`, label);
      values.set(code, entry);
    }
    return Object.fromEntries(values);
  });

const genderName = choice(GENDERS);
const genderInitial = choice(['f', 'm', 'o']).transform((initial) => GENDERS['fmo'.indexOf(initial)]);

export const gender = selectSchema((input) => (genderInitial.safeParse(input).success ? genderInitial : genderName));

export const remoteTerms = {
  inPersonOnly: flag.optional(),
  remoteOnly: flag.optional(),
  remotePenaltyPerMinute: dollars.optional(),
  vendors: list(text, DAY_LIMITS.vendors).optional(),
};

const SHAPES = ['normal', 'lognormal', 'gamma', 'uniform'] as const;
const listMisplacedKeys = (shape: string, ...keys: string[]) =>
  Object.fromEntries(keys.map((key) => [key, `does not apply to a ${shape} distribution`]));

const uniform = object(
  { distribution: choice(SHAPES), min: minutes, max: minutes },
  listMisplacedKeys('uniform', 'mean', 'sd'),
);
const range = uniform.transform(({ min, max }, context): Distribution => {
  if (max >= min) return { distribution: 'uniform', min, max };
  return addIssue(context, formatExpected(`a number from ${min} to ${DAY_LIMITS.sessionMinutes}`, max), 'max');
});
const positiveMinutes = minutes.refine((mean) => mean > 0, formatExpected('a number above 0', 0));
const createMeanSdSchema = (shape: Exclude<Distribution['distribution'], 'uniform'>) =>
  object(
    { distribution: choice(SHAPES), mean: positiveMinutes, sd: minutes },
    listMisplacedKeys(shape, 'min', 'max'),
  ).transform(({ mean, sd }): Distribution => ({ distribution: shape, mean, sd }));
const BY_SHAPE = new Map(
  SHAPES.map((shape) => [shape as string, shape === 'uniform' ? range : createMeanSdSchema(shape)]),
);
const unknownShape = object({
  distribution: choice(SHAPES),
  ...createOptionalMinutesShape('mean', 'sd', 'min', 'max'),
});

function createOptionalMinutesShape(...keys: string[]) {
  return Object.fromEntries(keys.map((key) => [key, minutes.optional()]));
}

export const distribution = selectSchema((input): z.ZodType<Distribution> => {
  const shape = peekValue(input, 'distribution');
  return BY_SHAPE.get(typeof shape === 'string' ? normalizeKey(shape) : '') ?? (unknownShape as z.ZodType<never>);
});
