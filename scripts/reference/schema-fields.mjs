import { z } from 'zod';
import { timeSchema } from '#reference';
import { formatCode } from './markdown.mjs';

const TIME_PATTERN = z.toJSONSchema(timeSchema).pattern;
/** Higher limits only guard against typing errors, so they are not shown. */
const MAX_STATED_LIMIT = 100_000;
const FORMAT_NAMES = { date: 'date', 'date-time': 'instant', email: 'email address', uri: 'URL', uuid: 'UUID' };

const listAlternatives = (schema) => (schema.anyOf ?? schema.oneOf)?.flatMap(listAlternatives) ?? [schema];
const isMap = (schema) => schema.type === 'object' && !schema.properties && Boolean(schema.propertyNames);
const formatLiteral = (value) => formatCode(typeof value === 'string' && value !== '' ? value : JSON.stringify(value));

function describeType(schema) {
  const choices = schema.enum ?? ('const' in schema && [schema.const]);
  if (choices) return choices.map(formatLiteral).join(', ');
  if (schema.type === 'array') return `list of ${describeTypes([schema.items])}`;
  if (isMap(schema))
    return `map from ${describeTypes([schema.propertyNames])} to ${describeTypes([schema.additionalProperties])}`;
  if (schema.pattern === TIME_PATTERN) return 'time';
  const hasRange = schema.minimum !== undefined && schema.maximum < MAX_STATED_LIMIT;
  if (hasRange) return `${schema.type} ${schema.minimum} to ${schema.maximum}`;
  return FORMAT_NAMES[schema.format] ?? [schema.type ?? 'object'].flat().join(' or ');
}

function describeTypes(schemas) {
  return [...new Set(schemas.flatMap(listAlternatives).map(describeType))].join(' or ');
}

/** Returns the `[path, schema]` pairs directly below `schema`. `[]` is a list item, and `*` a map entry. */
function listChildren(schema, path) {
  if (schema.type === 'array') return listAlternatives(schema.items).flatMap((item) => listChildren(item, `${path}[]`));
  if (isMap(schema))
    return listAlternatives(schema.additionalProperties).flatMap((entry) => listChildren(entry, `${path}.*`));
  return Object.entries(schema.properties ?? {}).map(([key, child]) => [path ? `${path}.${key}` : key, child]);
}

function listDescendants(schemas, parentPath, expandedPaths) {
  const children = schemas.flatMap(listAlternatives).flatMap((schema) => listChildren(schema, parentPath));
  return [...Map.groupBy(children, ([path]) => path)].flatMap(([path, entries]) => {
    const variants = entries.map(([, schema]) => schema);
    const { description = '', default: defaultValue } = variants.find((schema) => schema.description) ?? variants[0];
    const field = { path, type: describeTypes(variants), defaultValue, description };
    const descendants = listDescendants(variants, path, new Map());
    const signature = JSON.stringify(descendants.map((child) => [child.path.slice(path.length), child.type]));
    // A large object that recurs, such as `premiums`, is expanded only once.
    if (descendants.length > 3 && expandedPaths.has(signature))
      return { ...field, description: `${description} It has the keys of \`${expandedPaths.get(signature)}\`.`.trim() };
    if (description) expandedPaths.set(signature, path);
    const isPlainGroup =
      field.type === 'object' && descendants.length > 0 && !description && !formatDefault(defaultValue);
    return [...(isPlainGroup ? [] : [field]), ...listDescendants(variants, path, expandedPaths)];
  });
}

/**
 * Flattens a zod schema into one `{path, type, defaultValue, description}` for each key, at any depth. Calls that share
 * `expandedPaths` expand a recurring object only once between them.
 */
export function listFields(schema, { io = 'input', expandedPaths = new Map() } = {}) {
  return listDescendants([z.toJSONSchema(schema, { io, unrepresentable: 'any' })], '', expandedPaths);
}

/** Returns an empty string for a default that means "none". */
export function formatDefault(value) {
  const isEmpty = value === undefined || value === '' || /^(\{\}|\[\])$/.test(JSON.stringify(value));
  return isEmpty ? '' : formatLiteral(value);
}
