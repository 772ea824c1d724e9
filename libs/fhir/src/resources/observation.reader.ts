import { type FeedSettings, type PatientFacts, readFlag } from '#clinical';
import { resolveLanguage } from '#languages';
import { asText, type JsonObject } from '../json-access.js';
import { readCodings, readLabels, type ResourceContext } from './datatype-readers.js';

const WITHDRAWN = ['cancelled', 'entered-in-error'];

/** Whether an Observation gives a patient's language or their need for an interpreter. */
export function isLanguageObservation({ resourceType, code, status }: JsonObject, settings: FeedSettings): boolean {
  const codes = [...settings.languageObservations, ...settings.interpreterFlag.observations];
  return (
    resourceType === 'Observation' &&
    !WITHDRAWN.includes(asText(status)) &&
    readLabels(code).some((label) => codes.includes(label))
  );
}

/** Reads the language or interpreter flag that an Observation gives for `subject`. */
export function readObservedFacts(
  resource: JsonObject,
  subject: PatientFacts,
  { settings, warnings }: ResourceContext,
): PatientFacts {
  const { identifiers, looseIds, scheme } = subject;
  const value = Object.entries(resource).find(([key]) => key.startsWith('value'))?.[1];
  if (!readLabels(resource.code).some((label) => settings.languageObservations.includes(label))) {
    const interpreterFlag = typeof value === 'boolean' ? value : readFlag(readLabels(value), settings);
    return { identifiers, looseIds, scheme, interpreterFlag };
  }
  const { warnings: languageWarnings, ...language } = resolveLanguage(readCodings(value), settings.languageCodes);
  warnings.push(...languageWarnings);
  if (language.raw === '') return { identifiers, looseIds, scheme };
  return { identifiers, looseIds, scheme, language, observedLanguage: language.language ? language : null };
}
