import type { ServiceDefinition } from '#platform';
import { IngestModule } from './ingest.module.js';

export { applyBacklogStandalone } from './backlog/standalone-applier.js';
export { checkEhrLinks } from './chart/index.js';
export { checkFhirFeed } from './fhir/index.js';
export { FeedImporter } from './import/feed-importer.js';
export type { ImportSummary } from './import/import-statistics.js';
export { JournalReprocessor } from './journal/journal-reprocessor.js';
export { JournalRekeyer } from './maintenance/journal-rekeyer.js';
export { MllpListener } from './mllp/mllp-listener.js';
export { MergeUndoer } from './patients/merge-undoer.js';
export { PatientRepair } from './patients/patient-repair.js';

export const service: ServiceDefinition = { module: IngestModule };
