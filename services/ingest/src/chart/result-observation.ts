import type { JsonObject } from '#fhir';
import type { ChartWriteContext } from './chart.types.js';
import { buildResultContent, RESULT_COMPONENTS, RESULT_NAME, type CodedValue } from './result-content.js';

export const RESULT_SYSTEM = 'urn:dragoman:result';
const LOCAL_CODES = 'urn:dragoman:code';
const CATEGORY_SYSTEM = 'http://terminology.hl7.org/CodeSystem/observation-category';
const MINUTES = { unit: 'min', system: 'http://unitsofmeasure.org', code: 'min' };

/** Relative references, as `Patient/1`. */
export interface ObservationSubject {
  patient: string;
  encounter?: string;
  order?: string;
}

export function buildObservation(
  { feed, entry, draft }: ChartWriteContext,
  { patient, encounter, order }: ObservationSubject,
): JsonObject {
  const { code, codeSystem, category } = feed.writeBack;
  const { outcome, language, mode, interpreter, minutes, start, end } = buildResultContent(entry.outcome, draft.status);
  const buildComponent = (name: keyof typeof RESULT_COMPONENTS, value: JsonObject) => ({
    code: toCodeableConcept(RESULT_COMPONENTS[name]),
    ...value,
  });
  const component = [
    language && buildComponent('language', { valueCodeableConcept: toCodeableConcept(language, 'urn:ietf:bcp:47') }),
    mode && buildComponent('mode', { valueCodeableConcept: toCodeableConcept(mode) }),
    interpreter && buildComponent('interpreter', { valueString: interpreter }),
    minutes !== null && buildComponent('minutes', { valueQuantity: { value: minutes, ...MINUTES } }),
  ].filter(Boolean);
  return {
    resourceType: 'Observation',
    identifier: [{ system: RESULT_SYSTEM, value: entry.reference }],
    ...(order && { basedOn: [{ reference: order }] }),
    status: draft.status === 'withdrawn' ? 'entered-in-error' : draft.status,
    category: [{ coding: [{ system: CATEGORY_SYSTEM, code: category }] }],
    code: toCodeableConcept({ code, text: RESULT_NAME }, codeSystem || LOCAL_CODES),
    subject: { reference: patient },
    ...(encounter && { encounter: { reference: encounter } }),
    ...(end
      ? { effectivePeriod: { start: start.toISOString(), end: end.toISOString() } }
      : { effectiveDateTime: start.toISOString() }),
    issued: draft.at,
    valueCodeableConcept: toCodeableConcept(outcome),
    ...(component.length > 0 && { component }),
  };
}

function toCodeableConcept({ code, text }: CodedValue, system = LOCAL_CODES): JsonObject {
  return { coding: [{ system, code }], text };
}
