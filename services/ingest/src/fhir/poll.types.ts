import type { FeedSettings, Instant } from '#clinical';
import type { FhirClient, FhirSource, JsonObject } from '#fhir';
import type { Site } from '#reference';
import type { ActiveFeed } from '../feeds/feed-directory.js';

export type FhirFeed = ActiveFeed & { fhir: FhirSource };
/** The settings that decide what a feed asks its server for. */
export type FeedSource = { fhir: FhirSource; settings: FeedSettings };
export type PolledType = 'Appointment' | 'Encounter' | 'ServiceRequest';

/** The polling progress of one resource type. */
export interface TypeProgress {
  /** By the server's clock: changes up to here have been stored. */
  cursor?: Instant;
  /** By our clock, as is `fullReadAt`. */
  readAt?: Instant;
  fullReadAt?: Instant;
  /** Search parameters that the server refused or ignored. They are tried again at each full read. */
  lacks: string[];
}

/** Kept in the cursor's row, so that any process can make the next poll. */
export interface PollState {
  /** A digest of the settings that decide what is read. When it changes, reading starts afresh. */
  scope: string;
  round: number;
  /** No poll before this: the server asked for a pause, or the last poll failed. */
  notBefore: Instant;
  types: Record<PolledType | 'Patient', TypeProgress>;
  /** The id of the last journal row whose patients were looked up. */
  journalId?: string;
  /** The look-ups since the last that found a patient, and why the latest did not. */
  misses?: { count: number; reason: string };
  /** When the patients of coming visits were last looked up again and, until that is done, how far it has come. */
  refresh?: { at: Instant; journalId?: string };
}

/** The per-process client and caches of a feed, kept between polls. */
export interface FeedConnection {
  client: FhirClient;
  /** When each patient was last fetched, by reference or record number. */
  fetchedAt: Map<string, Instant>;
  /** By id. The resource is null for one that could not be read. */
  locations: Map<string, { resource: JsonObject | null; at: Instant }>;
}

/** One poll of one feed. */
export interface PollContext extends FeedConnection {
  feed: FhirFeed;
  site: Site;
  state: PollState;
  now: Instant;
  signal: AbortSignal;
  /** Faults that did not stop the poll. */
  problems: Set<string>;
}
