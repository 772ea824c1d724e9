import { FhirError, asObjects, getReferencedId, type JsonObject } from '#fhir';
import { HOUR_MS } from '#time';
import type { PollContext } from './poll.types.js';

const LOCATION_CACHE_TTL_MS = HOUR_MS;
/** Bed, room, unit, floor, wing, building, site and a few to spare. */
const MAX_LOCATION_DEPTH = 10;

/**
 * Returns `resource` with its Locations and their ancestors in `contained`, so that the journal's copy can be
 * reprocessed without the server.
 */
export async function embedLocations(poll: PollContext, resource: JsonObject): Promise<JsonObject> {
  const references = [
    ...asObjects(resource.location).map(({ location }) => location),
    ...asObjects(resource.participant).map(({ actor }) => actor),
    ...asObjects(resource.locationReference),
  ];
  const found = new Map<string, JsonObject>();
  for (const reference of asObjects(references)) {
    let id = getReferencedId('Location', reference);
    for (let level = 0; id !== undefined && !found.has(id) && level < MAX_LOCATION_DEPTH; level++) {
      const location = await fetchLocation(poll, id, level === 0 && !reference.display);
      if (!location) break;
      found.set(id, location);
      id = getReferencedId('Location', location.partOf);
    }
  }
  return found.size > 0 ? { ...resource, contained: [...asObjects(resource.contained), ...found.values()] } : resource;
}

/** Fetches a Location through the cache. An HTTP error is recorded as a problem only if `isRequired`. */
async function fetchLocation(poll: PollContext, id: string, isRequired: boolean): Promise<JsonObject | null> {
  const { client, locations, now, signal, problems } = poll;
  const cached = locations.get(id);
  if (cached && Math.abs(now - cached.at) < LOCATION_CACHE_TTL_MS) return cached.resource;
  let resource = cached?.resource ?? null;
  try {
    const read = await client.read('Location', id, signal);
    // Its version would make every visit there look changed.
    resource = read && { ...read, meta: undefined, text: undefined, contained: undefined };
  } catch (error) {
    if (!(error instanceof FhirError) || error.status === null || error.retryAfterMs > 0) throw error;
    if (isRequired && !resource) problems.add(error.message);
  }
  locations.set(id, { resource, at: now });
  return resource;
}
