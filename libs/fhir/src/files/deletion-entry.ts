import { asObject, asText, type JsonObject } from '../json-access.js';

const DELETED_RESOURCE_URL =
  /(?:^|\/)(Appointment|Encounter|ServiceRequest)(?:\/([^/?]+)(?:\/_history\/([^/?]+))?|\?(.*))$/;

/**
 * Returns a Bundle entry's DELETE as a version of the resource with the status `entered-in-error`. Returns null for
 * any other entry. A deleted Patient is not read, because that does not cancel the patient's appointments.
 */
export function readDeletion(entry: JsonObject): JsonObject | null {
  const [request, response] = [asObject(entry.request), asObject(entry.response)];
  if (asText(request.method).toUpperCase() !== 'DELETE' || /^[45]/.test(asText(response.status))) return null;
  const [, resourceType, id, urlVersion, query] =
    DELETED_RESOURCE_URL.exec(asText(request.url) || asText(entry.fullUrl)) ?? [];
  const [system, value] = (new URLSearchParams(query).get('identifier') ?? '').split('|');
  if (!id && !(system && value)) return null;
  const versionId = /"(.+)"/.exec(asText(response.etag))?.[1] ?? urlVersion;
  return {
    resourceType,
    ...(id ? { id } : { identifier: [{ system, value }] }),
    meta: { lastUpdated: response.lastModified, versionId },
    status: 'entered-in-error',
  };
}
