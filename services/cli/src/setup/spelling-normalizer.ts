import { z } from 'zod';
import { timeSchema } from '#reference';
import { parseDecimal, parseTimeOfDay } from '#tabular';

type Shape = z.core.JSONSchema.BaseSchema;

const TIME_PATTERN = z.toJSONSchema(timeSchema).pattern;

/**
 * Rewrites input such as `8:00 AM`, `$45.00` or `Cut_Off` as `schema` spells it. Unrecognized values are unchanged, so
 * that validation reports them.
 */
export function normalizeSpelling(value: unknown, schema: z.ZodType): unknown {
  return normalizeValue(value, [z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' })]);
}

function normalizeValue(value: unknown, schemas: unknown[]): unknown {
  const shapes = schemas.flatMap(getAlternatives);
  if (typeof value === 'string') return normalizeText(value, shapes);
  if (Array.isArray(value))
    return value.map((item) =>
      normalizeValue(
        item,
        shapes.map((shape) => shape.items),
      ),
    );
  if (typeof value !== 'object' || value === null) return value;
  const names = shapes.flatMap((shape) => [
    ...Object.keys(shape.properties ?? {}),
    ...getChoices(getAlternatives(shape.propertyNames)),
  ]);
  return Object.fromEntries(
    Object.entries(value).map(([inputKey, item]) => {
      const name = findMatchingChoice(inputKey, names);
      // Two spellings of one key must not merge silently.
      const key = name && !Object.hasOwn(value, name) ? name : inputKey;
      return [
        key,
        normalizeValue(
          item,
          shapes.map((shape) => shape.properties?.[key] ?? shape.additionalProperties),
        ),
      ];
    }),
  );
}

function normalizeText(text: string, shapes: Shape[]): unknown {
  const allowsType = (...types: string[]) => shapes.some((shape) => types.includes(String(shape.type)));
  if (shapes.some((shape) => shape.pattern === TIME_PATTERN)) return parseTimeOfDay(text) ?? text;
  if (allowsType('string')) return findMatchingChoice(text, getChoices(shapes)) ?? text;
  // "1,200" is a different number in different countries.
  if (allowsType('number', 'integer')) return /\d[.,]\d{3}\D*$/.test(text) ? text : (parseDecimal(text) ?? text);
  return allowsType('boolean') ? (z.stringbool().safeParse(text).data ?? text) : text;
}

function getAlternatives(shape: unknown): Shape[] {
  if (typeof shape !== 'object' || shape === null) return [];
  const { anyOf, oneOf } = shape as Shape;
  return (anyOf ?? oneOf)?.flatMap(getAlternatives) ?? [shape as Shape];
}

function getChoices(shapes: Shape[]): string[] {
  return shapes.flatMap((shape) => shape.enum ?? [shape.const]).filter((choice) => typeof choice === 'string');
}

function findMatchingChoice(text: string, choices: string[]): string | undefined {
  const toComparisonKey = (value: string) => value.toLowerCase().replace(/[\s_-]/g, '');
  return choices.find((choice) => toComparisonKey(choice) === toComparisonKey(text));
}
