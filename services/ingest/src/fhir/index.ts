import { CursorStore } from './cursor.store.js';
import { FeedPoller } from './feed-poller.js';
import { PatientLookup } from './patient-lookup.js';
import { PollScheduler } from './poll.scheduler.js';
import { ResourceReceiver } from './resource-receiver.js';
import { ResourceSync } from './resource-sync.js';
import { SourceMessages } from './source-messages.js';
import { WatchStore } from './watch.store.js';

export { checkFhirFeed, type FhirFinding } from './connection-check.js';

export const fhirProviders = [
  CursorStore,
  FeedPoller,
  PatientLookup,
  PollScheduler,
  ResourceReceiver,
  ResourceSync,
  SourceMessages,
  WatchStore,
];
