import type { Instant } from '#clinical';

const MAX_DEMOTION_MS = 1000;

/** The newest version received of a FHIR resource, and the time at which it was ordered. */
export type StoredVersion = [versionId: number, time: Instant, hasLastUpdated: boolean];

/**
 * Orders a version of a resource against `newest`. `versionId` decides if `lastUpdated` ties or either lacks it.
 * Returns the time at which to order it, and the version to store.
 */
export function orderVersion(
  versionId: number,
  lastUpdated: Instant | null,
  receivedAt: Instant,
  newest: StoredVersion | undefined,
): { time: Instant; newest: StoredVersion } {
  const time = lastUpdated ?? receivedAt;
  const accept = (at: Instant) => ({ time: at, newest: [versionId, at, at === lastUpdated] satisfies StoredVersion });
  if (!newest) return accept(time);
  const [newestId, newestTime, hasLastUpdated] = newest;
  if (lastUpdated !== null && hasLastUpdated && time !== newestTime)
    return time > newestTime ? accept(time) : { time, newest };
  if (versionId >= newestId) return accept(Math.max(time, newestTime));
  // An older version still supplies the values that the newer one omits.
  return { time: Math.min(time, newestTime - Math.min(newestId - versionId, MAX_DEMOTION_MS)), newest };
}
