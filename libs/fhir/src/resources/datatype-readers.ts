import { resolveWallClockTime, readFlag, type FeedSettings, type Instant, type ReadingContext } from '#clinical';
import type { LanguageCoding } from '#languages';
import { MINUTE_MS } from '#time';
import { isObject, asObject, asObjects, asText, type JsonObject } from '../json-access.js';

const DATE_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(?::(\d\d)(\.\d+)?)?(Z|[+-]\d\d:?\d\d)?$/i;
const FLAG_EXTENSIONS = /(^|\/)(patient-interpreterRequired|us-core-interpreter-needed|interpreterRequired)$/i;

/** The context for reading one resource, and the warnings collected. */
export interface ResourceContext extends ReadingContext {
  warnings: string[];
}

/** The codings of a CodeableConcept or a lone Coding, then the concept's own text. */
export function readCodings(value: unknown): LanguageCoding[] {
  if (!isObject(value) && !Array.isArray(value)) return [{ code: asText(value) }];
  return asObjects(value).flatMap((concept) => [
    ...asObjects(concept.coding ?? concept).map(({ code, display, system }) => ({
      code: asText(code),
      text: asText(display),
      system: asText(system),
    })),
    { text: asText(concept.text) },
  ]);
}

export function readLabels(value: unknown): string[] {
  return readCodings(value)
    .flatMap(({ code, text }) => [code ?? '', text ?? ''])
    .filter(Boolean);
}

/** Extensions and those nested one level in them. */
export function readExtensions(element: JsonObject): JsonObject[] {
  return asObjects(element.extension).flatMap((extension) => [extension, ...asObjects(extension.extension)]);
}

export function readInterpreterExtension(resource: JsonObject, settings: FeedSettings): boolean | undefined {
  const answers = readExtensions(resource)
    .filter(({ url }) => FLAG_EXTENSIONS.test(asText(url)) || settings.interpreterFlag.extensions.includes(asText(url)))
    .map((extension) => {
      const value = Object.entries(extension).find(([key]) => key.startsWith('value'))?.[1];
      return typeof value === 'boolean' ? value : readFlag(readLabels(value), settings);
    });
  // If extensions disagree, true wins.
  return [true, false].find((answer) => answers.includes(answer));
}

/** Reads a dateTime or instant. A date with no time gives a warning and undefined. */
export function readInstant(value: unknown, element: string, reading: ResourceContext): Instant | undefined {
  if (value === undefined || value === null) return undefined;
  const text = asText(value);
  const [, date, time, seconds = '00', fraction = '', offset] = DATE_TIME.exec(text) ?? [];
  const wallClockMs = Date.parse(`${date}T${time}:${seconds === '60' ? '59' : seconds}${fraction}Z`);
  if (!date || Number.isNaN(wallClockMs) || !new Date(Date.parse(date)).toISOString().startsWith(date)) {
    reading.warnings.push(
      `${element} ${/^\d{4}(-\d\d){0,2}$/.test(text) ? 'has no time of day' : 'is not a date and time'}`,
    );
    return undefined;
  }
  if (offset) {
    const minutes = offset.length === 1 ? 0 : Number(offset.slice(1, 3)) * 60 + Number(offset.slice(-2));
    return wallClockMs - (offset.startsWith('-') ? -minutes : minutes) * MINUTE_MS;
  }
  const zone = reading.settings.timeZone ?? reading.siteTimeZone;
  reading.warnings.push(`${element} has no offset and was read in ${zone}`);
  return resolveWallClockTime(wallClockMs, zone).instants[0];
}

/** The text of a CodeableConcept, or the first of several, as people read it. */
export function readDisplayText(value: unknown): string {
  const [concept = {}] = asObjects(value);
  const [coding = {}] = asObjects(concept.coding ?? concept);
  return asText(concept.text) || asText(coding.display) || asText(coding.code);
}

/** HTEST marks data that was made up for a test. */
export function isTestData({ meta }: JsonObject): boolean {
  const { security, tag } = asObject(meta);
  return [...asObjects(security), ...asObjects(tag)].some(({ code }) => code === 'HTEST');
}

/** Each of a person's names as its family and first given name, the official one first. */
export function readHumanNames(person: JsonObject): string[][] {
  return asObjects(person.name)
    .sort((left, right) => Number(right.use === 'official') - Number(left.use === 'official'))
    .map(({ family, given, text }) => [asText(family) || asText(text), family ? asText([given].flat()[0]) : '']);
}
