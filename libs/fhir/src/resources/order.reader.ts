import {
  createIdentifier,
  type EncounterFacts,
  type EncounterStatus,
  type Identifier,
  isOrderCode,
  type OrderFacts,
} from '#clinical';
import { findLanguageInText } from '#languages';
import { asObject, asObjects, asText, type JsonObject } from '../json-access.js';
import { readCodings, readInstant, readLabels, type ResourceContext } from './datatype-readers.js';
import { readLocationAndDetails } from './details.reader.js';
import { FHIR_SCHEME, readResourceIdentity, createLogicalIdentifier, getReferencedId } from './identity-readers.js';

/** The intents that do not authorize anything. */
const PROPOSAL_INTENTS = ['proposal', 'plan', 'option'];
const STATUSES = new Map<string, EncounterStatus>([
  ['active', 'booked'],
  ['completed', 'finished'],
  ['revoked', 'cancelled'],
  ['on-hold', 'cancelled'],
  // It is not signed yet.
  ['draft', 'cancelled'],
  ['entered-in-error', 'deleted'],
]);

/** Returns null if the code is not in `orderCodes`. A ServiceRequest with no code may be a deletion, so it is read. */
export function readOrderFacts(
  resource: JsonObject,
  reading: ResourceContext,
  patient?: JsonObject,
): (EncounterFacts & { order: OrderFacts }) | null {
  const { settings } = reading;
  const codes = readLabels(resource.code);
  const tokens = readCodings(resource.code).map(({ system, code }) => `${system}|${code}`);
  if (settings.orderCodes.length === 0 || (codes.length > 0 && !isOrderCode([...codes, ...tokens], settings)))
    return null;
  const placedAt = readInstant(resource.authoredOn, 'ServiceRequest.authoredOn', { ...reading, warnings: [] });
  const encounterId = getReferencedId('Encounter', resource.encounter);
  const concepts = asObjects([resource.code, ...asObjects(resource.orderDetail)]);
  const codedText = concepts.flatMap(({ coding }) => readLabels({ coding: coding ?? [] }));
  const freeText = [...concepts, ...asObjects(resource.note)].map(({ text }) => asText(text));
  const isAsNeeded = resource.asNeededBoolean === true || resource.asNeededCodeableConcept != null;
  const isProposal = PROPOSAL_INTENTS.includes(asText(resource.intent).toLowerCase());
  // A deletion has no code and states only its status.
  const isSnapshot = codes.length > 0;
  const isSigned = resource.status !== 'draft' && resource.doNotPerform !== true;
  return {
    ...readResourceIdentity('ServiceRequest', resource, settings),
    looseIds: [],
    status: resource.doNotPerform === true ? 'cancelled' : STATUSES.get(asText(resource.status).toLowerCase()),
    excluded: isSnapshot ? false : undefined,
    bookedAt: placedAt,
    interpreterFlag: true,
    language: findLanguageInText(codedText.join(' ')) ?? (isSnapshot ? null : undefined),
    implied: { status: 'booked', start: placedAt, minutes: settings.defaultMinutes ?? undefined },
    order: {
      visit: encounterId
        ? {
            identifiers: [createLogicalIdentifier('Encounter', encounterId, settings)],
            looseIds: [],
            scheme: FHIR_SCHEME,
          }
        : null,
      ...(isSnapshot && {
        parents: isSigned ? readOrderReferences(resource.basedOn, reading) : [],
        replaces: isSigned ? readOrderReferences(resource.replaces, reading) : [],
        question: isProposal ? 'proposal' : isAsNeeded ? 'as-needed' : null,
        notedLanguage: findLanguageInText(freeText.join(' ')) ?? null,
      }),
    },
    ...readLocationAndDetails(resource, {
      places: asObjects(resource.locationReference).slice(0, 1),
      people: asObjects(resource.requester),
      details: {},
      patient,
    }),
  };
}

/** Reads the references to other ServiceRequests, by id or by identifier. */
function readOrderReferences(references: unknown, { settings }: ResourceContext): Identifier[] {
  return asObjects(references).flatMap((reference) => {
    const id = getReferencedId('ServiceRequest', reference);
    if (id) return [createLogicalIdentifier('ServiceRequest', id, settings)];
    const { system, value } = asObject(reference.identifier);
    return system && value ? [createIdentifier(asText(system), asText(value), settings)] : [];
  });
}
